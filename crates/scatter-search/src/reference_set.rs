//! The reference set: good solutions that stay apart.

use qubo_core::{Solution, Stream};
use rand::seq::IndexedRandom;

/// At most `capacity` solutions, best first, no two closer than `min_distance` bits.
pub(crate) struct ReferenceSet {
    members: Vec<Solution>,
    capacity: usize,
    min_distance: usize,
}

impl ReferenceSet {
    pub(crate) fn new(capacity: usize, min_distance: usize) -> Self {
        Self { members: Vec::new(), capacity, min_distance: min_distance.max(1) }
    }

    pub(crate) fn best(&self) -> Option<&Solution> {
        self.members.first()
    }

    pub(crate) fn len(&self) -> usize {
        self.members.len()
    }

    /// Reference set update; true if a candidate improved the set.
    pub(crate) fn update(&mut self, candidates: Vec<Solution>) -> bool {
        candidates.into_iter().fold(false, |improved, candidate| self.admit(candidate) | improved)
    }

    /// A candidate replaces the members that are too close to it, unless one of them is better;
    /// with none that close it replaces the worst. It wins ties, so that the set drifts across
    /// plateaus, but a tie is no improvement.
    fn admit(&mut self, candidate: Solution) -> bool {
        let min_distance = self.min_distance;
        let is_close = |member: &Solution| distance(member, &candidate) < min_distance;
        let worst = self.members.get(self.capacity - 1);
        let rival = self.members.iter().find(|member| is_close(member)).or(worst);
        let order = rival.map_or(std::cmp::Ordering::Less, |rival| candidate.rank(rival));
        if order.is_le() {
            self.members.retain(|member| !is_close(member));
            let place = self.members.partition_point(|member| member.rank(&candidate).is_lt());
            self.members.insert(place, candidate);
            self.members.truncate(self.capacity);
        }
        order.is_lt()
    }

    /// Subset generation: `size` different members, at random.
    pub(crate) fn subset(&self, size: usize, random: &mut Stream) -> Vec<&[bool]> {
        self.members.sample(random, size).map(Solution::bits).collect()
    }

    pub(crate) fn keep_only_best(&mut self) {
        self.members.truncate(1);
    }
}

fn distance(a: &Solution, b: &Solution) -> usize {
    a.bits().iter().zip(b.bits()).filter(|(a, b)| a != b).count()
}

#[cfg(test)]
mod tests {
    use qubo_core::{ModelBuilder, Variable};
    use rand::RngExt;
    use search_core::stream;

    use super::*;

    #[test]
    fn members_stay_sorted_and_apart_and_the_best_is_never_lost() {
        let mut random = stream(0, 0);
        let mut builder = ModelBuilder::new(10);
        (0..10)
            .for_each(|v| builder.add_linear(Variable::new(v), random.random_range(-3..=3).into()));
        let model = builder.build().unwrap();
        let mut set = ReferenceSet::new(4, 3);
        let mut lowest = f64::INFINITY;
        for _ in 0..500 {
            let candidate = model.evaluate((0..10).map(|_| random.random()).collect());
            lowest = lowest.min(candidate.energy());
            set.update(vec![candidate]);
            assert_eq!(set.best().unwrap().energy(), lowest);
            assert!(set.len() <= 4 && set.members.is_sorted_by_key(Solution::energy));
            for (at, member) in set.members.iter().enumerate() {
                assert!(set.members[..at].iter().all(|other| distance(member, other) >= 3));
            }
        }
    }
}
