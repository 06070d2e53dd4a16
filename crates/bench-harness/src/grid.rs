//! The instances and runs that a protocol asks for.

use std::hash::Hasher;

use anyhow::{Context, ensure};

use crate::config::Setup;
use crate::record::{Experiment, Key};
use crate::solver::{self, Case};

/// The longest that one run may be given: a month.
const MAX_SECONDS: f64 = 2_592_000.0;

#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(crate) case: &'a Case,
    pub(crate) method: &'a str,
    pub(crate) seed: u64,
}

impl Run<'_> {
    pub(crate) fn key(&self) -> Key {
        (self.case.facts.name.clone(), self.method.into(), self.seed)
    }

    /// The longest that it can take.
    pub(crate) fn seconds(&self) -> f64 {
        if self.method == self.case.instant { 0.0 } else { self.case.seconds }
    }

    /// What an error in it is about.
    pub(crate) fn describe(&self) -> String {
        format!("{} on {}", self.method, self.case.facts.name)
    }
}

pub(crate) struct Grid {
    pub(crate) setup: Setup,
    cases: Vec<Case>,
    pub(crate) experiment: Experiment,
}

impl Grid {
    /// Makes every instance and tries every method's settings, so that no fault shows hours later.
    pub(crate) fn new(setup: Setup) -> anyhow::Result<Self> {
        let cases = solver::cases(&setup)?;
        let mut hasher = fnv::FnvHasher::default();
        hasher.write(&serde_json::to_vec(&setup.protocol)?);
        for Case { content, facts, seconds, .. } in &cases {
            let cause =
                format!("a run would take {seconds} seconds, and the limit is {MAX_SECONDS}");
            ensure!(*seconds <= MAX_SECONDS, "{}: {cause}", facts.name);
            hasher.write(content);
        }
        let Setup { title, figures, profile, shortened, protocol, .. } = setup.clone();
        let runs =
            cases.iter().map(|case| case.methods.len()).sum::<usize>() * protocol.seeds as usize;
        let studies =
            protocol.studies.into_iter().map(|study| (study.name, study.methods)).collect();
        let methods = protocol.methods;
        let fingerprint = format!("{:016x}", hasher.finish());
        let experiment =
            Experiment { title, figures, profile, shortened, methods, studies, runs, fingerprint };
        let grid = Self { setup, cases, experiment };

        // Every method is tried on the first instance, and on any other that it might refuse.
        let is_trial = |run: &Run| std::ptr::eq(run.case, &grid.cases[0]) || run.case.can_refuse;
        for run in grid.runs().take_while(|run| run.seed == 1).filter(is_trial) {
            run.case.smoke_test(run.method).with_context(|| run.describe())?;
        }
        Ok(grid)
    }

    /// Seeds are outermost and methods innermost: a part of the runs already covers every size, and
    /// a spell of noise on the machine hits all methods alike.
    pub(crate) fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        let of_seed = move |seed| {
            self.cases.iter().flat_map(move |case| {
                case.methods.iter().map(move |method| Run { case, method, seed })
            })
        };
        (1..=u64::from(self.setup.protocol.seeds)).flat_map(of_seed)
    }
}
