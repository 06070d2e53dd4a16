//! A config file, and the protocol that one of its profiles gives.

mod paint;
mod profile;
mod seconds;
mod study;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use paintshop_solver::Method;
use serde::{Deserialize, Serialize};
use user_files::internal::document::read_toml;
use user_files::internal::{named, unknown_name};

use self::paint::Instances;
pub(crate) use self::paint::{Coat, Parameters};
use self::profile::Profile;
pub(crate) use self::seconds::Seconds;
pub(crate) use self::study::{ProblemKind, Study, Variant};

/// The most runs that a grid may have.
const MAX_RUNS: f64 = 1e6;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Config {
    #[serde(default = "one")]
    version: u32,
    title: Option<String>,
    /// The paper's numbers for the figures of improvement and of mean switches.
    figures: Option<[u32; 2]>,
    #[serde(default)]
    methods: Vec<String>,
    #[serde(default = "one")]
    seeds: u32,
    seconds: Seconds,
    /// Each run is made once with each of these budgets, in moves evaluated.
    #[serde(default)]
    moves: Vec<u64>,
    pub(crate) threads: Option<usize>,
    instances: Option<Instances>,
    parameters: Option<Parameters>,
    problem: Option<ProblemKind>,
    /// A config with studies is on that problem, and has none of the paint shop's keys.
    #[serde(default)]
    studies: Vec<Study>,
    #[serde(default)]
    variants: BTreeMap<String, Variant>,
    #[serde(default)]
    profiles: BTreeMap<String, Profile>,
    #[serde(default)]
    pub(crate) slurm: Slurm,
}

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Slurm {
    pub(crate) partition: Option<String>,
    pub(crate) account: Option<String>,
    pub(crate) cores: usize,
    /// Runs are packed into tasks of about this many seconds.
    pub(crate) task_seconds: f64,
    /// The most tasks in an array, where a site allows a user fewer than its array size.
    pub(crate) max_tasks: usize,
}

impl Default for Slurm {
    fn default() -> Self {
        Self {
            partition: None,
            account: None,
            cores: 1,
            task_seconds: 600.0,
            max_tasks: usize::MAX,
        }
    }
}

/// Everything that decides an experiment's results, but for the content of its instance files.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Protocol {
    pub(crate) methods: Vec<String>,
    pub(crate) instances: Instances,
    pub(crate) seeds: u32,
    pub(crate) seconds: Seconds,
    pub(crate) time_scale: f64,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) moves: Vec<u64>,
    /// Whether a run ends at a proven lower bound, after which its result cannot change.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) stop_at_bound: bool,
    pub(crate) threads: usize,
    pub(crate) parameters: Parameters,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) problem: Option<ProblemKind>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) studies: Vec<Study>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) variants: BTreeMap<String, Variant>,
}

/// A protocol, with what its report calls it and where its files are.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Setup {
    pub(crate) title: String,
    pub(crate) figures: Option<[u32; 2]>,
    pub(crate) profile: String,
    /// How the profile falls short of the config's protocol, if it does.
    pub(crate) shortened: Option<String>,
    pub(crate) protocol: Protocol,
    pub(crate) folder: PathBuf,
}

impl Config {
    pub(crate) fn read(path: &Path) -> anyhow::Result<Self> {
        let config: Self = read_toml(path)?;
        config.validate().with_context(|| path.display().to_string())?;
        Ok(config)
    }

    fn validate(&self) -> anyhow::Result<()> {
        let version = self.version;
        ensure!(version == 1, "this is config version {version}, and this release reads version 1");
        if self.studies.is_empty() { self.validate_days() } else { self.validate_studies() }?;
        for (name, profile) in &self.profiles {
            self.validate_profile(profile).with_context(|| format!("profiles.{name}"))?;
        }
        self.validate_profile(&Profile::default())?;
        let Slurm { cores, task_seconds, max_tasks, .. } = self.slurm;
        let are_positive = cores > 0 && task_seconds > 0.0 && max_tasks > 0;
        ensure!(are_positive, "slurm: cores, task_seconds and max_tasks must be above 0");
        Ok(())
    }

    fn validate_profile(&self, profile: &Profile) -> anyhow::Result<()> {
        let Instances { cars, colors, files, count, .. } = &self.instances();
        let count = profile.instances.unwrap_or(*count);
        let seeds = profile.seeds.unwrap_or(self.seeds);
        ensure!(count > 0 && seeds > 0, "there must be at least one instance and one seed");
        let scale = profile.time_scale.unwrap_or(1.0);
        ensure!(scale > 0.0 && scale <= 1e3, "time_scale must be above 0 and at most 1000");
        for (key, kept, all) in [("cars", &profile.cars, cars), ("colors", &profile.colors, colors)]
        {
            let Some(kept) = kept else { continue };
            no_repeat(key, kept)?;
            let is_subset = !kept.is_empty() && kept.iter().all(|size| all.contains(size));
            ensure!(is_subset, "{key} must be some of instances.{key}, which are {all:?}");
        }
        if let Some(kept) = &profile.files {
            let is_in_a_study = |file| self.studies.iter().any(|study| study.files.contains(file));
            let is_subset = !kept.is_empty() && kept.iter().all(is_in_a_study);
            ensure!(is_subset, "files must be some of the studies' files");
        }
        let is_on_days = self.studies.is_empty();
        ensure!(is_on_days || !profile.stop_at_bound, "stop_at_bound is for paint shop days");

        let days = (cars.len() * colors.len()) as f64 * f64::from(count) + files.len() as f64;
        let of_days = days * (self.methods.len() * self.moves.len().max(1)) as f64;
        let of_studies = self.studies.iter().map(|study| study.files.len() * study.methods.len());
        let runs = (of_days + of_studies.sum::<usize>() as f64) * f64::from(seeds);
        ensure!(runs <= MAX_RUNS, "the grid has {runs} runs, and the limit is {MAX_RUNS}");
        Ok(())
    }

    fn validate_days(&self) -> anyhow::Result<()> {
        for name in &self.methods {
            let method = named("method", name, Method::all())
                .map_err(|cause| anyhow!("methods: {cause}"))?;
            ensure!(
                self.moves.is_empty() || !matches!(method, Method::Auto | Method::Exact),
                "moves: only the paper's methods count them, so remove {name} from methods"
            );
        }
        let Instances { cars, colors, files, .. } = &self.instances();
        ensure!(self.variants.is_empty(), "variants: only a config with studies has them");
        ensure!(self.problem.is_none(), "problem: only a config with studies has one");
        ensure!(!self.methods.is_empty(), "methods: name at least one");
        let is_paired = cars.is_empty() == colors.is_empty();
        ensure!(is_paired, "instances: generating them needs both cars and colors");
        ensure!(!cars.is_empty() || !files.is_empty(), "instances: give cars and colors, or files");
        ensure!(!self.moves.contains(&0), "moves: a budget must be above 0");
        no_repeat("moves", &self.moves)?;
        no_repeat("methods", &self.methods)?;
        no_repeat("instances.cars", cars)?;
        no_repeat("instances.colors", colors)?;
        no_repeat("instances.files", files)
    }

    fn validate_studies(&self) -> anyhow::Result<()> {
        ensure!(
            self.methods.is_empty() && self.instances.is_none() && self.parameters.is_none(),
            "studies name their own methods and files, so remove methods, instances and parameters"
        );
        ensure!(self.moves.is_empty(), "moves: only the paint shop's methods count them");
        no_repeat("studies", &self.studies.iter().map(|study| &study.name).collect::<Vec<_>>())?;
        for study @ Study { name, files, methods, .. } in &self.studies {
            let place = format!("study {name:?}");
            let is_filled = !files.is_empty() && !methods.is_empty();
            ensure!(is_filled, "{place}: name at least one file and one method");
            no_repeat(&place, files)?;
            no_repeat(&place, methods)?;
            for method in methods {
                let variant = study.variant(method, &self.variants);
                let checked = match self.problem.unwrap_or_default() {
                    ProblemKind::Permutation => variant.permutation().map(drop),
                    ProblemKind::CarSequencing => variant.sequencing().map(drop),
                };
                checked.with_context(|| format!("{place}, {method}"))?;
            }
        }
        Ok(())
    }

    /// Where there are studies, an instance is one file of each.
    fn instances(&self) -> Instances {
        let count = self.studies.iter().map(|study| study.files.len() as u32).max().unwrap_or(1);
        self.instances.clone().unwrap_or(Instances { count, ..Instances::default() })
    }

    /// The protocol under a profile: by default `quick`, or the whole protocol if there is no such profile.
    pub(crate) fn setup(
        &self,
        path: &Path,
        profile: Option<&str>,
        threads: usize,
    ) -> anyhow::Result<Setup> {
        let name =
            profile.unwrap_or(if self.profiles.contains_key("quick") { "quick" } else { "paper" });
        let known: Vec<&str> = self.profiles.keys().map(String::as_str).chain(["paper"]).collect();
        let profile = self.profiles.get(name).cloned().or((name == "paper").then(Profile::default));
        let profile = profile.with_context(|| {
            format!("{}: {}", path.display(), unknown_name("profile", name, &known))
        })?;
        let whole = self.instances();
        let studies = profile.select_studies(&self.studies);
        let mut methods = self.methods.clone();
        for name in studies.iter().flat_map(|study| &study.methods) {
            if !methods.contains(name) {
                methods.push(name.clone());
            }
        }
        let file_name = path.file_stem().unwrap_or_default().to_string_lossy();
        let protocol = Protocol {
            methods,
            problem: self.problem,
            studies,
            variants: self.variants.clone(),
            instances: profile.select(&whole),
            seeds: profile.seeds.unwrap_or(self.seeds),
            seconds: self.seconds.clone(),
            time_scale: profile.time_scale.unwrap_or(1.0),
            moves: self.moves.clone(),
            stop_at_bound: profile.stop_at_bound,
            threads,
            parameters: self.parameters.clone().unwrap_or_default(),
        };
        Ok(Setup {
            title: self.title.clone().unwrap_or(file_name.into()),
            figures: self.figures,
            profile: name.into(),
            shortened: profile.reductions(&whole, &self.studies, self.seeds),
            protocol,
            folder: std::path::absolute(path)?.with_file_name(""),
        })
    }
}

fn one() -> u32 {
    1
}

fn no_repeat<T: Ord + std::fmt::Debug>(key: &str, values: &[T]) -> anyhow::Result<()> {
    let mut seen = BTreeSet::new();
    values.iter().try_for_each(|value| {
        ensure!(seen.insert(value), "{key}: {value:?} appears twice");
        Ok(())
    })
}
