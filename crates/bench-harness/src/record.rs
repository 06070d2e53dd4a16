//! The stored result of one run. Later releases must read these fields, so only add to them.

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
    pub(crate) settings: serde_json::Value,
    pub(crate) valid: bool,
    pub(crate) switches: Option<u64>,
    pub(crate) lower_bound: Option<f64>,
    pub(crate) status: String,
    pub(crate) stop: String,
    pub(crate) elapsed_seconds: f64,
    pub(crate) iterations: u64,
    /// The best valid value against time, as (seconds, value).
    pub(crate) trace: Vec<(f64, f64)>,
    pub(crate) commit: String,
    pub(crate) machine: String,
    pub(crate) experiment: Experiment,
}

impl Record {
    pub(crate) fn key(&self) -> Key {
        (self.instance.name.clone(), self.method.clone(), self.seed)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct InstanceFacts {
    pub(crate) name: String,
    /// The panel of a figure that it belongs in, and its place along that panel's axis.
    pub(crate) panel: String,
    pub(crate) size: String,
    pub(crate) cars: usize,
    pub(crate) colors: usize,
    /// The switches of Maintain Color; none if the instance has rules.
    pub(crate) maintain_color: Option<u64>,
}

impl InstanceFacts {
    /// The panel of the instances that come from files.
    pub(crate) const FILES: &str = "files";
}

/// The experiment that a record belongs to. Each record has it, so a report needs nothing else.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Experiment {
    pub(crate) title: String,
    pub(crate) figures: Option<[u32; 2]>,
    pub(crate) profile: String,
    pub(crate) shortened: Option<String>,
    pub(crate) methods: Vec<String>,
    pub(crate) runs: usize,
    /// A hash of the protocol and the instances.
    pub(crate) fingerprint: String,
}

impl Experiment {
    /// The line that the screen and every figure carry.
    pub(crate) fn scale(&self) -> String {
        match &self.shortened {
            Some(cuts) => format!("Profile {}, a shortened protocol: {cuts}", self.profile),
            None => format!("Profile {}, the whole protocol", self.profile),
        }
    }
}
