//! The cities of a traveling salesman, with the distances of TSPLIB's specification (Reinelt 1995).

use super::Square;

/// Up to this many cities, distances are worked out once.
const MAX_TABLED: usize = 700;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Metric {
    Euclidean,
    Ceiling,
    Att,
    Geographic,
}

#[derive(Clone, Debug)]
pub(crate) struct Cities {
    pub(crate) count: usize,
    /// How `points` give the distances; none if they are only for a picture.
    pub(crate) metric: Option<Metric>,
    /// Empty if the file has none.
    pub(crate) points: Vec<[f64; 2]>,
    table: Option<Square<i32>>,
    pub(crate) is_symmetric: bool,
}

impl Cities {
    pub(crate) fn at(points: Vec<[f64; 2]>, metric: Metric) -> Self {
        let mut cities = Self {
            count: points.len(),
            metric: Some(metric),
            points,
            table: None,
            is_symmetric: true,
        };
        if cities.count <= MAX_TABLED {
            cities.table =
                Some(Square::from_fn(cities.count, |from, to| cities.distance(from, to) as i32));
        }
        cities
    }

    /// The table's diagonal is 0.
    pub(crate) fn listed(table: Square<i32>, points: Vec<[f64; 2]>) -> Self {
        Self {
            count: table.size(),
            metric: None,
            points,
            is_symmetric: table.is_symmetric(),
            table: Some(table),
        }
    }

    /// The points, if nearness among them stands for nearness of the cities.
    pub(crate) fn map(&self) -> Option<&[[f64; 2]]> {
        self.metric.map(|_| &self.points[..])
    }

    #[inline]
    pub(crate) fn distance(&self, from: usize, to: usize) -> i64 {
        match (&self.table, self.metric) {
            (Some(table), _) => table[from][to].into(),
            (None, Some(metric)) if from != to => {
                metric.between(self.points[from], self.points[to])
            }
            (None, _) => 0,
        }
    }
}

impl Metric {
    #[inline]
    fn between(self, a: [f64; 2], b: [f64; 2]) -> i64 {
        let squared = (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]);
        match self {
            Self::Euclidean => (squared.sqrt() + 0.5) as i64,
            Self::Ceiling => squared.sqrt().ceil() as i64,
            Self::Att => (squared / 10.0).sqrt().ceil() as i64,
            Self::Geographic => on_earth(a, b),
        }
    }
}

/// Coordinates are degrees and minutes. The published tours need the degrees cut off, not rounded.
#[expect(clippy::approx_constant, reason = "the specification fixes these digits")]
fn on_earth(a: [f64; 2], b: [f64; 2]) -> i64 {
    let radians = |angle: f64| 3.141592 * (angle.trunc() + 5.0 * angle.fract() / 3.0) / 180.0;
    let (a, b) = (a.map(radians), b.map(radians));
    let (along, apart, across) = ((a[1] - b[1]).cos(), (a[0] - b[0]).cos(), (a[0] + b[0]).cos());
    let cosine = 0.5 * ((1.0 + along) * apart - (1.0 - along) * across);
    (6378.388 * cosine.clamp(-1.0, 1.0).acos() + 1.0) as i64
}
