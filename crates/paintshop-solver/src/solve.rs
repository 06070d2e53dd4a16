//! The one entry point.

use std::sync::{Mutex, PoisonError};

use paintshop_model::internal::recheck;
use paintshop_model::{Cost, Instance, Plan};
use search_core::internal::on_threads;
use search_core::{Budget, Observer};

use crate::job::{Effort, Job};
use crate::tuning::Tuning;
use crate::{Progress, Settings, SolveError, Solved, conflict, lines, paper};

/// Solves `instance`, and tells `observer` the cost of better plans as they are found. [`Solve`] can
/// also take a start, and show the plans themselves.
///
/// If the budget limits neither time nor work, the method does a fixed amount of work for the
/// instance's size. Without a time limit, the result does not depend on the number of threads.
/// No search returns a plan worse than the colors in place, or other colors that are only as good.
/// Among plans of equal cost, `auto` and `exact` look for one that moves few orders.
pub fn solve(
    instance: &Instance,
    settings: &Settings,
    budget: &Budget,
    observer: Observer,
) -> Result<Solved, SolveError> {
    Solve::new(instance, settings, budget).with_observer(observer).run()
}

/// Like [`solve`], with other parameters for `auto` and `exact`.
pub fn solve_tuned(
    instance: &Instance,
    settings: &Settings,
    tuning: &Tuning,
    budget: &Budget,
) -> Result<Solved, SolveError> {
    Solve::new(instance, settings, budget).run_tuned(tuning)
}

/// A [`solve`] that can start from a plan, and report its plans and bounds as it finds them.
///
/// ```
/// use paintshop_model::Generator;
/// use paintshop_solver::{Progress, Settings, Solve};
/// use qubo_core::Budget;
///
/// let (instance, settings) = (Generator::new(100, 5).generate(1)?, Settings::default());
/// let short = Budget::start().with_iterations(100);
/// let first = Solve::new(&instance, &settings, &short).run()?.plan.ok_or("no plan")?;
///
/// let show = |progress: &Progress| {
///     println!("{:?} >= {:?}", progress.plan.as_ref().map(|plan| plan.cost()), progress.lower_bound);
/// };
/// let longer = Budget::start().with_iterations(1000);
/// let second = Solve::new(&instance, &settings, &longer).with_start(&first).on_progress(&show).run()?;
/// assert!(second.plan.is_some_and(|plan| plan.cost() <= first.cost()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use = "a solve does nothing until it is run"]
pub struct Solve<'a> {
    instance: &'a Instance,
    settings: &'a Settings,
    budget: &'a Budget,
    start: Option<&'a Plan>,
    observer: Observer<'a>,
    on_progress: Option<&'a (dyn Fn(&Progress) + Sync)>,
}

impl<'a> Solve<'a> {
    /// A solve without a start, which reports nothing.
    pub fn new(instance: &'a Instance, settings: &'a Settings, budget: &'a Budget) -> Self {
        Self { instance, settings, budget, start: None, observer: &|_| (), on_progress: None }
    }

    /// Starts from `plan`, which must keep the instance's demand and rules. The result
    /// then costs no more. Maintain Color and RPMTS do not search from it, and only have it to beat.
    pub fn with_start(self, plan: &'a Plan) -> Self {
        Self { start: Some(plan), ..self }
    }

    /// Tells `observer` the cost of better plans, as [`solve`] does.
    pub fn with_observer(self, observer: Observer<'a>) -> Self {
        Self { observer, ..self }
    }

    /// Calls `on_progress` whenever there is a cheaper plan or a higher bound. `auto` and `exact` do so at
    /// their start and between their rounds, and the other methods only at their end. Nothing is reported
    /// while a related problem is solved: one of two coats, or the day without its longest run or its windows.
    ///
    /// The calls come one at a time from the solve's threads, which wait for them. The result can be another
    /// plan of the last one's cost, which moves fewer orders.
    pub fn on_progress(self, on_progress: &'a (dyn Fn(&Progress) + Sync)) -> Self {
        Self { on_progress: Some(on_progress), ..self }
    }

    /// Solves the instance.
    pub fn run(self) -> Result<Solved, SolveError> {
        self.run_tuned(&Tuning::default())
    }

    fn run_tuned(self, tuning: &Tuning) -> Result<Solved, SolveError> {
        let Self { instance, settings, budget, start, observer, on_progress } = self;
        let start =
            start.map(|plan| recheck(instance, plan)).transpose().map_err(SolveError::Start)?;
        let progress = Mutex::new(Progress::default());
        let report = &|plan: Option<&Plan>, bound: Option<Cost>| {
            let Some(on_progress) = on_progress else { return };
            let mut progress = progress.lock().unwrap_or_else(PoisonError::into_inner);
            if progress.improve(plan, bound) {
                on_progress(&progress);
            }
        };
        let effort = Effort::Share(1.0);
        let job = Job {
            instance,
            settings,
            tuning,
            budget,
            observer,
            report,
            start: None,
            start_sources: None,
            start_schedule: None,
            effort,
        };
        let job = job.starting_from(start.as_ref());
        let one_line = if settings.method.honors_rules() { lines::solve_one } else { paper::solve };
        let solved = on_threads(settings.threads, || {
            let mut solved = match instance.lines().len() {
                2.. if on_progress.is_some() => lines::solve_watched(job, one_line)?,
                _ => lines::solve(job, one_line)?,
            };
            if let Some(reason) = &solved.impossible {
                solved.conflict = Some(conflict::find(job, reason, solved.iterations)?);
            }
            Ok::<_, SolveError>(solved)
        })??;
        report(solved.plan.as_ref(), solved.lower_bound);
        Ok(solved)
    }
}
