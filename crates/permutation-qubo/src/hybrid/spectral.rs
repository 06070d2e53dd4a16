//! Section 4.2: points for items that have only distances, from the eigenvectors of their similarity.

use nalgebra::DMatrix;

/// With more items, the eigenvectors are those of this many, extended to the rest.
const MAX_LANDMARKS: usize = 150;
const MAX_AXES: usize = 12;

/// The embedding of Ng, Jordan and Weiss 2001, for `clusters` clusters. As in Goh et al., the scale of
/// the similarity is the mean distance; its form, exp(−distance / mean), is ours.
pub(super) fn embed(
    count: usize,
    distance: impl Fn(usize, usize) -> f64,
    clusters: usize,
) -> Vec<Vec<f64>> {
    let landmarks: Vec<usize> = (0..count).step_by(count.div_ceil(MAX_LANDMARKS)).collect();
    let apart = DMatrix::from_fn(count, landmarks.len(), |item, at| match landmarks[at] {
        landmark if landmark == item => 0.0,
        landmark => (distance(item, landmark) + distance(landmark, item)) / 2.0,
    });
    // The landmarks' similarities S, normalized by their row sums D: D^(−½) · S · D^(−½).
    let mean = apart.mean().max(f64::MIN_POSITIVE);
    let similar = apart.map(|distance| (-distance / mean).exp());
    let roots: Vec<f64> =
        landmarks.iter().map(|&landmark| similar.row(landmark).sum().sqrt()).collect();
    let normalized = DMatrix::from_fn(roots.len(), roots.len(), |a, b| {
        similar[(landmarks[a], b)] / roots[a] / roots[b]
    });

    // The eigenvectors of the largest eigenvalues are the axes.
    let eigen = normalized.symmetric_eigen();
    let mut axes: Vec<usize> =
        (0..roots.len()).filter(|&axis| eigen.eigenvalues[axis] > 1e-9).collect();
    axes.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    axes.truncate(clusters.clamp(3, MAX_AXES));
    // An item's coordinate is the mean of the landmarks', weighted by similarity (the Nyström extension).
    // Each point is then scaled to length 1.
    let point = |item: usize| {
        let along = |&axis: &usize| {
            let terms = (0..roots.len())
                .map(|at| similar[(item, at)] / roots[at] * eigen.eigenvectors[(at, axis)]);
            terms.sum::<f64>() / eigen.eigenvalues[axis]
        };
        let point: Vec<f64> = axes.iter().map(along).collect();
        let length =
            point.iter().map(|value| value * value).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
        point.into_iter().map(|value| value / length).collect()
    };
    (0..count).map(point).collect()
}

#[cfg(test)]
mod tests {
    use crate::hybrid::cluster::k_means;

    #[test]
    fn planted_groups_become_the_clusters() {
        for (count, most) in [(48, 20), (402, 168)] {
            let points = super::embed(
                count,
                |a, b| if a * 3 / count == b * 3 / count { 1.0 } else { 9.0 },
                3,
            );
            let clusters = k_means(&points, most, &search_core::Budget::start());
            assert_eq!(clusters.len(), 3);
            assert!(clusters.iter().all(|cluster| {
                cluster.iter().all(|item| item * 3 / count == cluster[0] * 3 / count)
            }));
        }
    }
}
