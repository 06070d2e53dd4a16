//! The JSON fields that relate a result to the user's sheet, for a caller that reads nothing else. Scripts
//! rely on these names: add to them, never rename one.

use paintshop_model::{Moves, Plan};
use serde::Serialize;
use user_files::internal::Diagnostic;

use crate::Role;
use crate::loaded::Loaded;
use crate::parts::{PartFigures, Parts};

/// What a result says of how the files were read, of the order in each place, and of each day and line.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(crate) struct SheetFields {
    /// Every note and warning.
    notes: Vec<ResultNote>,
    /// The order number in each place. It is left out if the sheet has none, and null without a plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    orders: Option<Option<Vec<String>>>,
    /// The figures of each day of each line.
    parts: Vec<PartFigures>,
}

/// A note or a warning.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct ResultNote {
    /// `note` or `warning`.
    level: &'static str,
    text: String,
    /// The number of the first row that it is about, if it is about any.
    #[serde(skip_serializing_if = "Option::is_none")]
    row: Option<usize>,
}

impl From<&Diagnostic> for ResultNote {
    fn from(note: &Diagnostic) -> Self {
        Self { level: note.level.name(), text: note.to_string(), row: note.place.row }
    }
}

impl SheetFields {
    /// The fields for a plan, or for the day alone.
    pub(crate) fn new(loaded: &Loaded, plan: Option<&Plan>, moves: Option<&Moves>) -> Self {
        let sheet =
            loaded.day.orders.as_ref().filter(|sheet| sheet.columns.of(Role::Order).is_some());
        let orders = sheet.map(|sheet| {
            let number =
                |&source: &usize| sheet.cell(source, Role::Order).unwrap_or_default().into();
            Some(moves?.sources().iter().map(number).collect())
        });
        Self {
            notes: loaded.notes.iter().map(Into::into).collect(),
            orders,
            parts: Parts::new(&loaded.day, loaded.problem()).figures(plan, moves),
        }
    }
}
