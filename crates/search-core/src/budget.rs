//! When a search must stop, and why it did.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Told the objective of each valid solution that improves on a task's best. Tasks run in
/// parallel, so the values need not fall from one call to the next.
pub type Observer<'a> = &'a (dyn Fn(f64) + Sync);

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// The time ran out.
    TimeLimit,
    /// The work limit was reached.
    IterationLimit,
    /// A solution reached the target value.
    Target,
    /// The caller raised the [`Interrupt`].
    Interrupted,
    /// The best solution was proved optimal.
    Optimal,
    /// The method had nothing left to do.
    Finished,
}

/// A flag that stops searches from another thread or a signal handler. Clones share the flag.
#[derive(Clone, Debug, Default)]
pub struct Interrupt {
    flag: Arc<AtomicBool>,
    parent: Option<Arc<Self>>,
}

impl Interrupt {
    /// Asks every search that holds this flag to return its best solution.
    pub fn raise(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Whether the flag was raised.
    pub fn is_raised(&self) -> bool {
        self.flag.load(Ordering::Relaxed) || self.parent.as_deref().is_some_and(Self::is_raised)
    }

    /// A flag that is raised when this one is, and can also be raised alone.
    #[must_use]
    pub(crate) fn child(&self) -> Self {
        Self { flag: Arc::default(), parent: Some(Arc::new(self.clone())) }
    }
}

/// The limits of a search; the first one reached ends it. Its clock runs from its creation, so
/// create it before the set-up that should count.
#[derive(Clone, Debug)]
pub struct Budget {
    started: Instant,
    time_limit: Option<Duration>,
    /// A moment that stops the search, but that it does not pace itself by.
    deadline: Option<Instant>,
    iterations: Option<u64>,
    target: Option<f64>,
    interrupt: Interrupt,
}

impl Budget {
    /// A budget without limits, whose clock starts now.
    pub fn start() -> Self {
        Self {
            started: Instant::now(),
            time_limit: None,
            deadline: None,
            iterations: None,
            target: None,
            interrupt: Interrupt::default(),
        }
    }

    /// Limits the wall-clock time since the start.
    #[must_use]
    pub fn with_time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Limits the work, in the search's own unit.
    #[must_use]
    pub fn with_iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Stops at a valid solution whose objective is `target` or less.
    #[must_use]
    pub fn with_target(self, target: f64) -> Self {
        Self { target: Some(target), ..self }
    }

    /// Turns the time limit into a mere backstop. A search then paces itself by its work, and so is
    /// repeatable unless the time runs out first.
    #[must_use]
    pub fn unpaced(self) -> Self {
        let deadline = self.time_limit.and_then(|limit| self.started.checked_add(limit));
        Self { time_limit: None, deadline: deadline.into_iter().chain(self.deadline).min(), ..self }
    }

    /// Drops the target, for a search whose objective is only a part of the whole.
    #[must_use]
    pub fn without_target(self) -> Self {
        Self { target: None, ..self }
    }

    /// Stops when `interrupt` is raised.
    #[must_use]
    pub fn with_interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    /// Ends `reserve` before the time limit, if there is one, for work that cannot be cut short.
    #[must_use]
    pub fn reserving(self, reserve: Duration) -> Self {
        Self { time_limit: self.time_limit.map(|limit| limit.saturating_sub(reserve)), ..self }
    }

    /// Limits the work to `iterations` if neither time nor work is limited yet.
    #[must_use]
    pub fn or_iterations(self, iterations: u64) -> Self {
        if self.time_limit.is_some() || self.iterations.is_some() {
            self
        } else {
            self.with_iterations(iterations)
        }
    }

    /// The budget of one of `tasks` parallel tasks once `spent` iterations are gone: an equal share
    /// of what is left, rounded up, and no more than `most`.
    #[must_use]
    pub fn share(&self, spent: u64, tasks: usize, most: u64) -> Self {
        let left = self.iterations.map_or(u64::MAX, |limit| limit.saturating_sub(spent));
        self.clone().with_iterations(left.div_ceil(tasks.max(1) as u64).min(most))
    }

    /// A budget whose clock starts now, for `fraction` of the time that is left and `iterations` of
    /// work, if that is given. The target and the interrupt carry over.
    #[must_use]
    pub fn part(&self, fraction: f64, iterations: Option<u64>) -> Self {
        let time_limit = self.time_left().map(|left| {
            left.min(Duration::from_secs(u32::MAX.into())).mul_f64(fraction.clamp(0.0, 1.0))
        });
        Self { started: Instant::now(), time_limit, iterations, ..self.clone() }
    }

    /// A [`part`](Self::part) for `fraction` of both the time and the work that are left, once `spent`
    /// iterations are gone.
    #[must_use]
    pub fn part_of_rest(&self, fraction: f64, spent: u64) -> Self {
        let left = self.iterations.map(|limit| limit.saturating_sub(spent));
        self.part(fraction, left.map(|left| (left as f64 * fraction).ceil() as u64))
    }

    /// How much of the budget is gone after `iterations`, from 0 to 1: the larger of the shares of
    /// its time and its work.
    pub fn progress(&self, iterations: u64) -> f64 {
        let work = self.iterations.map_or(0.0, |limit| iterations as f64 / limit as f64);
        let time = self.time_limit.map_or(0.0, |limit| self.elapsed().div_duration_f64(limit));
        // A limit of 0 gives NaN or infinity, and `min` turns both into 1.
        work.min(1.0).max(time.min(1.0))
    }

    /// The time until the limit, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.time_limit.map(|limit| limit.saturating_sub(self.elapsed()))
    }

    /// The time since the start.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The time limit, if there is one.
    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit
    }

    /// The flag that stops it.
    pub fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }

    /// The target, if there is one.
    pub fn target(&self) -> Option<f64> {
        self.target
    }

    /// The work limit, if there is one.
    pub fn iterations(&self) -> Option<u64> {
        self.iterations
    }

    /// Checks the interrupt and the clock. Inner loops call this about every millisecond or sooner.
    pub fn halted(&self) -> Option<Stop> {
        if self.interrupt.is_raised() {
            Some(Stop::Interrupted)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Some(Stop::TimeLimit)
        } else {
            self.time_limit.filter(|&limit| self.elapsed() >= limit).map(|_| Stop::TimeLimit)
        }
    }

    /// Checks the target and the work limit, given the best valid objective so far. Reads no clock.
    #[inline]
    pub fn reached(&self, iterations: u64, best: Option<f64>) -> Option<Stop> {
        if best.zip(self.target).is_some_and(|(best, target)| best <= target) {
            Some(Stop::Target)
        } else {
            self.iterations.filter(|&limit| iterations >= limit).map(|_| Stop::IterationLimit)
        }
    }

    /// Checks every limit.
    pub fn exhausted(&self, iterations: u64, best: Option<f64>) -> Option<Stop> {
        self.halted().or_else(|| self.reached(iterations, best))
    }
}

/// The iterations that fit what is left of a budget, if `per_second` of them take a second: the lesser
/// of what its time and its work allow. Without either limit it is `f64::MAX`.
pub fn affordable(budget: &Budget, per_second: f64) -> f64 {
    let by_time = budget.time_left().map(|left| left.as_secs_f64() * per_second);
    let by_work = budget.iterations().map(|limit| limit as f64);
    by_time.into_iter().chain(by_work).fold(f64::MAX, f64::min)
}
