//! A config file, and the protocol that one of its profiles gives.

mod seconds;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use paintshop_io::read_toml;
use paintshop_solver::{Method, RpmtsSettings, ScatterSettings, Settings};
use serde::{Deserialize, Serialize};
use user_files::unknown_name;

pub(crate) use self::seconds::Seconds;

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
    methods: Vec<String>,
    #[serde(default = "one")]
    seeds: u32,
    seconds: Seconds,
    threads: Option<usize>,
    instances: Instances,
    #[serde(default)]
    parameters: Parameters,
    #[serde(default)]
    profiles: BTreeMap<String, Profile>,
    #[serde(default)]
    pub(crate) slurm: Slurm,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Instances {
    #[serde(default)]
    pub(crate) cars: Vec<usize>,
    #[serde(default)]
    pub(crate) colors: Vec<usize>,
    /// How many are generated for each number of cars and colors.
    #[serde(default = "one")]
    pub(crate) count: u32,
    /// Relative to the config.
    #[serde(default)]
    pub(crate) files: Vec<String>,
    #[serde(default)]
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
        let (scatter, rpmts) = Default::default();
        Self { penalty: Penalty::MaintainColor, tenure: 0.1, cap: Cap::Variables, scatter, rpmts }
    }
}

impl Parameters {
    pub(crate) fn settings(&self, method: Method, seed: u64, threads: usize) -> Settings {
        let mut settings = Settings::default();
        (settings.method, settings.seed, settings.threads) = (method, seed, Some(threads));
        settings.penalty =
            if let Penalty::Fixed(weight) = self.penalty { Some(weight) } else { None };
        settings.cap = if let Cap::Fixed(moves) = self.cap { Some(moves) } else { None };
        (settings.tenure, settings.scatter, settings.rpmts) =
            (Some(self.tenure), self.scatter.clone(), self.rpmts.clone());
        settings
    }
}

/// What a profile changes about the protocol.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Profile {
    instances: Option<u32>,
    seeds: Option<u32>,
    time_scale: Option<f64>,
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
    pub(crate) threads: usize,
    pub(crate) parameters: Parameters,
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

fn one() -> u32 {
    1
}

impl Config {
    pub(crate) fn read(path: &Path) -> anyhow::Result<Self> {
        let config: Self = read_toml(path)?;
        config.validate().with_context(|| path.display().to_string())?;
        Ok(config)
    }

    fn validate(&self) -> anyhow::Result<()> {
        ensure!(
            self.version == 1,
            "this is config version {}, and this release reads version 1",
            self.version
        );
        if let Some(name) = self.methods.iter().find(|name| Method::named(name).is_none()) {
            let known: Vec<String> = Method::all().map(|method| method.to_string()).collect();
            bail!(
                "methods: {}",
                unknown_name("method", name, &known.iter().map(String::as_str).collect::<Vec<_>>())
            );
        }
        let Instances { cars, colors, files, count, .. } = &self.instances;
        ensure!(!self.methods.is_empty(), "methods: name at least one");
        ensure!(
            cars.is_empty() == colors.is_empty(),
            "instances: generating them needs both cars and colors"
        );
        ensure!(!cars.is_empty() || !files.is_empty(), "instances: give cars and colors, or files");
        no_repeat("methods", &self.methods)?;
        no_repeat("instances.cars", cars)?;
        no_repeat("instances.colors", colors)?;
        no_repeat("instances.files", files)?;
        let whole = Profile { instances: Some(*count), seeds: Some(self.seeds), time_scale: None };
        for (place, profile) in self
            .profiles
            .iter()
            .map(|(name, profile)| (format!("profiles.{name}: "), profile))
            .chain([(String::new(), &whole)])
        {
            let (count, seeds) =
                (profile.instances.unwrap_or(*count), profile.seeds.unwrap_or(self.seeds));
            ensure!(
                count > 0 && seeds > 0,
                "{place}there must be at least one instance and one seed"
            );
            ensure!(
                profile.time_scale.is_none_or(|scale| scale > 0.0 && scale <= 1e3),
                "{place}time_scale must be above 0 and at most 1000"
            );
            let days = (cars.len() * colors.len()) as f64 * f64::from(count) + files.len() as f64;
            let runs = days * f64::from(seeds) * self.methods.len() as f64;
            ensure!(
                runs <= MAX_RUNS,
                "{place}the grid has {runs} runs, and the limit is {MAX_RUNS}"
            );
        }
        let Slurm { cores, task_seconds, max_tasks, .. } = self.slurm;
        ensure!(
            cores > 0 && task_seconds > 0.0 && max_tasks > 0,
            "slurm: cores, task_seconds and max_tasks must be above 0"
        );
        Ok(())
    }

    /// The config's own number of threads, if it has one.
    pub(crate) fn threads(&self) -> Option<usize> {
        self.threads
    }

    /// The protocol under a profile: by default `quick`, or the whole if there is none such.
    pub(crate) fn setup(
        &self,
        path: &Path,
        profile: Option<&str>,
        threads: usize,
    ) -> anyhow::Result<Setup> {
        let name =
            profile.unwrap_or(if self.profiles.contains_key("quick") { "quick" } else { "paper" });
        let known: Vec<&str> = self.profiles.keys().map(String::as_str).chain(["paper"]).collect();
        let profile = self.profiles.get(name).copied().or((name == "paper").then(Profile::default));
        let profile = profile.with_context(|| {
            format!("{}: {}", path.display(), unknown_name("profile", name, &known))
        })?;
        let protocol = Protocol {
            methods: self.methods.clone(),
            instances: Instances {
                count: profile.instances.unwrap_or(self.instances.count),
                ..self.instances.clone()
            },
            seeds: profile.seeds.unwrap_or(self.seeds),
            seconds: self.seconds.clone(),
            time_scale: profile.time_scale.unwrap_or(1.0),
            threads,
            parameters: self.parameters.clone(),
        };
        let Protocol { time_scale, seeds, instances: Instances { count, .. }, .. } = protocol;
        let cuts = [
            (time_scale < 1.0)
                .then(|| format!("{}% of the time", (time_scale * 1e8).round() / 1e6)),
            (count < self.instances.count)
                .then(|| format!("{count} of {} instances", self.instances.count)),
            (seeds < self.seeds).then(|| format!("{seeds} of {} seeds", self.seeds)),
        ];
        let cuts: Vec<String> = cuts.into_iter().flatten().collect();
        Ok(Setup {
            title: self
                .title
                .clone()
                .unwrap_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into()),
            figures: self.figures,
            profile: name.into(),
            shortened: (!cuts.is_empty()).then(|| cuts.join(", ")),
            protocol,
            folder: std::path::absolute(path)?.with_file_name(""),
        })
    }
}

fn no_repeat<T: Ord + std::fmt::Debug>(key: &str, values: &[T]) -> anyhow::Result<()> {
    let mut seen = BTreeSet::new();
    values.iter().try_for_each(|value| {
        ensure!(seen.insert(value), "{key}: {value:?} stands twice");
        Ok(())
    })
}
