//! The studies of a config on permutation or sequencing problems, and its named variants of their methods.

use std::collections::BTreeMap;
use std::fmt::Display;

use anyhow::{anyhow, ensure};
use permutation_qubo::{Encoding, Method, Settings, Tuner};
use serde::{Deserialize, Serialize};

use super::Seconds;

/// The kind of problem that a config's studies solve.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ProblemKind {
    #[default]
    Permutation,
    CarSequencing,
}

/// Some methods on some files: one panel of each figure.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Study {
    pub(crate) name: String,
    pub(crate) files: Vec<String>,
    /// Methods of the catalog, or variants.
    pub(crate) methods: Vec<String>,
    pub(crate) seconds: Option<Seconds>,
    /// For whatever a variant leaves open.
    #[serde(default)]
    settings: Variant,
}

impl Study {
    pub(crate) fn variant(&self, name: &str, variants: &BTreeMap<String, Variant>) -> Variant {
        let plain = || Variant { method: Some(name.into()), ..Variant::default() };
        variants.get(name).cloned().unwrap_or_else(plain).or(self.settings.clone())
    }
}

/// Settings by the names of the command line; one that is left out has its default.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Variant {
    method: Option<String>,
    penalty: Option<Penalty>,
    encoding: Option<String>,
    temperature: Option<f64>,
    cluster_size: Option<usize>,
    scaling: Option<bool>,
    tuner: Option<String>,
    trials: Option<usize>,
    refine: Option<bool>,
    cluster_solver: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    recolor: Option<bool>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "the penalty must be a rule's name or a number")]
enum Penalty {
    Rule(String),
    Number(f64),
}

impl Variant {
    /// Every setting spelled out, for a record.
    pub(crate) fn spelled_out(&self, settings: &Settings) -> Self {
        let cluster_solver = settings.cluster_solver.to_string();
        Self {
            method: Some(settings.method.to_string()),
            penalty: settings.penalty.map(|weight| Penalty::Rule(weight.to_string())),
            encoding: Some(settings.encoding.to_string()),
            temperature: Some(settings.temperature),
            cluster_size: Some(settings.cluster_size),
            scaling: Some(settings.scaling),
            tuner: Some(settings.tuner.to_string()),
            trials: Some(settings.trials),
            refine: Some(settings.refine),
            cluster_solver: self.cluster_solver.clone().or(Some(cluster_solver)),
            recolor: None,
        }
    }

    /// Whether no QUBO of the hybrid framework is solved, which shows what solving them gains.
    pub(crate) fn is_control(&self) -> bool {
        self.cluster_solver.as_deref() == Some("none")
    }

    pub(crate) fn sequencing(&self) -> anyhow::Result<car_sequencing::Settings> {
        let known = Self { method: self.method.clone(), recolor: self.recolor, ..Self::default() };
        ensure!(known == *self, "car sequencing has only the settings method and recolor");
        let mut settings = car_sequencing::Settings::default();
        choose(&mut settings.method, "method", &self.method, car_sequencing::Method::ALL)?;
        settings.recolor = self.recolor.unwrap_or(settings.recolor);
        Ok(settings)
    }

    pub(crate) fn permutation(&self) -> anyhow::Result<Settings> {
        ensure!(self.recolor.is_none(), "recolor is for problem = \"car-sequencing\"");
        let mut settings = Settings::default();
        choose(&mut settings.method, "method", &self.method, Method::ALL)?;
        choose(&mut settings.encoding, "encoding", &self.encoding, Encoding::ALL)?;
        choose(&mut settings.tuner, "tuner", &self.tuner, Tuner::ALL)?;
        if !self.is_control() {
            let all = qubo_solver::Method::ALL;
            choose(&mut settings.cluster_solver, "cluster solver", &self.cluster_solver, all)?;
        }
        settings.penalty = match &self.penalty {
            None => None,
            Some(Penalty::Rule(name)) => Some(name.parse()?),
            Some(Penalty::Number(number)) => Some(number.to_string().parse()?),
        };
        settings.temperature = self.temperature.unwrap_or(settings.temperature);
        settings.cluster_size = self.cluster_size.unwrap_or(settings.cluster_size);
        settings.scaling = self.scaling.unwrap_or(settings.scaling);
        settings.trials = self.trials.unwrap_or(settings.trials);
        settings.refine = self.refine.unwrap_or(settings.refine);
        Ok(settings)
    }

    fn or(self, other: Self) -> Self {
        Self {
            method: self.method.or(other.method),
            penalty: self.penalty.or(other.penalty),
            encoding: self.encoding.or(other.encoding),
            temperature: self.temperature.or(other.temperature),
            cluster_size: self.cluster_size.or(other.cluster_size),
            scaling: self.scaling.or(other.scaling),
            tuner: self.tuner.or(other.tuner),
            trials: self.trials.or(other.trials),
            refine: self.refine.or(other.refine),
            cluster_solver: self.cluster_solver.or(other.cluster_solver),
            recolor: self.recolor.or(other.recolor),
        }
    }
}

/// Sets `setting` to the one of `all` that has this `name`, if a name is given.
fn choose<T: Display + Copy>(
    setting: &mut T,
    kind: &str,
    name: &Option<String>,
    all: &[T],
) -> anyhow::Result<()> {
    if let Some(name) = name {
        *setting = user_files::internal::named(kind, name, all.iter().copied())
            .map_err(|cause| anyhow!(cause))?;
    }
    Ok(())
}
