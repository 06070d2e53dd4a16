//! The bound by color, in which each color meets its demand exactly.
//!
//! The bound by path keeps one color for each car and dualizes the demand. Where colors are rare it is weak, since it
//! can mix paths that each place a color nearly right. This bound does the opposite. It dualizes the rule of one color for
//! each car, and lets each color choose its own runs. It is the Dantzig-Wolfe bound of a set partitioning model with
//! one column for each way to place a color (Dantzig and Wolfe 1960, doi:10.1287/opre.8.1.101).
//!
//! | Step | Module |
//! | --- | --- |
//! | Choose the quotas whose counts fit the tables | `counts` |
//! | Solve one color's subproblem | `table` |
//! | Find good multipliers | `decomposition` |
//! | Search the plans whose reduced costs fit the gap | `beam` |
//! | Split a lattice that has too many of them | `branch` |
//!
//! The tables know the allowed colors and the windows, and charge each run its cheapest changeover. They leave out
//! the other rules, which only lowers the bound. The beam keeps them all.

mod beam;
mod branch;
mod counts;
mod decomposition;
mod table;

use paintshop_model::Plan;
use search_core::Budget;

use self::beam::Beam;
use self::branch::{Root, Tree};
use self::counts::{Counts, Tracked};
pub(super) use self::decomposition::Multipliers;
use self::decomposition::{Decomposition, FixedPoint};
use self::table::solve_work;
use crate::auto::crossover::recombined;
use crate::auto::lattice::Lattice;
use crate::auto::problem::Form::{self, *};
use crate::auto::problem::Problem;
use crate::auto::work::affordable_work;

/// The forms that the beam keeps, and whose costs it counts.
const HANDLED: &[Form] = &[
    FixedColor,
    LimitedColors,
    InitialColor,
    ChangeCosts,
    ForbiddenChanges,
    MaxRun,
    PeriodicRunCost,
    OrderWindows,
];

/// The most cars times quotas for which the tables are tried at all.
const MAX_SIZE: usize = 2_000_000;
/// The most states in all tables. Each takes 8 bytes, and each node about 200 more.
const MAX_ENTRIES: f64 = 6e6;
/// The most states of one beam along the whole line, at 8 bytes each.
const MAX_BEAM_STATES: usize = 8_000_000;
/// The steps of the first ascent at the root.
const FIRST_STEPS: u64 = 100;
/// The fewest steps that an ascent is worth starting for, and the most that it takes.
const MIN_STEPS: u64 = 25;
const MAX_STEPS: u64 = 1000;

/// What the latest search at the root has reached. The budget of the next one depends on it.
#[derive(Clone, Copy)]
pub(super) struct RootResult {
    /// The value of the relaxation, in units of cost.
    pub(super) value: f64,
    /// Whether the beam found a better plan than the best or, where it looked for any plan, one as good.
    pub(super) found_best: bool,
}

pub(super) struct ColorProof<'a> {
    problem: &'a Problem<'a>,
    whole: &'a Lattice,
    tracked: Tracked,
    /// Where the ascent at the root stands, once it has begun, and the steps that it has taken.
    root: Option<Multipliers>,
    root_steps: u64,
    pub(super) root_result: Option<RootResult>,
    /// Once the widest beam has left a small gap at the root, the branches that are open.
    tree: Option<Tree>,
    /// No plan costs less. `i64::MAX` if there is no plan at all.
    pub(super) bound: i64,
}

impl<'a> ColorProof<'a> {
    /// None unless nearly all quotas fit tables that a solve of so much `work` can afford.
    pub(super) fn new(problem: &'a Problem<'a>, whole: &'a Lattice, work: f64) -> Option<Self> {
        let tuning = &problem.tuning.by_color;
        let in_all = (tuning.entries_per_work * work).min(MAX_ENTRIES);
        // A table has at least one state for each node.
        let is_too_large =
            problem.cars * problem.demand.len() > MAX_SIZE || in_all < whole.nodes.len() as f64;
        if is_too_large || !problem.has_only(HANDLED) {
            return None;
        }
        let counts = Counts::new(whole, problem.colors);
        let open_quotas = whole.remaining.iter().filter(|&&cars| cars > 0).count();
        let mut for_one_color = in_all;
        loop {
            let tracked = counts.choose_tracked(whole, for_one_color);
            let dualized = tracked.quotas.iter().filter(|&&is_tracked| !is_tracked).count();
            if dualized as f64 >= tuning.max_dualized_share * open_quotas as f64 {
                return None;
            }
            if tracked.entries <= in_all {
                return Some(Self::with_tracked(problem, whole, tracked));
            }
            for_one_color /= 2.0;
        }
    }

    fn with_tracked(problem: &'a Problem<'a>, whole: &'a Lattice, tracked: Tracked) -> Self {
        Self {
            problem,
            whole,
            tracked,
            root: None,
            root_steps: 0,
            root_result: None,
            tree: None,
            bound: 0,
        }
    }

    /// Raises the bound, and may improve `best`, until they meet or the budget ends. Its iterations are nodes
    /// swept, and so is the result. `start` gives the first multipliers.
    pub(super) fn run(
        &mut self,
        start: impl FnOnce() -> Multipliers,
        best: &mut Option<Plan>,
        workers: usize,
        budget: &Budget,
    ) -> u64 {
        let typical = self.problem.typical_changeover(best.as_ref());
        let Some(fixed) = FixedPoint::new(self.problem, typical) else { return 0 };
        let mut work = 0;
        if self.tree.is_none() {
            work += self.search_root(start, fixed, best, budget);
        }
        if let Some(tree) = &mut self.tree {
            let budget = &budget.part_of_rest(1.0, work);
            let root =
                Root { problem: self.problem, whole: self.whole, tracked: &self.tracked, fixed };
            work += tree.run(root, best, workers, budget);
            self.bound = self.bound.max(tree.bound(self.problem.units_of(best)));
        }
        work
    }

    /// One ascent and one beam search on the whole lattice, if the budget has room for them. Returns the nodes swept.
    fn search_root(
        &mut self,
        start: impl FnOnce() -> Multipliers,
        fixed: FixedPoint,
        best: &mut Option<Plan>,
        budget: &Budget,
    ) -> u64 {
        let (problem, tuning) = (self.problem, &self.problem.tuning.by_color);
        let (typical, to_beat) =
            (problem.typical_changeover(best.as_ref()), problem.units_of(best));
        let is_near =
            |cost: i64, bound: i64| cost.saturating_sub(bound) as f64 <= tuning.max_gap * typical;

        // Each ascent may be longer than all before it, and has shorter steps.
        let step_work = solve_work(self.tracked.entries as usize, self.whole.nodes.len());
        let affordable = (tuning.ascent_share * affordable_work(budget)) as u64 / step_work;
        if affordable < MIN_STEPS {
            return 0;
        }
        let steps = affordable.min(FIRST_STEPS + 2 * self.root_steps).min(MAX_STEPS);
        let age = 1.0 + self.root_steps as f64 / FIRST_STEPS as f64;
        let mut root = Decomposition::new(problem, self.whole, &self.tracked, fixed);
        let multipliers = self.root.get_or_insert_with(start);
        root.ascend(
            multipliers,
            steps,
            tuning.first_step_size * typical / age.sqrt(),
            to_beat,
            budget,
        );
        self.root_steps += steps;
        self.bound = self.bound.max(root.bound());
        if self.bound >= to_beat {
            return root.work;
        }

        // Far from a proof, a worse plan is still of use under windows, since some of its parts may be better.
        let wants_any_plan = problem.windows.is_some() && !is_near(to_beat, self.bound);
        let beam = Beam::new(&root, if wants_any_plan { i64::MAX } else { to_beat });
        let max_width = tuning.root_width.min(MAX_BEAM_STATES / problem.cars);
        let searched = beam.run(max_width, &budget.part_of_rest(1.0, root.work));
        self.bound = self.bound.max(searched.bound);
        let found_best = searched.plan.is_some() && problem.units_of(&searched.plan) <= to_beat;
        let found = searched.plan.map(|plan| recombined(problem, best.as_ref(), plan));
        *best = best.take().into_iter().chain(found).min_by_key(Plan::cost);
        let value = root.value as f64 / fixed.scale as f64;
        self.root_result = Some(RootResult { value, found_best });
        tracing::debug!(value, self.bound, steps, searched.widest, found_best, "bound by color");

        let cost = problem.units_of(best);
        if self.bound < cost && is_near(cost, self.bound) && searched.widest == max_width {
            self.tree = Some(Tree::new(&root, multipliers.clone(), self.bound));
        }
        root.work + searched.work
    }
}
