//! The moves made in the last `tenure` iterations.

use qubo_core::Variable;

use crate::moves::Move;

#[derive(Clone, Copy)]
struct Entry {
    opposite: Variable,
    /// When a move with the same lowest variable was last made before this one; 0 for never.
    earlier: u64,
}

/// A ring of recent moves, chained by their lowest variable, so that a look-up needs neither a
/// hash nor a table of all moves. Time counts iterations from 1.
pub(crate) struct TabuList {
    tenure: u64,
    /// The iterations that have ended.
    pub(crate) now: u64,
    latest: Vec<u64>,
    ring: Vec<Entry>,
    /// The ring's full size, a power of two, minus 1.
    mask: u64,
}

impl TabuList {
    pub(crate) fn new(variable_count: usize, tenure: u64) -> Self {
        let mask = tenure.next_power_of_two() - 1;
        Self { tenure, now: 0, latest: vec![0; variable_count], ring: Vec::new(), mask }
    }

    pub(crate) fn contains(&self, candidate: &Move) -> bool {
        let (lowest, opposite) = candidate.key();
        let expired = self.now.saturating_sub(self.tenure);
        let mut time = self.latest[lowest.index()];
        while time > expired {
            let entry = self.ring[((time - 1) & self.mask) as usize];
            if entry.opposite == opposite {
                return true;
            }
            time = entry.earlier;
        }
        false
    }

    /// When a single flip stops being tabu.
    pub(crate) fn tabu_until(&self, variable: Variable) -> u64 {
        let latest = self.latest[variable.index()];
        if latest == 0 { 0 } else { latest + self.tenure }
    }

    /// Ends an iteration, in which `made` was the move, if any.
    pub(crate) fn advance(&mut self, made: Option<&Move>) {
        let position = (self.now & self.mask) as usize;
        self.now += 1;
        let Some((lowest, opposite)) = made.map(Move::key) else { return };
        let earlier = std::mem::replace(&mut self.latest[lowest.index()], self.now);
        let entry = Entry { opposite, earlier };
        // The ring grows with the run: an uncapped tenure can exceed any run's length by far.
        if position >= self.ring.len() {
            self.ring.resize(position + 1, entry);
        }
        self.ring[position] = entry;
    }
}

#[cfg(test)]
mod tests {
    use search_core::internal::two_below;
    use search_core::stream;

    use super::*;

    #[test]
    fn a_move_and_its_reverse_are_tabu_for_exactly_the_tenure() {
        let swap = |(a, b)| Move::swap(Variable::new(a), Variable::new(4 + b), (0, 0));
        let reverse = |(a, b)| Move::swap(Variable::new(4 + b), Variable::new(a), (0, 0));
        for tenure in 0..10 {
            let mut list = TabuList::new(8, tenure);
            let mut history = Vec::new();
            let mut random = stream(tenure, 0);
            for step in 0..300 {
                let made = (step % 7 != 0).then(|| two_below(&mut random, 4, 4));
                list.advance(made.map(swap).as_ref());
                history.push(made);
                for pair in (0..16).map(|n| (n / 4, n % 4)) {
                    let recent =
                        history.iter().rev().take(tenure as usize).any(|&m| m == Some(pair));
                    assert_eq!(list.contains(&swap(pair)), recent);
                    assert_eq!(list.contains(&reverse(pair)), recent);
                }
            }
        }
    }
}
