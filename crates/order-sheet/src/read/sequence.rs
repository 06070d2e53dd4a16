//! The line order of a list's rows, and the places that it gives.

use std::collections::HashSet;

use user_files::internal::Diagnostic;

use super::groups::Groups;
use super::positions::LineOrder;
use crate::sheet::Place;

/// The line order of the rows that are cars. A row goes by its index in `rows`.
pub(super) struct Sequence {
    /// The table's rows that are cars, from the top.
    pub(super) rows: Vec<usize>,
    pub(super) order: LineOrder,
    pub(super) lines: Groups,
    pub(super) days: Groups,
}

/// The stage at which the places are known, in line order.
pub(super) struct Placed {
    pub(super) sequence: Sequence,
    pub(super) places: Vec<Place>,
    /// The row of each place.
    pub(super) rows: Vec<usize>,
    /// The position of each place, if a column numbers them.
    pub(super) positions: Option<Vec<f64>>,
}

impl Sequence {
    /// Begins a new day at each of these rows, and returns the warning that says so.
    pub(super) fn start_days_at(&mut self, restarts: &[usize]) -> Diagnostic {
        let starts: HashSet<_> = restarts.iter().collect();
        let Groups { of, names } = &mut self.days;
        for &[before, row] in self.order.iter().flat_map(|line| line.array_windows()) {
            of[row] = of[before] + usize::from(starts.contains(&row));
        }
        *names = (1..=of.iter().max().unwrap_or(&0) + 1).map(|day| format!("day {day}")).collect();
        let row = self.rows[restarts[0]];
        let restart = format!("the positions start again in row {}", row + 1);
        let cause = restart + ", which is taken for a new day; orders trade only within a day";
        Diagnostic::warning(cause).with_row(row)
    }
}
