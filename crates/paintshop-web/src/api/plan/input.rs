//! The body of `POST plan`: a sheet or the orders as JSON, alone or in a form beside a plant file and its costs.

use std::convert::Infallible;

use axum::body::Bytes;
use axum::http::{HeaderMap, header};
use paintshop_io::internal::RuleOptions;
use user_files::internal::{Diagnostic, excerpt};
use utoipa::ToSchema;

use super::orders::Orders;
use super::query::PlanQuery;
use crate::api::body::Body;
use crate::api::day::Sheet;
use crate::api::http::{File, file_name};
use crate::api::rules;
use crate::api::state::AppState;
use crate::error::{ApiError, ApiResult};
use crate::memory::Reservation;

/// The files of a form.
#[derive(ToSchema)]
#[allow(dead_code, reason = "it only describes a body, which is read as `RequestFiles`")]
pub(super) struct Form {
    /// The day, or its orders as JSON.
    sheet: File,
    /// A plant file.
    #[schema(nullable = false)]
    plant: Option<File>,
    /// A sheet of changeover costs. It is needed if the plant file names one, and wins over that file's own table.
    #[schema(nullable = false)]
    costs: Option<File>,
}

/// One file of a request.
struct RequestFile {
    name: Option<String>,
    bytes: Bytes,
}

/// The files of a request, not yet read.
pub(super) struct RequestFiles {
    sheet: RequestFile,
    plant: Option<RequestFile>,
    costs: Option<RequestFile>,
}

/// What a request asks to plan.
pub(super) struct Input {
    pub(super) sheet: Sheet,
    /// The orders that the sheet was made from, if they came as JSON.
    pub(super) orders: Option<Orders>,
    /// All its rules, in normal form.
    pub(super) rules: RuleOptions,
    /// Notes on what of the request is not used.
    pub(super) notes: Vec<Diagnostic>,
    pub(super) _memory: Vec<Reservation>,
}

fn malformed(cause: impl std::fmt::Display) -> ApiError {
    ApiError::malformed(Diagnostic::new(cause))
}

impl RequestFiles {
    /// Any body that is no form is the sheet itself, whatever its type is said to be: curl calls a file form data.
    pub(super) async fn of_body(
        state: &AppState,
        headers: &HeaderMap,
        Body(bytes): Body,
    ) -> ApiResult<Self> {
        let content_type = headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok());
        let Some(form_type) =
            content_type.filter(|own| own.to_lowercase().starts_with("multipart/"))
        else {
            return Ok(Self { sheet: RequestFile { name: None, bytes }, plant: None, costs: None });
        };
        let unreadable = |cause| malformed(format_args!("the form cannot be read: {cause}"));
        let boundary = multer::parse_boundary(form_type).map_err(unreadable)?;
        let stream = futures_util::stream::iter([Ok::<_, Infallible>(bytes)]);
        let mut form = multer::Multipart::new(stream, boundary);
        let (mut sheet, mut plant, mut costs) = (None, None, None);
        while let Some(field) = form.next_field().await.map_err(unreadable)? {
            let key = excerpt(field.name().unwrap_or_default());
            let slot = match &*key {
                "sheet" => &mut sheet,
                "plant" => &mut plant,
                "costs" => &mut costs,
                _ => {
                    let cause = format!(
                        "the form has a part {key:?}; its parts are sheet, plant and costs, and keys go in the query"
                    );
                    return Err(malformed(cause));
                }
            };
            let name = field.file_name().and_then(file_name);
            let bytes = state.admission.memory.track(field.bytes().await.map_err(unreadable)?);
            if slot.replace(RequestFile { name, bytes }).is_some() {
                return Err(malformed(format_args!("the form has two parts {key:?}")));
            }
        }
        Ok(Self {
            sheet: sheet.ok_or_else(|| malformed("the form has no part \"sheet\""))?,
            plant,
            costs,
        })
    }
}

impl Input {
    /// The query's keys win over the plant file, or over the rules beside JSON orders.
    pub(super) fn read(
        state: &AppState,
        files: RequestFiles,
        query: &PlanQuery,
    ) -> ApiResult<Self> {
        let mut memory = Vec::new();
        let mut rules = RuleOptions::default();
        let has_plant_file = files.plant.is_some();
        if let Some(RequestFile { name, bytes }) = files.plant {
            let (plant, reservation) =
                rules::parse_plant_file(state, name.as_deref().unwrap_or("plant"), &bytes)?;
            rules = plant;
            memory.push(reservation);
        }
        let (named_costs, costs_sheet) =
            (rules.costs.take(), query.costs_sheet.clone().or(rules.costs_sheet.take()));
        if let Some(RequestFile { name, bytes }) = files.costs {
            let name = name.as_deref().unwrap_or("costs");
            rules.cost_table =
                Some(rules::parse_costs(state, name, &bytes, costs_sheet.as_deref())?);
        }
        let notes = Vec::from_iter(
            rules.buffer_moves.take().map(|_| Diagnostic::note(rules::NO_BUFFER_MOVES)),
        );

        let name = query.name.clone().or(files.sheet.name);
        let mut sheet =
            Sheet { name: name.unwrap_or_else(|| "day".into()), bytes: files.sheet.bytes };
        let mut orders = None;
        if let Some((list, own_rules)) = Orders::parse(state, &sheet)? {
            if has_plant_file && own_rules != RuleOptions::default() {
                return Err(malformed(
                    "the orders have rules beside them, and there is a plant file too; send one of the two",
                ));
            }
            rules = rules::checked(&own_rules)?.or(rules);
            sheet = list.as_sheet(state, &sheet.name)?;
            orders = Some(list);
        }
        rules = query.over(rules)?;
        if orders.is_some() {
            rules.header_row = Some(1);
        }
        if let Some(file) = named_costs.filter(|_| rules.cost_table.is_none()) {
            let cause = format!(
                "the plant file names the costs in {file:?}; send that file as the form's part \"costs\""
            );
            return Err(ApiError::unprocessable(cause));
        }
        Ok(Self { sheet, orders, rules, notes, _memory: memory })
    }
}
