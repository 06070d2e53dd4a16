//! Orders as a JSON list of objects. They become a table with a column for each key, and are read like any other sheet.

use indexmap::{IndexMap, IndexSet};
use paintshop_io::internal::{Entries, List, Loaded, RuleOptions};
use paintshop_model::Plan;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::{RawValue, to_raw_value};
use user_files::internal::document::from_json;
use user_files::internal::table::{NewRow, to_csv};
use user_files::internal::{Fault, decode, extension};
use utoipa::ToSchema;

use crate::api::day::Sheet;
use crate::api::footprint;
use crate::api::state::AppState;
use crate::error::{ApiError, ApiResult};
use crate::limits;
use crate::memory::Reservation;

/// One order. Its values keep their text, so that a long order number loses no digit.
type Order = Entries<Box<RawValue>>;

/// The orders in line order, and their rules. The list alone is a body too.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields, expecting = "an object with orders")]
#[schema(examples(json!({"orders": [{"model": "van", "color": "red"}, {"model": "van", "color": "white"}, {"model": "van", "color": "red"}]})))]
pub(super) struct OrdersBody {
    /// An object for each row of a sheet, whose keys are the headers.
    #[schema(value_type = Vec<Object>)]
    orders: List<Order>,
    #[serde(default)]
    rules: RuleOptions,
}

pub(super) struct Orders {
    rows: Vec<Order>,
    /// Every key, in the order in which they first appear.
    headers: IndexSet<String>,
    _memory: Reservation,
}

impl Orders {
    /// The orders in a file, and the rules beside them. None if the file is something else, such as an instance.
    pub(super) fn parse(state: &AppState, file: &Sheet) -> ApiResult<Option<(Self, RuleOptions)>> {
        #[derive(Deserialize)]
        struct Probe {
            sequence: Option<IgnoredAny>,
        }
        // Before the first bracket there can be only a byte order mark, spaces, and the zeros of UTF-16.
        let first = file.bytes.iter().find(|byte| byte.is_ascii_graphic());
        let may_be_json = ["", "json"].contains(&&*extension(file.name.as_ref()));
        let Some(&bracket @ (b'[' | b'{')) = first.filter(|_| may_be_json) else { return Ok(None) };
        let memory = state.admission.reserve(footprint::json_orders(&file.bytes))?;
        let parse = || -> Result<_, Fault> {
            let text = &decode(&file.bytes)?.0;
            if bracket == b'[' {
                return Ok(Some(OrdersBody {
                    orders: from_json(text)?,
                    rules: RuleOptions::default(),
                }));
            }
            let is_instance = from_json::<Probe>(text)?.sequence.is_some();
            if is_instance { Ok(None) } else { from_json(text).map(Some) }
        };
        let body =
            parse().map_err(|fault| ApiError::malformed(fault.in_file(file.name.as_ref())))?;
        Ok(body.map(|OrdersBody { orders: List(rows), rules }| {
            let keys: IndexSet<&String> = rows.iter().flat_map(|row| row.0.keys()).collect();
            (Self { headers: keys.into_iter().cloned().collect(), rows, _memory: memory }, rules)
        }))
    }

    /// The orders as a CSV file, whose header is row 1.
    pub(super) fn as_sheet(&self, state: &AppState, name: &str) -> ApiResult<Sheet> {
        let (rows, columns) = (self.rows.len(), self.headers.len());
        if rows * columns > limits::MAX_JSON_CELLS {
            let limit = limits::MAX_JSON_CELLS;
            let cause = format!(
                "{rows} orders with {columns} different keys make more than {limit} cells, which is the limit"
            );
            return Err(ApiError::unprocessable(cause));
        }
        let _memory = state.admission.reserve(footprint::table(rows, rows * columns))?;
        let cell = |value: &RawValue| match value.get() {
            "null" => String::new(),
            text => serde_json::from_str(text).unwrap_or_else(|_| text.into()),
        };
        let cells = |row: &Order| {
            self.headers
                .iter()
                .map(|key| row.0.get(key).map_or(String::new(), |value| cell(value)))
                .collect()
        };
        let header = Vec::from_iter(self.headers.iter().cloned());
        let csv = to_csv(std::iter::once(header).chain(self.rows.iter().map(cells)));
        // Under the extension .json, it would be taken for an instance.
        let name = name.rsplit_once('.').map_or(name, |(stem, _)| stem).into();
        Ok(Sheet { name, bytes: state.admission.memory.track(csv.into()) })
    }

    /// The list in the order of a plan, as JSON. The values of a place stay there, as a sheet's cells do.
    pub(super) fn planned(&self, loaded: &Loaded, plan: &Plan) -> ApiResult<Vec<u8>> {
        let (table, _, arrangement) = loaded.arranged(plan);
        if table.rows.len() > self.rows.len() + 1 {
            return Err(ApiError::internal("the orders were read as more rows than they are"));
        }
        let object = |new_row: &NewRow| {
            let entry = |(column, key)| {
                if let Some(cars) =
                    new_row.count.filter(|_| arrangement.count_column == Some(column))
                {
                    return Some((key, to_raw_value(&cars).ok()?));
                }
                let row = arrangement.source(new_row, column);
                // A ditto mark stands for a cell above it.
                let row = table.copies.get(&(row, column)).unwrap_or(&row);
                Some((key, self.rows[row - 1].0.get::<String>(key)?.clone()))
            };
            IndexMap::<_, _>::from_iter(self.headers.iter().enumerate().filter_map(entry))
        };
        // A row that is no car, such as a cancelled order, is no new row's target and stays as it is.
        let mut new_rows = arrangement.rows.iter().peekable();
        let mut objects = Vec::new();
        for row in 1..=self.rows.len() {
            if new_rows.peek().is_none_or(|next| next.target != row) {
                objects.push(object(&NewRow::unmoved(row)));
            }
            objects.extend(
                std::iter::from_fn(|| new_rows.next_if(|next| next.target == row)).map(object),
            );
        }
        serde_json::to_vec(&objects).map_err(ApiError::internal)
    }
}
