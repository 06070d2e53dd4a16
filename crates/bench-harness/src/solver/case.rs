//! An instance as the harness sees it.

use std::sync::OnceLock;
use std::time::Duration;

use qubo_core::{Budget, Observer};

use crate::record::{InstanceFacts, RunResult};

/// Runs the method of this name on one instance, with a seed.
pub(super) type Solve = dyn Fn(&str, u64, &Budget, Observer) -> anyhow::Result<RunResult> + Sync;

pub(crate) struct Case {
    pub(crate) solve: Box<Solve>,
    pub(crate) facts: InstanceFacts,
    pub(crate) methods: Vec<String>,
    pub(crate) seconds: f64,
    /// Bytes that differ if the instance does.
    pub(crate) content: Vec<u8>,
    /// The method that takes no time to speak of, whatever its limit.
    pub(crate) instant: &'static str,
    /// Whether a method that takes other instances may refuse this one.
    pub(crate) can_refuse: bool,
    /// If runs stop at the lower bound: that bound, once a run has needed it.
    pub(super) bound: Option<OnceLock<Option<f64>>>,
}

impl Case {
    /// Fails as a run would, but does next to no work.
    pub(crate) fn smoke_test(&self, method: &str) -> anyhow::Result<()> {
        let is_paint_day = self.facts.cars > 0;
        let budget = if is_paint_day {
            Budget::start().with_iterations(0)
        } else {
            Budget::start().with_time_limit(Duration::ZERO)
        };
        (self.solve)(method, 0, &budget, &|_| ()).map(drop)
    }

    /// The budget of one run. Finding its limits is no part of the run, so its clock starts after that.
    pub(crate) fn budget(&self, method: &str) -> anyhow::Result<Budget> {
        let time_limit = Duration::from_secs_f64(self.seconds);
        if method == self.instant {
            return Ok(Budget::start().with_time_limit(time_limit));
        }
        let iterations = self.facts.move_limit.map(|moves| self.iterations_for(method, moves));
        let bound = self.bound.as_ref().and_then(|bound| *bound.get_or_init(|| self.prove_bound()));
        let mut budget = Budget::start().with_time_limit(time_limit);
        // Under a limit on work, the time is only a backstop.
        if let Some(iterations) = iterations {
            budget = budget.with_iterations(iterations?).unpaced();
        }
        Ok(if let Some(bound) = bound { budget.with_target(bound) } else { budget })
    }

    /// The iterations in which `method` evaluates this many moves. Each of its iterations evaluates
    /// equally many, so one shows how many.
    fn iterations_for(&self, method: &str, moves: u64) -> anyhow::Result<u64> {
        let probe = (self.solve)(method, 0, &Budget::start().with_iterations(1), &|_| ())?;
        let Some(evaluated) = probe.moves else { return Ok(1) };
        Ok((moves / (evaluated / probe.iterations.max(1)).max(1)).max(1))
    }

    /// The bound that `auto` proves with its default work, which is the same on any machine.
    fn prove_bound(&self) -> Option<f64> {
        (self.solve)("auto", 0, &Budget::start(), &|_| ()).ok()?.lower_bound
    }
}
