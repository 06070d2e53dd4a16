//! The cities of a traveling salesman, with the distances of TSPLIB's specification (Reinelt 1995).

use super::Square;
use super::fixed::FixedEdges;

/// Up to this many cities, distances are worked out once.
const MAX_TABLED: usize = 700;
/// Up to this many cities, there is time to compare all pairs.
const MAX_COMPARED: usize = 5_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Metric {
    Euclidean,
    Ceiling,
    Att,
    Geographic,
    Manhattan,
    Maximum,
    /// The time that three motors of a diffractometer take, at these speeds. The first axis is an angle.
    Xray([f64; 3]),
}

#[derive(Clone, Debug)]
pub(crate) struct Cities {
    pub(crate) count: usize,
    /// How `points` give the distances; none if they are only for a picture.
    pub(crate) metric: Option<Metric>,
    /// Empty if the file has none.
    pub(crate) points: Vec<[f64; 2]>,
    /// The third coordinates, if there are any.
    heights: Vec<f64>,
    table: Option<Square<i32>>,
    /// The edges that every tour must have. The table then favors them.
    pub(crate) fixed: Option<FixedEdges>,
    pub(crate) is_symmetric: bool,
}

impl Cities {
    pub(crate) fn at(points: Vec<[f64; 2]>, heights: Vec<f64>, metric: Metric) -> Self {
        let count = points.len();
        let metric = Some(metric);
        let cities =
            Self { count, metric, points, heights, table: None, fixed: None, is_symmetric: true };
        let table = || Square::from_fn(count, |from, to| cities.distance(from, to) as i32);
        Self { table: (count <= MAX_TABLED).then(table), ..cities }
    }

    /// The table's diagonal is 0.
    pub(crate) fn listed(table: Square<i32>, points: Vec<[f64; 2]>) -> Self {
        let count = table.size();
        let is_symmetric = table.is_symmetric();
        let table = Some(table);
        Self { count, metric: None, points, heights: Vec::new(), table, fixed: None, is_symmetric }
    }

    /// The same cities with edges that every tour must have. Fails with the cause if none can.
    pub(crate) fn with_fixed(
        self,
        edges: Vec<[usize; 2]>,
        is_directed: bool,
    ) -> Result<Self, &'static str> {
        if edges.is_empty() || self.count <= 2 {
            return Ok(self);
        }
        let distance = |from, to| self.distance(from, to);
        let (fixed, table) =
            FixedEdges::new(self.count, distance, edges, self.is_symmetric && !is_directed)?;
        Ok(Self { fixed: Some(fixed), ..Self::listed(table, self.points) })
    }

    /// The points, if nearness among them stands for nearness of the cities.
    pub(crate) fn map(&self) -> Option<&[[f64; 2]]> {
        // Points in space are seen from above only where comparing all pairs would take too long.
        let is_flat = self.heights.is_empty() || self.count > MAX_COMPARED;
        (self.metric.is_some() && is_flat).then_some(&self.points[..])
    }

    #[inline]
    pub(crate) fn distance(&self, from: usize, to: usize) -> i64 {
        match (&self.table, self.metric) {
            (Some(table), _) => table[from][to].into(),
            (None, Some(metric)) if from != to => {
                let rise = self.heights.get(from).map_or(0.0, |height| height - self.heights[to]);
                metric.between(self.points[from], self.points[to], rise)
            }
            (None, _) => 0,
        }
    }
}

impl Metric {
    #[inline]
    fn between(self, a: [f64; 2], b: [f64; 2], rise: f64) -> i64 {
        let [x, y, z] = [a[0] - b[0], a[1] - b[1], rise].map(f64::abs);
        let squared = x * x + y * y + z * z;
        match self {
            Self::Euclidean => (squared.sqrt() + 0.5) as i64,
            Self::Ceiling => squared.sqrt().ceil() as i64,
            Self::Att => (squared / 10.0).sqrt().ceil() as i64,
            Self::Geographic => on_earth(a, b),
            Self::Manhattan => (x + y + z + 0.5) as i64,
            Self::Maximum => (x.max(y).max(z) + 0.5) as i64,
            Self::Xray(speeds) => {
                let slowest =
                    (x.min((x - 360.0).abs()) / speeds[0]).max(y / speeds[1]).max(z / speeds[2]);
                (100.0 * slowest + 0.5) as i64
            }
        }
    }
}

/// Coordinates are degrees and minutes. The published tours need the degrees cut off, not rounded.
#[expect(clippy::approx_constant, reason = "the specification fixes these digits")]
fn on_earth(a: [f64; 2], b: [f64; 2]) -> i64 {
    let radians = |angle: f64| 3.141592 * (angle.trunc() + 5.0 * angle.fract() / 3.0) / 180.0;
    let a = a.map(radians);
    let b = b.map(radians);
    // The great-circle distance in kilometers, by the specification's formula.
    let along = (a[1] - b[1]).cos();
    let apart = (a[0] - b[0]).cos();
    let across = (a[0] + b[0]).cos();
    let cosine = 0.5 * ((1.0 + along) * apart - (1.0 - along) * across);
    (6378.388 * cosine.clamp(-1.0, 1.0).acos() + 1.0) as i64
}
