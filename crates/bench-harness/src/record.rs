//! The stored result of one run. Later releases must read these fields, so only add to them.

use qubo_core::{Status, Stop};
use serde::{Deserialize, Serialize};

pub(crate) const VERSION: u32 = 1;

/// What makes a run the same run: the instance's name, the method and the seed.
pub(crate) type Key = (String, String, u64);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) version: u32,
    pub(crate) instance: InstanceFacts,
    pub(crate) method: String,
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    /// How many runs went on at once.
    pub(crate) jobs: usize,
    pub(crate) time_limit: f64,
    #[serde(flatten)]
    pub(crate) result: RunResult,
    /// The best valid value against time, as (seconds, value).
    pub(crate) trace: Vec<(f64, f64)>,
    pub(crate) commit: String,
    pub(crate) machine: String,
    pub(crate) experiment: Experiment,
}

/// What a run found: `switches` on a paint shop day, and otherwise an `objective`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct RunResult {
    pub(crate) settings: serde_json::Value,
    pub(crate) valid: bool,
    pub(crate) switches: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) objective: Option<f64>,
    /// The parts of a car sequence's objective.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) criteria: Option<serde_json::Value>,
    pub(crate) lower_bound: Option<f64>,
    pub(crate) status: String,
    pub(crate) stop: String,
    pub(crate) elapsed_seconds: f64,
    pub(crate) iterations: u64,
    /// The moves evaluated, by a method that counts them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) moves: Option<u64>,
}

impl RunResult {
    /// The fields that every problem has. The runner sets the time.
    pub(crate) fn new(
        settings: serde_json::Value,
        status: Status,
        stop: Stop,
        iterations: u64,
    ) -> Self {
        let valid = status != Status::NoValidSolution;
        let [status, stop] = [status.to_string(), stop.to_string()];
        Self { settings, valid, status, stop, iterations, ..Self::default() }
    }
}

impl Record {
    /// What was minimized, if the run was valid.
    pub(crate) fn value(&self) -> Option<f64> {
        self.result.objective.or(self.result.switches.map(|switches| switches as f64))
    }

    /// In percent: the switches saved against Maintain Color, or the gap to the best known value.
    pub(crate) fn relative(&self) -> Option<f64> {
        let InstanceFacts { maintain_color, best_known, .. } = self.instance;
        let value = self.value()?;
        let saved = maintain_color.map(|greedy| (greedy as f64 - value) / (greedy as f64).max(1.0));
        saved.or(best_known.map(|best| (value - best) / best)).map(|share| 100.0 * share)
    }

    /// What methods are compared by: the switches, or else the gap, since objectives differ in scale.
    pub(crate) fn score(&self) -> Option<f64> {
        if self.result.objective.is_some() { self.relative() } else { self.value() }
    }

    pub(crate) fn key(&self) -> Key {
        (self.instance.name.clone(), self.method.clone(), self.seed)
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct InstanceFacts {
    pub(crate) name: String,
    /// The panel of a figure that it belongs in, and its place along that panel's axis.
    pub(crate) panel: String,
    pub(crate) size: String,
    /// A paint shop day has cars and colors; a study's problem has items.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(crate) cars: usize,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(crate) colors: usize,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(crate) items: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) best_known: Option<f64>,
    /// The switches of Maintain Color; none if the instance has rules.
    pub(crate) maintain_color: Option<u64>,
    /// The run's budget in moves evaluated, if it had one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) move_limit: Option<u64>,
}

impl InstanceFacts {
    /// The panel of the instances that come from files.
    pub(crate) const FILES: &str = "files";

    /// The same instance under a budget in moves. Its size then gets a panel, whose axis is the budget.
    pub(crate) fn with_move_limit(&self, moves: u64) -> Self {
        let Self { name, panel, size, .. } = self;
        let name = format!("{name}, {moves} moves");
        let panel =
            if panel == Self::FILES { size.clone() } else { format!("{size} cars, {panel}") };
        let size = format!("{:e}", moves as f64);
        Self { name, panel, size, move_limit: Some(moves), ..self.clone() }
    }
}

/// The experiment that a record belongs to. Each record has it, so a report needs nothing else.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Experiment {
    pub(crate) title: String,
    pub(crate) figures: Option<[u32; 2]>,
    pub(crate) profile: String,
    pub(crate) shortened: Option<String>,
    pub(crate) methods: Vec<String>,
    /// Each study, with its methods.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) studies: Vec<(String, Vec<String>)>,
    pub(crate) runs: usize,
    /// A hash of the protocol and the instances.
    pub(crate) fingerprint: String,
}

impl Experiment {
    /// The line that the screen and every figure carry.
    pub(crate) fn profile_line(&self) -> String {
        match &self.shortened {
            Some(cuts) => format!("Profile {}, a shortened protocol: {cuts}", self.profile),
            None => format!("Profile {}, the whole protocol", self.profile),
        }
    }
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}
