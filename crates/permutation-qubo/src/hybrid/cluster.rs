//! Section 3.1: k-means with limits on a cluster's size.

use search_core::Budget;

const MAX_ROUNDS: usize = 30;
/// A point may move only to one of this many clusters, those nearest to its own.
const NEAR_CLUSTERS: usize = 12;

/// Enough clusters that a fifth of their room is spare, so that points can move among them.
pub(super) fn cluster_count(points: usize, most: usize) -> usize {
    if points <= most { 1 } else { (5 * points).div_ceil(4 * most) }
}

/// Clusters of at most `most` points, and of at least 40% of that where there are several.
///
/// Their method (Bradley et al. 2000) assigns all points at once, as a flow. Ours starts from
/// equal clusters and moves one point at a time while the limits allow, which scales further.
pub(super) fn k_means(points: &[Vec<f64>], most: usize, budget: &Budget) -> Vec<Vec<usize>> {
    let mut clusters = Vec::new();
    let count = cluster_count(points.len(), most);
    bisect(points, &mut Vec::from_iter(0..points.len()), count, &mut clusters);
    for _ in 0..MAX_ROUNDS {
        let centers: Vec<Vec<f64>> =
            clusters.iter().map(|cluster| center(points, cluster)).collect();
        let mut has_moved = false;
        for home in (0..count).take_while(|_| budget.halted().is_none()) {
            let mut near: Vec<usize> = (0..count).collect();
            let apart = |other: usize| squared_distance(&centers[home], &centers[other]);
            near.select_nth_unstable_by(count.min(NEAR_CLUSTERS) - 1, |&a, &b| {
                apart(a).total_cmp(&apart(b))
            });
            near.truncate(NEAR_CLUSTERS);
            // Each point goes to the nearest center that has room, if its own cluster can spare it.
            for at in (0..clusters[home].len()).rev() {
                let distance_to = |cluster: usize| {
                    squared_distance(&points[clusters[home][at]], &centers[cluster])
                };
                let is_better = |&other: &usize| {
                    clusters[other].len() < most && distance_to(other) < distance_to(home)
                };
                let better = near.iter().copied().filter(is_better);
                let can_spare = 5 * (clusters[home].len() - 1) >= 2 * most;
                if can_spare
                    && let Some(other) =
                        better.min_by(|&a, &b| distance_to(a).total_cmp(&distance_to(b)))
                {
                    let point = clusters[home].swap_remove(at);
                    clusters[other].push(point);
                    has_moved = true;
                }
            }
        }
        if !has_moved {
            break;
        }
    }
    clusters
}

pub(super) fn center(points: &[Vec<f64>], cluster: &[usize]) -> Vec<f64> {
    let sum = |axis: usize| cluster.iter().map(|&point| points[point][axis]).sum::<f64>();
    (0..points[0].len()).map(|axis| sum(axis) / cluster.len() as f64).collect()
}

pub(super) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// Cuts across the widest axis until there are `count` clusters of about one size.
fn bisect(
    points: &[Vec<f64>],
    members: &mut [usize],
    count: usize,
    clusters: &mut Vec<Vec<usize>>,
) {
    let middle = center(points, members);
    let spread = |axis: usize| {
        members.iter().map(|&point| (points[point][axis] - middle[axis]).powi(2)).sum::<f64>()
    };
    let axis = (0..middle.len()).max_by(|&a, &b| spread(a).total_cmp(&spread(b))).unwrap_or(0);
    members.sort_by(|&a, &b| points[a][axis].total_cmp(&points[b][axis]));
    if count == 1 {
        return clusters.push(members.to_vec());
    }
    let (low, high) = members.split_at_mut(members.len() * (count / 2) / count);
    bisect(points, low, count / 2, clusters);
    bisect(points, high, count - count / 2, clusters);
}
