//! The passes that the portfolio chooses among, and its job for the bound. The parameters are ours.

use rand::RngExt;
use search_core::internal::{Found, Heuristic, Task};
use search_core::{Outcome, Stop};

use crate::beam::{Branching, Pass, Style, Weights};
use crate::plans::orders_on_bodies;
use crate::prices;
use crate::search_state::SearchState;
use crate::supply::Supply;

/// The weights of the estimate where each body's order is settled, and where it is chosen as the body leaves.
const ASSIGNED_WEIGHTS: Weights = Weights { slack: 1.7, counts: 2.0, changes: 0.55 };
const TRADED_WEIGHTS: Weights = Weights { slack: 2.6, counts: 8.0, changes: 0.0 };
/// Each pass varies each weight by up to this share, so that no two search alike.
const VARIATION: f64 = 0.2;
/// A pass lets a body pass about so many for each other lane. Passing more in long lanes fixes the order of all of them,
/// which costs more than the estimate sees.
const DEPTH_PER_LANE: f64 = 12.0;
/// The stride of a pass's queue, in average runs of the best plan.
const STRIDE: f64 = 0.9;
/// What a violation that a rollout finds weighs, in changes of color, for a cautious pass and for one that must find a
/// first plan.
const CAUTION: f64 = 0.3;
const GREAT_CAUTION: f64 = 3.0;
/// A line of at most so many cars is short.
pub(crate) const SHORT_LINE: usize = 300;
/// Wide branching pays if at most so many bodies can leave next.
const WIDE_REACH: usize = 6;
const WIDE_REACH_IF_SHORT: usize = 40;
/// The share of its worker's budget that the bound has.
const BOUND_SHARE: f64 = 0.25;

/// Which order each body has in a pass.
#[derive(Clone, Copy, PartialEq)]
enum Orders {
    /// The one that it has in the best plan.
    OfBestPlan,
    /// Its own. Trades use up a limit on moves, which the buffer may make better use of.
    Own,
    /// One of its model, which is chosen as it leaves.
    Traded,
}

/// One way to run a pass.
#[derive(Clone, Copy)]
pub(crate) struct BeamSearch {
    orders: Orders,
    branching: Branching,
    caution: f64,
}

impl BeamSearch {
    /// The fastest kind of pass.
    pub(crate) const PLAIN: Self =
        Self { orders: Orders::OfBestPlan, branching: Branching::Greedy, caution: 0.0 };

    pub(crate) fn trades(self) -> bool {
        self.orders == Orders::Traded
    }

    pub(crate) fn is_greedy(self) -> bool {
        self.branching == Branching::Greedy
    }

    /// The passes that are worth trying on a line. The first is the surest to give a good plan soon.
    pub(crate) fn all(best: &SearchState) -> Vec<Self> {
        let line = best.line;
        let mut all = vec![Self::PLAIN];
        if best.kinds.is_some() {
            all.push(Self { orders: Orders::Traded, ..Self::PLAIN });
        }
        if line.layout.reach
            <= if line.cars <= SHORT_LINE { WIDE_REACH_IF_SHORT } else { WIDE_REACH }
        {
            all.push(Self { branching: Branching::Wide, ..all[all.len() - 1] });
        }
        if best.kinds.is_some() && (line.instance.has_windows() || line.move_cost > 0) {
            all.push(Self { orders: Orders::Own, ..Self::PLAIN });
        }
        // Caution gains nothing where the only rules are windows that the list keeps.
        if line.instance.given().is_none() || line.restricts_colors() || !line.rules.is_empty() {
            all.insert(
                if best.plan.is_some() { all.len() } else { 0 },
                Self { caution: CAUTION, ..Self::PLAIN },
            );
        }
        if best.plan.is_none() {
            all.insert(1, Self { caution: GREAT_CAUTION, ..Self::PLAIN });
        }
        all
    }
}

impl<'a> Heuristic<SearchState<'a>> for BeamSearch {
    fn name(&self) -> &'static str {
        match self.orders {
            _ if self.branching == Branching::Wide => "WideBeam",
            _ if self.caution > 0.0 => "CautiousBeam",
            Orders::OfBestPlan => "Beam",
            Orders::Own => "BeamWithoutTrades",
            Orders::Traded => "BeamWithTrades",
        }
    }

    fn run(
        &self,
        best: &SearchState<'a>,
        Task { budget, random, .. }: Task<SearchState<'a>>,
    ) -> Found<SearchState<'a>> {
        let line = best.line;
        let orders = match &best.plan {
            Some(plan) if self.orders != Orders::Own => orders_on_bodies(plan),
            _ => (0..line.cars as u32).collect(),
        };
        let (supply, prices, weights) = match &best.kinds {
            Some(kinds) if self.orders == Orders::Traded => (
                Supply::Traded(kinds),
                prices::by_runs(line, kinds, best.plan.as_ref()),
                TRADED_WEIGHTS,
            ),
            _ => (Supply::Assigned(&orders), prices::by_rarity(line, &orders), ASSIGNED_WEIGHTS),
        };
        let mut varied = |weight: f64| weight * (1.0 + VARIATION * random.random_range(-1.0..1.0));
        let weights = Weights {
            slack: varied(weights.slack),
            counts: varied(weights.counts),
            changes: varied(weights.changes),
        };
        let (runs, expected_cost) = best.expected_runs_and_cost();
        // Only a list that breaks a rule can need a body from farther back.
        let other_lanes = (line.buffer.lanes().len() - 1) as f64;
        let depth = if line.instance.given().is_some() {
            1 + (varied(DEPTH_PER_LANE) * other_lanes) as usize
        } else {
            usize::MAX
        };
        let style = Style {
            depth,
            branching: self.branching,
            stride: ((varied(STRIDE) * line.cars as f64 / runs) as usize).max(1),
            tells_lanes_apart: line.cars <= SHORT_LINE && random.random(),
            caution: self.caution,
            weights,
        };
        let passed =
            Pass { line, supply, style, prices, expected_cost, to_beat: None }.run(budget, random);
        let plan = passed.best.and_then(|(releases, score)| best.checked(&releases, score));
        Outcome::new(plan, Stop::Finished, passed.iterations, 0)
    }
}

/// Works on the lower bound.
pub(crate) struct Bounding;

impl<'a> Heuristic<SearchState<'a>> for Bounding {
    fn suits(&self, best: &SearchState<'a>) -> bool {
        !best.bound().is_done()
    }

    fn run(&self, best: &SearchState<'a>, task: Task<SearchState<'a>>) -> Found<SearchState<'a>> {
        let iterations = best.bound().improve(best.line, &task.budget.part_of_rest(BOUND_SHARE, 0));
        Outcome::new(None, Stop::Finished, iterations, 0)
    }
}
