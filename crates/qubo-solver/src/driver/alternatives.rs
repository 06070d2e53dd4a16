//! Collects the best distinct solutions around those that a search has found.
//!
//! This is a best-first search. The best solution that has not had its turn is the start of many
//! [compound moves](crate::searches::shared::Chain), and each valid point on their way joins the pool if it is
//! good enough. Once all have had a turn, they have another, until a whole round finds nothing. In every
//! other turn the moves are kept as in an anneal, which reaches solutions further away.

use std::collections::HashSet;

use khot_tabu::internal::metropolis_threshold;
use qubo_core::{Budget, Solution, Stream};
use rand::RngExt;

use crate::searches::shared::{SearchContext, ValueState};
use crate::searches::weigh_rows;

/// A turn has this many moves for each variable, but at least [`LEAST_TRIALS`].
const TRIALS_PER_VARIABLE: usize = 8;
const LEAST_TRIALS: usize = 200;
/// A round has at least this many turns of each kind.
const LEAST_IDLE_TURNS: usize = 200;

/// At most `count` valid solutions, the best first, that all differ in some variable's value.
pub(crate) struct Pool<'a> {
    context: &'a SearchContext<'a>,
    count: usize,
    /// Each with the number of turns that it has had.
    members: Vec<(Solution, u32)>,
    known: HashSet<Vec<bool>>,
}

impl<'a> Pool<'a> {
    pub(crate) fn new(context: &'a SearchContext<'a>, count: usize) -> Self {
        Self { context, count, members: Vec::new(), known: HashSet::new() }
    }

    pub(crate) fn into_solutions(self) -> Vec<Solution> {
        self.members.into_iter().map(|member| member.0).collect()
    }

    /// Returns whether the assignment has joined. Among equals, the earlier stays ahead.
    pub(crate) fn offer(&mut self, bits: &[bool]) -> bool {
        let form = self.context.form();
        // An integer can have several forms in bits, of which this is the usual one.
        let bits = form.bits(form.values(bits));
        if self.known.contains(&bits) {
            return false;
        }
        let solution = self.context.model.evaluate(bits);
        let has_room = solution.objective().is_some_and(|objective| objective < self.worst());
        if has_room {
            self.known.insert(solution.bits().to_vec());
            let place =
                self.members.partition_point(|member| member.0.energy() <= solution.energy());
            self.members.insert(place, (solution, 0));
            for (dropped, _) in self.members.drain(self.count.min(self.members.len())..) {
                self.known.remove(dropped.bits());
            }
        }
        has_room
    }

    /// The objective that a new member must beat.
    fn worst(&self) -> f64 {
        self.members.get(self.count - 1).map_or(f64::INFINITY, |member| member.0.energy())
    }

    /// Looks around the members until the budget ends or nothing more turns up. Returns the sweeps.
    pub(crate) fn explore(&mut self, budget: &Budget, random: &mut Stream) -> u64 {
        let context = self.context;
        let form = context.form();
        let Some((first, _)) = self.members.first() else { return 0 };
        let mut chain = context.chain_at(&form.values(first.bits()));
        let scale = weigh_rows(&mut chain.state);
        let trials = (TRIALS_PER_VARIABLE * chain.width()).max(LEAST_TRIALS);
        let per_sweep = context.features.terms() as u64 / 4 + 50;
        let mut idle_turns = 0;
        while idle_turns < 2 * self.members.len().max(LEAST_IDLE_TURNS) {
            let member =
                self.members.iter_mut().min_by_key(|member| member.1).expect("there is a first");
            member.1 += 1;
            let walks = member.1.is_multiple_of(2);
            chain.state.move_to(&form.values(member.0.bits()));
            let offset = member.0.energy() - chain.state.sums[0];
            idle_turns += 1;
            let spread =
                self.members[self.members.len() - 1].0.energy() - self.members[0].0.energy();
            let temperature = spread.max(scale) * random.random_range(0.1..1.0);
            for trial in 0..trials {
                let sweeps = chain.state.work / per_sweep;
                if trial % 64 == 0 && budget.exhausted(sweeps, None).is_some() {
                    return sweeps;
                }
                let mut offers = 0;
                let look = |state: &ValueState| {
                    if state.broken == 0 && state.sums[0] + offset < self.worst() {
                        offers += 1;
                        if self.offer(&form.bits(state.values.iter().copied())) {
                            idle_turns = 0;
                        }
                    }
                    walks && state.broken == 0
                };
                let threshold =
                    if walks { metropolis_threshold(temperature, random) } else { f64::INFINITY };
                chain.trial(threshold, look, random);
                chain.state.work += offers * per_sweep;
            }
        }
        chain.state.work / per_sweep
    }
}
