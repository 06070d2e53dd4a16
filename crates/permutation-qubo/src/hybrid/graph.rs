//! The complete graph of which the framework finds a tour.

/// Its vertices are cities, or else the clusters of a larger graph.
pub(super) struct Graph<'a> {
    pub(super) distance: &'a (dyn Fn(usize, usize) -> f64 + Sync),
    pub(super) is_symmetric: bool,
    /// Each vertex's coordinates, by which it is clustered.
    pub(super) points: Vec<Vec<f64>>,
}
