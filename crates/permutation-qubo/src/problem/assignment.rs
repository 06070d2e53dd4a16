//! The quadratic assignment problem.

use super::Square;

/// No entry is negative.
#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    /// QAPLIB's first matrix and its second, whatever they stand for in an instance.
    pub(crate) flows: Square<i32>,
    pub(crate) distances: Square<i32>,
}

impl Assignment {
    pub(crate) fn cost(&self, places: &[usize]) -> i64 {
        let of_row = |(row, &from): (usize, &usize)| -> i64 {
            let terms = self.flows[row].iter().zip(places);
            terms.map(|(&flow, &to)| i64::from(flow) * i64::from(self.distances[from][to])).sum()
        };
        places.iter().enumerate().map(of_row).sum()
    }

    /// The most that placing one more facility can cost.
    pub(crate) fn max_facility_cost(&self) -> f64 {
        let size = self.flows.size();
        let through = |a: usize| {
            (0..size).map(|b| f64::from(self.flows[a][b]) + f64::from(self.flows[b][a])).sum()
        };
        (0..size).map(through).fold(0.0, f64::max) * f64::from(self.distances.max())
    }
}
