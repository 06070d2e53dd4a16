//! Counts the demand by quotas, which is all that it asks without windows.

use search_core::Stream;

use super::chain::Chain;
use super::sampler::{Energy, PenalizedChain};
use crate::auto::penalty::subgradient;
use crate::auto::state::SearchState;
use crate::tuning::Schedule;

pub(super) struct ByQuota<'a> {
    chain: Chain<'a>,
    /// How far each quota's multiplier moves for each car of surplus.
    steps: Vec<f64>,
    /// The quotas that cars left and joined since the weights were brought up to date.
    moved: Vec<(u32, u32)>,
}

impl<'a> ByQuota<'a> {
    /// Starts on the bound's path, with its multipliers.
    pub(super) fn new(state: &SearchState<'a>) -> Self {
        let mut chain = Chain::new(state);
        for (quota, &multiplier) in chain.quotas.all.iter_mut().zip(&state.multipliers) {
            quota.penalty.multiplier = multiplier;
        }
        state.path.iter().for_each(|&node| chain.quotas.count(chain.quota(node), 1));
        chain.keep_if_best(chain.quotas.violation);
        Self { chain, steps: Vec::new(), moved: Vec::new() }
    }

    fn counts_match_recomputation(&self) -> bool {
        let chain = &self.chain;
        let mut surpluses: Vec<i32> = chain.problem.demand.iter().map(|cars| -cars).collect();
        chain.path.iter().for_each(|&node| surpluses[chain.quota(node)] += 1);
        chain.cost == chain.recount_cost()
            && surpluses.iter().eq(chain.quotas.all.iter().map(|quota| &quota.penalty.surplus))
            && surpluses.iter().map(|surplus| surplus.abs()).sum::<i32>() == chain.quotas.violation
    }
}

impl<'a> PenalizedChain<'a> for ByQuota<'a> {
    fn chain(&self) -> &Chain<'a> {
        &self.chain
    }

    #[inline(always)]
    fn propose(&mut self, first: usize, nodes: &[u32], added_cost: i64, _: &mut Stream) -> Energy {
        let Chain { lattice, path, quotas, beta, .. } = &mut self.chain;
        let quotas = &mut quotas.all[..];
        let quota = |node: &u32| lattice.nodes[*node as usize].quota as usize;
        let moves = path[first..].iter().map(quota).zip(nodes.iter().map(quota));
        let square = |surplus: i32| f64::from(surplus).powi(2);
        let [mut drawn, mut actual] = [*beta * added_cost as f64; 2];
        // The surpluses follow car by car, so that each car sees those before it, and are then put back.
        for (left, joined) in moves.clone() {
            let (from, to) = (&quotas[left], &quotas[joined]);
            drawn += to.marginal - from.marginal + 2.0 * from.penalty.coefficient;
            actual += quotas[left].penalty.add(-1, square) + quotas[joined].penalty.add(1, square);
        }
        for (left, joined) in moves {
            quotas[left].penalty.surplus += 1;
            quotas[joined].penalty.surplus -= 1;
        }
        Energy { drawn, actual }
    }

    /// The weights stay as they are until the draw is over.
    fn accept(&mut self, first: usize, nodes: &[u32], added_cost: i64) {
        let chain = &mut self.chain;
        for (car, &new) in (first..).zip(nodes) {
            let old = std::mem::replace(&mut chain.path[car], new);
            let (left, joined) = (chain.quota(old), chain.quota(new));
            chain.quotas.count(left, -1);
            chain.quotas.count(joined, 1);
            chain.node_factors[old as usize] = 1.0;
            chain.node_factors[new as usize] = chain.quotas.all[joined].stay_factor;
            self.moved.push((left as u32, joined as u32));
        }
        chain.cost += added_cost;
        chain.keep_if_best(chain.quotas.violation);
    }

    #[inline]
    fn after_draw(&mut self) {
        let quotas = &mut self.chain.quotas;
        for (left, joined) in self.moved.drain(..) {
            for (quota, car) in [(left as usize, -1), (joined as usize, 1)] {
                let own = &mut quotas.all[quota];
                own.marginal += f64::from(2 * car) * own.penalty.coefficient;
                quotas.reweigh(quota, car);
            }
        }
    }

    fn set_stage(&mut self, schedule: &Schedule, progress: f64, beta: f64) {
        let chain = &mut self.chain;
        chain.quotas.set_stage(schedule, progress, beta / chain.beta);
        chain.beta = beta;
        for &node in &chain.path {
            chain.node_factors[node as usize] = chain.quotas.all[chain.quota(node)].stay_factor;
        }
        if self.steps.is_empty() {
            let step = |log_size| {
                schedule.multiplier_step * f64::exp(schedule.multiplier_power * log_size)
            };
            self.steps = chain.quotas.log_sizes.iter().map(step).collect();
        }
    }

    fn move_multipliers(&mut self, _: &Schedule, _: &mut Stream) {
        let (instance, quotas) = (self.chain.problem.instance, &mut self.chain.quotas);
        for (quota, step) in quotas.all.iter_mut().zip(&self.steps) {
            quota.penalty.multiplier += step * f64::from(subgradient(quota.penalty.surplus));
        }
        instance.models().for_each(|model| quotas.update_weights(instance.quotas_of(model)));
    }

    fn meets_demand(&self) -> bool {
        debug_assert!(self.counts_match_recomputation());
        self.chain.quotas.violation == 0
    }
}
