//! The whole search on one line.

use std::time::Duration;

use paintshop_model::internal::{as_planned, at_the_booth, without_buffer};
use paintshop_model::{Cost, Instance, Plan, PlanError};
use search_core::internal::{Heuristic, Portfolio, SharedState, Task};
use search_core::{Budget, Outcome, Stop, stream};

use crate::beam::{Pass, Style, work_per_iteration};
use crate::booth::Score;
use crate::heuristics::{BeamSearch, Bounding, SHORT_LINE};
use crate::line::Line;
use crate::plans;
use crate::rule_of_thumb::rule_of_thumb;
use crate::search_state::{Report, SearchState};
use crate::supply::{Kinds, Supply};

/// The work of a solve without limits. One iteration tries about as many bodies as the line has cars.
const DEFAULT_ITERATIONS: f64 = 30_000.0;
/// The work of a narrow pass. It takes more if the least width needs more.
const NARROW_ITERATIONS: u64 = 40;
/// A line of so many cars or fewer gets this share of the budget for a complete search.
const MAX_CARS_TO_PROVE: usize = 40;
const PROOF_SHARE: f64 = 0.4;
/// The trades' shares: of the whole budget before the first pass, of each round, and of the rest after the last round.
const FIRST_TRADES_SHARE: f64 = 0.05;
const ROUND_TRADES_SHARE: f64 = 0.2;
const LAST_TRADES_SHARE: f64 = 0.05;
/// With a very small buffer or a very long line, the narrow pass with trades loses to trades and then a pass. The trader then
/// gets this share of the rest at once, unless orders have limits, which leave it little to gain.
const LONG_TRADES_SHARE: f64 = 0.6;
/// If more bodies than this can leave next, a pass is slow. The rule of thumb then gives a first plan, in this share of the time.
const LARGE_REACH: usize = 100;
const RULE_OF_THUMB_SHARE: f64 = 0.05;
/// After the first narrow pass, another starts only while less than this share of the budget is gone.
const NARROW_PASSES_SHARE: f64 = 0.35;
/// There are n rounds if 4ⁿ narrow passes fit this share of the budget.
const FIRST_ROUND_MARGIN: f64 = 0.4;
/// A short line has so many rounds of equal length.
const EQUAL_ROUNDS: u32 = 12;
/// One unit of work takes about so many nanoseconds, and one more for each place of the buffer.
const NANOSECONDS_PER_WORK: f64 = 40.0;
/// The time that is kept back for each car, to polish and check the plan.
const RESERVE_PER_CAR: Duration = Duration::from_nanos(700);

/// Solves a day without a buffer.
pub type Trader<'a> = &'a (dyn Fn(TradeRequest) -> Option<Plan> + Sync);

/// What a [`Trader`] is asked.
pub struct TradeRequest<'a> {
    /// A line without a buffer.
    pub day: &'a Instance,
    /// When to stop. It limits only the time, since the trader's iterations are not ours.
    pub budget: &'a Budget,
    /// The share of the trader's default work that is done if the budget has no limit.
    pub effort: f64,
    /// The seed of every random choice.
    pub seed: u64,
}

/// A search on one line that has a buffer.
pub struct Search<'a> {
    /// The line.
    pub instance: &'a Instance,
    /// When to stop.
    pub budget: &'a Budget,
    /// The share of the default work that is done if the budget has no limit.
    pub effort: f64,
    /// The seed of every random choice.
    pub seed: u64,
    /// A plan of the line to start from.
    pub start: Option<Plan>,
    /// Finds trades for a fixed order of the bodies.
    pub trader: Trader<'a>,
    /// Told of progress.
    pub report: Report<'a>,
}

/// What a [`Search`] has found.
pub struct SearchResult {
    /// The best plan.
    pub plan: Option<Plan>,
    /// No plan that is as punctual costs less.
    pub lower_bound: Option<Cost>,
    /// Whether it is proved that no plan is less late.
    pub is_least_late: bool,
    /// Whether it is proved that there is no plan.
    pub is_impossible: bool,
}

impl Search<'_> {
    /// A first plan, a proof for a tiny day, and then ever wider passes, each followed by trades. An error is a bug.
    pub fn run(&self) -> Result<Outcome<SearchResult>, String> {
        let buffer = self.instance.buffer().ok_or("the day has no buffer")?;
        let at_booth = &at_the_booth(self.instance).map_err(|error| error.to_string())?;
        let line = &Line::new(self.instance, buffer, at_booth);
        let budget = &self
            .budget
            .clone()
            .or_iterations((self.effort * DEFAULT_ITERATIONS) as u64)
            .reserving(RESERVE_PER_CAR * line.cars as u32);
        let mut best = SearchState::new(line, self.report);
        best.offer(self.instance.given().into_iter().chain(&self.start).cloned().collect());
        let mut driver = Driver { search: self, best, budget, spent: 0 };
        let has_one_plan = line.layout.reach == 1 && driver.best.kinds.is_none();
        if (line.cars <= MAX_CARS_TO_PROVE || has_one_plan) && !driver.is_over() {
            driver.narrow_pass(BeamSearch::PLAIN, 1.0);
            driver.prove();
        }
        driver.trade(None, FIRST_TRADES_SHARE);
        if line.layout.reach > LARGE_REACH && !driver.is_over() {
            let by_thumb = rule_of_thumb(self.instance, &budget.part(RULE_OF_THUMB_SHARE, None));
            driver.best.offer(Vec::from_iter(by_thumb.and_then(|own| own.plan)));
        }
        let (searches, pass_share) = driver.try_each_search();
        if !searches[0].trades() && line.limits_end == 0 {
            driver.trade(driver.best.plan.clone(), LONG_TRADES_SHARE);
        }
        let mut outcome = driver.run_portfolio(&searches, pass_share);
        driver.trade(driver.best.plan.clone(), 1.0);
        outcome.iterations = driver.spent;
        if budget.interrupt().is_raised() {
            outcome.stop = Stop::Interrupted;
        }

        let mut best = driver.best;
        if let Some(fault) = best.fault.take() {
            return Err(fault);
        }
        polish(&mut best);
        let (lower_bound, is_least_late) = (best.lower_bound(), best.is_least_late());
        let is_impossible = best.is_proved && best.plan.is_none();
        Ok(outcome.map(|()| SearchResult {
            plan: best.plan,
            lower_bound,
            is_least_late,
            is_impossible,
        }))
    }

    /// Keeps the schedule of a `plan`, or else the list's order, and lets the trader choose the orders anew. Returns the iterations that it counts as.
    fn trade(&self, best: &mut SearchState, plan: Option<Plan>, budget: &Budget, seed: u64) -> u64 {
        if best.kinds.is_none() {
            return 0;
        }
        let iterations = budget.iterations().unwrap_or(0);
        let budget = &budget.part(1.0, None).without_target();
        let effort = iterations as f64 / DEFAULT_ITERATIONS;
        let sources_for = |day: Instance| {
            let traded = (self.trader)(TradeRequest { day: &day, budget, effort, seed })?;
            Some(traded.moves()?.sources().to_vec())
        };
        let traded = match plan.as_ref().filter(|&plan| Some(plan) != self.instance.given()) {
            None => without_buffer(self.instance)
                .ok()
                .and_then(sources_for)
                .map(|sources| Plan::from_sources(self.instance, sources)),
            Some(plan) => {
                as_planned(self.instance, plan).ok().and_then(sources_for).map(|places| {
                    let (schedule, sources) = plans::parts(plan);
                    Plan::from_schedule(
                        self.instance,
                        schedule.clone(),
                        places.into_iter().map(|place| sources[place]).collect(),
                    )
                })
            }
        };
        // What counts as history under a plant's own rule can differ for the new list. No other rule may refuse the plan.
        debug_assert!(
            matches!(traded, None | Some(Ok(_) | Err(PlanError::CarRule { .. }))),
            "{traded:?}"
        );
        best.offer(Vec::from_iter(traded.and_then(Result::ok)));
        iterations
    }
}

/// A search while it runs.
struct Driver<'a> {
    search: &'a Search<'a>,
    best: SearchState<'a>,
    budget: &'a Budget,
    /// The iterations so far.
    spent: u64,
}

impl Driver<'_> {
    fn is_over(&self) -> bool {
        self.best.finished().is_some()
            || self.budget.exhausted(self.spent, self.best.objective()).is_some()
    }

    /// One narrow pass, which may take this `share` of the time that is left. Returns the score of its plan.
    fn narrow_pass(&mut self, search: BeamSearch, share: f64) -> Option<Score> {
        let budget = &self.budget.part(share, Some(NARROW_ITERATIONS));
        let random = &mut stream(self.search.seed, u64::MAX);
        let found = search.run(&self.best, Task { budget, random, last: None });
        self.spent += found.iterations;
        let score = found.best.as_ref().map(Score::of);
        self.best.offer(Vec::from_iter(found.best));
        score
    }

    /// Gives each kind of pass a narrow run, so that there is a plan early. Returns them with the best first, and the
    /// largest share of the budget that one took.
    fn try_each_search(&mut self) -> (Vec<BeamSearch>, f64) {
        let mut longest = 0.0f64;
        let mut scored = Vec::new();
        for search in BeamSearch::all(&self.best) {
            let started = self.budget.progress(self.spent);
            let is_only_source =
                scored.is_empty() && (self.best.kinds.is_none() || self.best.plan.is_none());
            let share = if is_only_source { 1.0 } else { NARROW_PASSES_SHARE };
            let has_time = scored.is_empty() || started < NARROW_PASSES_SHARE;
            let score = if has_time && search.is_greedy() && !self.is_over() {
                self.narrow_pass(search, share)
            } else {
                None
            };
            longest = longest.max(self.budget.progress(self.spent) - started);
            scored.push((search, score));
        }
        scored.sort_by_key(|&(_, score)| (score.is_none(), score));
        (scored.into_iter().map(|(search, _)| search).collect(), longest)
    }

    /// Rounds of passes, each followed by trades. On a long line a wide beam is what counts, so the best heuristic gets ever
    /// longer rounds. On a short one the beam is soon wide enough, and variety counts.
    fn run_portfolio(&mut self, searches: &[BeamSearch], pass_share: f64) -> Outcome<()> {
        let (search, line) = (self.search, self.best.line);
        let share = if self.best.kinds.is_some() { 1.0 - LAST_TRADES_SHARE } else { 1.0 };
        let budget = &self.budget.part_of_rest(share, self.spent);
        let heuristics =
            Vec::from_iter(searches.iter().map(|search| search as &dyn Heuristic<SearchState>));
        let per_second = 1e9
            / (NANOSECONDS_PER_WORK + line.layout.places as f64)
            / work_per_iteration(line) as f64;
        let mut portfolio =
            Portfolio::new(&self.best, &heuristics, budget, search.seed, per_second);
        portfolio.bounding = Some(&Bounding);
        // Each round is four times as long as the last, and the first must leave each of its passes time to finish.
        let affordable = (FIRST_ROUND_MARGIN / pass_share.max(1e-9)).log(4.0) as u32;
        let is_short = line.cars <= SHORT_LINE;
        portfolio.rounds_left =
            if is_short { EQUAL_ROUNDS } else { affordable.clamp(1, portfolio.rounds_left) };

        let outcome = portfolio.run(&mut self.best, |portfolio, best| {
            let share =
                if is_short { 1.0 / f64::from(portfolio.rounds_left) } else { portfolio.share() };
            if is_short {
                let workers = heuristics.len().next_multiple_of(portfolio.workers);
                portfolio.run_together(best, workers, &portfolio.part(share));
            } else {
                portfolio.run_one_by_one(best);
            }
            if portfolio.stop(best).is_none() {
                let (budget, seed) = (
                    &portfolio.part(ROUND_TRADES_SHARE * share),
                    search.seed.wrapping_add(portfolio.tasks),
                );
                portfolio.iterations += search.trade(best, best.plan.clone(), budget, seed);
            }
        });
        self.spent += outcome.iterations;
        outcome
    }

    /// Tries every plan that could beat the best one.
    fn prove(&mut self) {
        let (best, line) = (&self.best, self.best.line);
        let own_orders = Vec::from_iter(0..line.cars as u32);
        let kinds = best.kinds.is_some().then(|| Kinds::new(line, true));
        let pass = Pass {
            line,
            supply: kinds.as_ref().map_or(Supply::Assigned(&own_orders), Supply::Traded),
            style: Style::PROOF,
            prices: vec![1.0; line.cars],
            expected_cost: 0.0,
            to_beat: best.plan.as_ref().map(Score::of),
        };
        let passed = pass.run(
            &self.budget.part_of_rest(PROOF_SHARE, self.spent),
            &mut stream(self.search.seed, 0),
        );
        let plan = passed.best.and_then(|(releases, score)| best.checked(&releases, score));
        self.spent += passed.iterations;
        self.best.is_proved = passed.is_finished;
        self.best.offer(Vec::from_iter(plan));
    }

    /// Gives the trader this `share` of what is left of the budget, for the schedule of a `plan` or else for the list.
    fn trade(&mut self, plan: Option<Plan>, share: f64) {
        if !self.is_over() {
            let budget = &self.budget.part_of_rest(share, self.spent);
            self.spent += self.search.trade(&mut self.best, plan, budget, self.search.seed);
        }
    }
}

/// Takes back the trades that gain nothing.
fn polish(best: &mut SearchState) {
    if let (Some(kinds), Some(plan)) = (&best.kinds, &best.plan)
        && let Ok(polished) = plans::with_fewer_trades(best.line, kinds, plan)
        && Score::of(&polished) <= Score::of(plan)
    {
        best.plan = Some(polished);
    }
}
