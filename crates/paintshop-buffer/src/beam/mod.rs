//! One pass of a beam search, which fills the booth's places from the first to the last.
//!
//! A state is a partial plan, and a child adds a run of one color. Each step expands only the states with the best
//! estimates. Their number is the beam's *width*, which is adjusted on the way so that the pass uses up its budget. If
//! a pass tries every release and drops no state, it is a dynamic program, and proves its result.

mod bucket;
mod estimate;
mod expand;
mod pace;
mod queue;
mod rollout;
mod state;

use std::cell::Cell;
use std::hash::BuildHasher;
use std::rc::Rc;

use foldhash::fast::FixedState;
use rand::RngExt;
use search_core::{Budget, Stream};

use self::bucket::Key;
use self::estimate::Estimate;
pub(crate) use self::estimate::Weights;
use self::pace::Pace;
use self::queue::Queue;
use self::rollout::Rollout;
pub(crate) use self::state::Release;
use self::state::State;
use crate::booth::{Booth, Score};
use crate::lanes::Lanes;
use crate::line::Line;
use crate::supply::Supply;

/// The states of one pass take about so many bytes at most. A proof runs alone, and may take more.
const MEMORY: usize = 48 << 20;
const PROOF_MEMORY: usize = 192 << 20;
/// A full queue holds at least so many states for each unit of width.
const STATES_PER_WIDTH: usize = 8;
/// The width before anything is measured, and the factor by which it can grow from one step to the next.
const FIRST_WIDTH: usize = 32;
const MAX_GROWTH: usize = 8;
/// The clock is read after so much work.
const WORK_PER_POLL: u64 = 5_000;

/// Which children a state has.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Branching {
    /// For each color, a run that takes the earliest bodies through the best lanes.
    Greedy,
    /// The same, but a run can start with any body, lane and order.
    Wide,
    /// Every single release. No state is dropped for its estimate, and the pass gives up if there are too many.
    Complete,
}

/// How a pass searches.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub(crate) branching: Branching,
    /// No body of this rank or higher is tried.
    pub(crate) depth: usize,
    /// See [`Queue`].
    pub(crate) stride: usize,
    /// Whether states that have released the same bodies count as different if their lanes are. On a long line they would
    /// crowd all others out of the beam. A proof needs it.
    pub(crate) tells_lanes_apart: bool,
    /// How many changes of color it is worth to avoid a violation that a rollout finds.
    pub(crate) caution: f64,
    pub(crate) weights: Weights,
}

impl Style {
    /// A pass that proves its result if it finishes.
    pub(crate) const PROOF: Self = Self {
        branching: Branching::Complete,
        depth: usize::MAX,
        stride: 1,
        tells_lanes_apart: true,
        caution: 0.0,
        weights: Weights { slack: 0.0, counts: 0.0, changes: 0.0 },
    };
}

/// What a pass is given.
pub(crate) struct Pass<'a> {
    pub(crate) line: &'a Line<'a>,
    pub(crate) supply: Supply<'a>,
    pub(crate) style: Style,
    /// By order, in any unit.
    pub(crate) prices: Vec<f64>,
    /// About what a good plan costs.
    pub(crate) expected_cost: f64,
    /// If given, only better plans are looked for.
    pub(crate) to_beat: Option<Score>,
}

/// What a pass has found.
pub(crate) struct PassResult {
    /// The releases of its best plan, and its score.
    pub(crate) best: Option<(Vec<Release>, Score)>,
    /// Whether it ran out of states before it ran out of budget or memory.
    pub(crate) is_finished: bool,
    pub(crate) iterations: u64,
}

struct Beam<'a> {
    line: &'a Line<'a>,
    supply: Supply<'a>,
    style: Style,
    estimate: Estimate<'a>,
    /// None if the day has no rule that needs one.
    rollout: Option<Rollout<'a>>,
    body_hashes: Vec<u64>,
    order_hashes: Vec<u64>,
    queue: Queue,
    width: usize,
    /// Below 1 if there is no time to try a run of every color.
    share_of_colors: f64,
    /// What the paths of all states take.
    path_bytes: Rc<Cell<usize>>,
    /// The state that is being expanded, after the releases of the `run` that is being tried.
    trial: State,
    run: Vec<Release>,
    /// Whether that state has had a safe child.
    has_safe_child: bool,
    /// Room to try one car under the plant's rules.
    spare_booth: Booth,
    best: Option<State>,
    to_beat: Option<Score>,
    /// The bodies that were tried, released or painted.
    work: u64,
}

impl Pass<'_> {
    pub(crate) fn run(self, budget: &Budget, random: &mut Stream) -> PassResult {
        let mut beam = Beam::new(self, random);
        let is_finished = beam.search(budget);
        let iterations = beam.iterations();
        PassResult {
            best: beam.best.map(|state| (state.releases(), state.booth.score)),
            is_finished,
            iterations,
        }
    }
}

/// The work of one iteration. It grows with the line, so that equal iterations give an equal width.
pub(crate) fn work_per_iteration(line: &Line) -> u64 {
    line.cars.max(1_000) as u64
}

impl<'a> Beam<'a> {
    fn new(
        Pass { line, supply, style, prices, expected_cost, to_beat }: Pass<'a>,
        random: &mut Stream,
    ) -> Self {
        let estimate = Estimate::new(line, supply, style.weights, prices, expected_cost);
        let has_rules = match style.branching {
            // A proof has no use for an estimate, but drops a state sooner if it sees that an order is overdue.
            Branching::Complete => line.instance.has_windows(),
            // A rollout hands out orders by their deadlines alone, which says little about other rules.
            _ if matches!(supply, Supply::Traded(_)) => {
                line.instance.has_windows() || line.is_fixed.contains(&true)
            }
            _ => line.limits_end > 0 || line.restricts_colors(),
        };
        let rollout =
            has_rules.then(|| Rollout::new(line, supply, style.caution, estimate.change_cost));
        let mut hashes = |count: usize| Vec::from_iter((0..count).map(|_| random.random::<u64>()));
        let (mut used, order_hashes) = match supply {
            Supply::Assigned(_) => (Vec::new(), vec![0; line.cars]),
            Supply::Traded(kinds) => {
                let of_kinds = hashes(kinds.count());
                (
                    vec![0; kinds.count()],
                    kinds.kind_of.iter().map(|&kind| of_kinds[kind as usize]).collect(),
                )
            }
        };
        let (lanes, mut booth, color_counts) =
            (Lanes::new(&line.layout), Booth::new(line), estimate.first_counts());
        for car in 0..line.layout.bodies.start {
            booth.paint(line, car, car);
            supply.take(&mut used, car);
        }
        Self {
            line,
            supply,
            style,
            estimate,
            rollout,
            body_hashes: hashes(line.cars),
            order_hashes,
            queue: Queue::new(style.stride),
            width: if style.branching == Branching::Complete { usize::MAX } else { FIRST_WIDTH },
            share_of_colors: 1.0,
            path_bytes: Rc::default(),
            trial: State { lanes, booth, used, color_counts, is_safe: true, ..State::default() },
            run: Vec::new(),
            has_safe_child: false,
            spare_booth: Booth::default(),
            best: None,
            to_beat,
            work: 0,
        }
    }

    fn iterations(&self) -> u64 {
        self.work / work_per_iteration(self.line)
    }

    /// Returns whether it ran out of states.
    fn search(&mut self, budget: &Budget) -> bool {
        let is_proof = self.style.branching == Branching::Complete;
        let pace = |start| Pace::new(self.line.cars, self.style.stride, start);
        let (mut by_budget, mut by_time) = (pace(self.spent(budget)), pace(budget.progress(0)));
        let mut next_poll = 0;
        let mut states = vec![self.trial.clone()];
        loop {
            for state in &states {
                if self.work >= next_poll {
                    next_poll = self.work + WORK_PER_POLL;
                    if is_proof
                        && (self.spent(budget) >= 1.0 || self.memory(states.len()) > PROOF_MEMORY)
                    {
                        return false;
                    }
                    if budget.halted().is_some() {
                        self.finish_in_order(&states[0]);
                        return false;
                    }
                }
                self.expand(state);
            }
            if !is_proof {
                let (width, place) = (
                    self.width.min(states.len()) as f64 * self.share_of_colors,
                    states[0].booth.place,
                );
                let affordable = by_budget.affordable_width(width, place, self.spent(budget));
                let full = STATES_PER_WIDTH * self.width * self.trial.size();
                let fits_memory = MEMORY * self.width / self.memory(states.len()).max(full);
                self.width =
                    (affordable as usize).min(fits_memory).min(MAX_GROWTH * self.width).max(1);
                // Only the clock makes a pass leave colors out. It overruns a work limit, which does no harm.
                self.share_of_colors =
                    by_time.affordable_width(width, place, budget.progress(0)).clamp(1e-3, 1.0);
            }
            let Some(next) = self.queue.pop(self.width) else { return true };
            states = next;
        }
    }

    /// About how many bytes the queue and so many more states take, with their paths.
    fn memory(&self, states: usize) -> usize {
        // A proof's states also have long keys.
        let copies = if self.style.branching == Branching::Complete { 2 } else { 1 };
        copies * (self.queue.len() + states) * self.trial.size() + self.path_bytes.get()
    }

    /// The share of the budget that is gone.
    fn spent(&self, budget: &Budget) -> f64 {
        let allowed =
            budget.iterations().map(|limit| limit as f64 * work_per_iteration(self.line) as f64);
        budget.progress(0).max(allowed.map_or(0.0, |allowed| self.work as f64 / allowed))
    }

    /// Lets the bodies that remain in a state leave in the list's order, and keeps that plan if it is valid and the best.
    fn finish_in_order(&mut self, state: &State) {
        self.trial = State { path: None, ..state.clone() };
        while self.trial.booth.place < self.line.cars {
            self.release(self.next_in_order());
        }
        if self.trial.booth.is_valid(self.line)
            && self.to_beat.is_none_or(|score| self.trial.booth.score < score)
        {
            self.finish(state);
        }
    }

    /// No plan that begins as the trial state has a lower score: each other color that is still counted needs a change.
    fn least_score(&self) -> Score {
        let State { booth, color_counts, .. } = &self.trial;
        let is_needed = |&(color, &cars): &(usize, &u32)| {
            cars > 0 && booth.color.is_some_and(|own| own.index() != color)
        };
        let changes = color_counts.iter().enumerate().filter(is_needed).count() as u64;
        Score { cost: booth.score.cost + changes * self.line.cheapest_change, ..booth.score }
    }

    /// The trial state's key. Only a proof's says all about it.
    fn key(&self) -> Key {
        let State { lanes, booth, used, hash, .. } = &self.trial;
        let mut description = Vec::new();
        if self.style.tells_lanes_apart {
            lanes.describe(&self.line.layout, &mut description);
        }
        if self.style.branching == Branching::Complete {
            booth.counters.describe(self.line, &mut description);
            description.extend(booth.run_key(self.line).iter().chain(used));
            return (*hash, description);
        }
        // A greedy run has ended, so where all runs cost the same, its color no longer matters.
        let has_run_ended =
            self.style.branching == Branching::Greedy && self.line.has_uniform_costs();
        let run = (!has_run_ended).then(|| booth.run_key(self.line));
        (hash ^ FixedState::default().hash_one((run, description)), Vec::new())
    }
}
