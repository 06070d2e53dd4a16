//! What a column of an order list can mean, and how a user says so.

use std::collections::BTreeMap;
use std::str::FromStr;

use strum::IntoEnumIterator;
use user_files::internal::table::Header;

/// What a column of an order list means. `docs/planner/sheets.md` describes each role.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, strum::Display, strum::EnumIter,
)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// Orders of one model can trade places.
    Model,
    /// The order's color.
    Color,
    /// The filler under that color.
    Filler,
    /// Whether the order must keep its place.
    Locked,
    /// Names the order.
    Order,
    /// How many cars the row stands for.
    Quantity,
    /// The first position that the order may take.
    Earliest,
    /// The last position that the order may take.
    Latest,
    /// The latest time that the order's place may have.
    Due,
    /// The number of the place, which gives the line order.
    Position,
    /// When the place is painted.
    Time,
    /// The day of the place. Orders trade only within a day.
    Day,
    /// The booth of the place. Each keeps its own orders.
    Line,
    /// How far the order has come. A painted one keeps its place, and a cancelled one is no car.
    Status,
    /// The color of the order's roof, where the same booth paints that first.
    Roof,
    /// The lane of a buffer that the car already stands in, counted from 1.
    Lane,
}

impl Role {
    /// Whether such a column stays when orders trade places. A row's quantity is a number of places.
    pub(crate) fn is_of_the_place(self) -> bool {
        matches!(self, Self::Quantity | Self::Position | Self::Time | Self::Day | Self::Line)
    }
}

impl FromStr for Role {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let name = name.trim().to_lowercase().replace("colour", "color");
        user_files::internal::named("role", &name, Self::iter())
    }
}

/// Where in a file the orders are, and what its columns mean.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The columns that together are a car's model. Default: the one with a usual header.
    pub model_columns: Vec<String>,
    /// The column of the color. Default: the one with a usual header.
    pub color_column: Option<String>,
    /// A workbook's sheet, by name or by number from 1. Default: the one with the orders.
    pub sheet: Option<String>,
    /// The header of a role's column; an empty one says that no column has the role. The other
    /// roles are found by their usual headers.
    pub columns: BTreeMap<Role, String>,
    /// Further columns that belong to the place on the line, and stay there.
    pub place_columns: Vec<String>,
    /// The row of the header, counted from 1. Default: the likeliest among the first 100.
    pub header_row: Option<usize>,
    /// A plant's own headers for each role, which win over the usual ones. A sheet need not have them.
    pub headers: BTreeMap<Role, Vec<String>>,
    /// Whether any order may take any place of its day and line. The list then needs no model.
    pub reorder: bool,
    /// Whether the booth paints each car's roof first, in the color of the column [`Role::Roof`].
    pub two_tone: bool,
    /// Whether there is a buffer before the booth, so that the column [`Role::Lane`] is read.
    pub buffer: bool,
    /// Whether each order keeps its body in that buffer. The list then needs no model.
    pub no_trades: bool,
}

impl ReadOptions {
    /// Whether the model decides which places an order may take.
    pub(crate) fn needs_model(&self) -> bool {
        !self.reorder && !self.no_trades
    }

    pub(crate) fn staying_columns(&self, header: &Header) -> Vec<usize> {
        header.matching(&Vec::from_iter(self.place_columns.iter().map(String::as_str)))
    }

    /// The headers that these options give a role, or `None` if it is left to the usual headers.
    pub fn named(&self, role: Role) -> Option<Vec<&str>> {
        let own: Vec<&str> = match role {
            Role::Model => self.model_columns.iter().map(String::as_str).collect(),
            Role::Color => self.color_column.as_deref().into_iter().collect(),
            _ => Vec::new(),
        };
        match self.columns.get(&role).map(|header| header.trim()) {
            _ if !own.is_empty() => Some(own),
            Some("") => Some(Vec::new()),
            header => header.map(|header| vec![header]),
        }
    }
}
