//! Our addition to the framework. A group of cities gives up its outgoing legs, which cuts the tour
//! into pieces, and a QUBO finds the best order of those. The groups are stretches of the tour, and
//! clusters on the map, in turn.

use search_core::{Budget, Observer};

use super::cluster::k_means;
use super::space::Space;
use super::trials::{SWEEPS_PER_TRIAL, affordable_trials};
use super::{Hybrid, Stages};
use crate::problem::{Square, legs};

impl Hybrid<'_> {
    /// Goes over the whole tour from 2 to 20 times, as the budget allows.
    pub(super) fn refine(
        &self,
        space: &Space,
        mut order: Vec<usize>,
        budget: &Budget,
        observer: Observer,
    ) -> Vec<usize> {
        let (size, mut stages) = (self.settings.cluster_size, Stages::of(budget));
        let groups = order.len().div_ceil(size);
        let of_group = budget.part(
            rayon::current_num_threads() as f64 / groups as f64,
            budget.iterations().map(|all| all / groups as u64),
        );
        for left in (1..=affordable_trials(size, SWEEPS_PER_TRIAL, &of_group).clamp(2, 20))
            .rev()
            .take_while(|_| budget.halted().is_none())
        {
            observer(legs(&order).map(|(from, to)| (space.distance)(from, to)).sum());
            let part = stages.take(1.0 / left as f64);
            let groups = if left % 3 == 1 {
                order.rotate_left(left * 2 * size / 5 % size);
                order.chunks(size).map(Vec::from).collect()
            } else {
                k_means(&turned(&space.points, left as f64), size, &part.part(0.0, None))
            };
            order = self.rejoin(space, &order, groups, &part);
        }
        order
    }

    fn rejoin(
        &self,
        space: &Space,
        order: &[usize],
        mut groups: Vec<Vec<usize>>,
        budget: &Budget,
    ) -> Vec<usize> {
        let (mut next, mut places) = (vec![0; order.len()], vec![0; order.len()]);
        legs(order)
            .enumerate()
            .for_each(|(place, (from, to))| (next[from], places[from]) = (to, place));
        groups.iter_mut().for_each(|group| group.sort_by_key(|&city| places[city]));
        let changes = self.in_parallel(groups.len(), budget, |number, budget, random| {
            // A piece ends at a city of the group, and starts just after the one before.
            let ends = &groups[number];
            let start = |piece: usize| next[ends[(piece + ends.len() - 1) % ends.len()]];
            let distances = Square::from_fn(ends.len(), |from, to| {
                if from == to { 0.0 } else { (space.distance)(ends[from], start(to)) }
            });
            let tour = self.shortest_piece(&distances, SWEEPS_PER_TRIAL, budget, random);
            let new_legs = legs(&tour).map(|(from, to)| (ends[from], start(to)));
            new_legs.filter(|&(from, to)| next[from] != to).collect::<Vec<_>>()
        });
        // Each change alone leaves one round trip, but two together can split it.
        for mut change in changes.into_iter().filter(|change| !change.is_empty()) {
            change.iter_mut().for_each(|(from, to)| std::mem::swap(&mut next[*from], to));
            if std::iter::successors(Some(next[0]), |&city| (city != 0).then(|| next[city])).count()
                < order.len()
            {
                change.into_iter().for_each(|(from, to)| next[from] = to);
            }
        }
        std::iter::successors(Some(0), |&city| Some(next[city])).take(order.len()).collect()
    }
}

/// The points turned by `angle` in their first two axes, so that they fall into other clusters.
fn turned(points: &[Vec<f64>], angle: f64) -> Vec<Vec<f64>> {
    let turn = |point: &Vec<f64>| match point[..] {
        [x, y, ref rest @ ..] => {
            [&[x * angle.cos() - y * angle.sin(), x * angle.sin() + y * angle.cos()], rest].concat()
        }
        _ => point.clone(),
    };
    points.iter().map(turn).collect()
}
