//! The keys of a config on paint shop days.

use paintshop_solver::{Method, RpmtsSettings, ScatterSettings, Settings};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Instances {
    pub(crate) cars: Vec<usize>,
    pub(crate) colors: Vec<usize>,
    /// How many are generated for each number of cars and colors.
    pub(crate) count: u32,
    /// Relative to the config.
    pub(crate) files: Vec<String>,
    pub(crate) coat: Coat,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Coat {
    #[default]
    Base,
    Filler,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Parameters {
    penalty: Penalty,
    #[serde(skip_serializing_if = "Option::is_none")]
    one_hot_penalty: Option<f64>,
    tenure: f64,
    cap: Cap,
    scatter: ScatterSettings,
    rpmts: RpmtsSettings,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(
    rename_all = "kebab-case",
    expecting = "the penalty must be \"maintain-color\" or a number"
)]
enum Penalty {
    MaintainColor,
    #[serde(untagged)]
    Fixed(f64),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", expecting = "the cap must be \"variables\" or a whole number")]
enum Cap {
    Variables,
    #[serde(untagged)]
    Fixed(u64),
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            penalty: Penalty::MaintainColor,
            one_hot_penalty: None,
            tenure: 0.1,
            cap: Cap::Variables,
            scatter: ScatterSettings::default(),
            rpmts: RpmtsSettings::default(),
        }
    }
}

impl Parameters {
    pub(crate) fn settings(&self, method: Method, seed: u64, threads: usize) -> Settings {
        let mut settings = Settings::default();
        (settings.method, settings.seed, settings.threads) = (method, seed, Some(threads));
        settings.penalty =
            if let Penalty::Fixed(weight) = self.penalty { Some(weight) } else { None };
        settings.one_hot_penalty = self.one_hot_penalty;
        settings.cap = if let Cap::Fixed(moves) = self.cap { Some(moves) } else { None };
        settings.tenure = Some(self.tenure);
        settings.scatter = self.scatter.clone();
        settings.rpmts = self.rpmts.clone();
        settings
    }
}

impl Default for Instances {
    fn default() -> Self {
        Self { cars: Vec::new(), colors: Vec::new(), count: 1, files: Vec::new(), coat: Coat::Base }
    }
}
