//! The binaries that each run one method of the paper, with that method's parameters as flags.

use clap::{Args, Parser};
use paintshop_solver::{Method, RpmtsSettings, ScatterSettings, Settings, Variant};

use super::solve;
use crate::cli::shell::{self, Exit, one_of, positive};

#[derive(Args)]
#[command(next_help_heading = "Tabu search")]
struct TabuFlags {
    /// Which moves the search makes [default: k-hot-capped for two colors, else 1-hot-k-hot-capped]
    #[arg(long, value_name = "NAME", value_parser = one_of(Variant::ALL.iter().copied()))]
    variant: Option<Variant>,
    /// The weight of each constraint [default: the switches of Maintain Color]
    #[arg(long, value_name = "P", value_parser = positive)]
    penalty: Option<f64>,
    /// A separate weight for the rule that each car has one color [default: --penalty]
    #[arg(long, value_name = "P", value_parser = positive)]
    one_hot_penalty: Option<f64>,
    /// How long a move stays tabu, as a share of the moves considered [default: 0.1]
    #[arg(long, value_name = "SHARE")]
    tenure: Option<f64>,
    /// How many moves a capped variant considers at a time [default: the number of variables]
    #[arg(long, value_name = "N")]
    cap: Option<u64>,
}

impl TabuFlags {
    fn run(
        &self,
        common: &solve::Flags,
        mut settings: Settings,
        method: fn(Variant) -> Method,
    ) -> anyhow::Result<Exit> {
        settings.penalty = self.penalty;
        settings.tenure = self.tenure;
        settings.cap = self.cap;
        settings.one_hot_penalty = self.one_hot_penalty;
        let is_capped = self.variant.is_none_or(Variant::is_capped);
        anyhow::ensure!(is_capped || self.cap.is_none(), "--cap needs a capped variant");
        solve::run(common, settings, |day| {
            method(self.variant.unwrap_or(Variant::best_for(day.color_count())))
        })
    }
}

/// Solves a paint shop day as a QUBO, by scatter search with moves that keep k-hot constraints.
#[derive(Parser)]
#[command(name = "scatter-search", version)]
#[command(
    after_help = "An iteration is one tabu move. The defaults under \"Scatter search\" are ours, not the paper's.

Example:
  scatter-search day.json --variant k-hot-capped --time-limit 5"
)]
struct ScatterCli {
    #[command(flatten)]
    common: solve::Flags,
    #[command(flatten)]
    tabu: TabuFlags,
    #[command(flatten)]
    scatter: ScatterFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Scatter search")]
struct ScatterFlags {
    /// The size of the reference set
    #[arg(long, value_name = "N", default_value_t = ScatterSettings::default().reference_set)]
    reference_set: usize,
    /// How many members are combined into one new solution
    #[arg(long, value_name = "N", default_value_t = ScatterSettings::default().subset)]
    subset: usize,
    /// How many new solutions a generation has; they are improved in parallel
    #[arg(long, value_name = "N", default_value_t = ScatterSettings::default().offspring)]
    offspring: usize,
    /// The least distance between members, as a share of the ones in a solution
    #[arg(long, value_name = "SHARE", default_value_t = ScatterSettings::default().min_distance)]
    min_distance: f64,
    /// How many tabu iterations improve one solution, for each variable that is 1 in it
    #[arg(long, value_name = "N", default_value_t = ScatterSettings::default().depth)]
    depth: f64,
    /// After this many generations without a better member, all but the best are replaced
    #[arg(long, value_name = "N", default_value_t = ScatterSettings::default().patience)]
    patience: usize,
}

/// The `scatter-search` command.
pub fn scatter_search() -> u8 {
    shell::run(|ScatterCli { common, tabu, scatter }| {
        let mut settings = Settings::default();
        settings.scatter.reference_set = scatter.reference_set;
        settings.scatter.subset = scatter.subset;
        settings.scatter.offspring = scatter.offspring;
        settings.scatter.min_distance = scatter.min_distance;
        settings.scatter.depth = scatter.depth;
        settings.scatter.patience = scatter.patience;
        tabu.run(&common, settings, Method::Scatter)
    })
}

/// Solves a paint shop day as a QUBO, by one tabu search with moves that keep k-hot constraints.
#[derive(Parser)]
#[command(name = "khot-tabu", version)]
#[command(after_help = "An iteration is one move. The search is sequential, so it uses one thread.

Example:
  khot-tabu day.json --variant k-hot-capped --iterations 100000")]
struct TabuCli {
    #[command(flatten)]
    common: solve::Flags,
    #[command(flatten)]
    tabu: TabuFlags,
}

/// The `khot-tabu` command.
pub fn khot_tabu() -> u8 {
    shell::run(|TabuCli { common, tabu }| tabu.run(&common, Settings::default(), Method::Tabu))
}

/// Solves a paint shop day by random parallel multi-start tabu search on the cars' colors.
#[derive(Parser)]
#[command(name = "rpmts", version)]
#[command(after_help = "An iteration is one move.

Example:
  rpmts day.json --time-limit 5")]
struct RpmtsCli {
    #[command(flatten)]
    common: solve::Flags,
    /// The weight of unmet demand [default: the switches of Maintain Color]
    #[arg(long, value_name = "P", value_parser = positive)]
    penalty: Option<f64>,
    /// How long a recolored car stays tabu, as a share of the cars
    #[arg(long, value_name = "SHARE", default_value_t = RpmtsSettings::default().tenure)]
    tenure: f64,
    /// How many tabu searches run in parallel between restarts
    #[arg(long, value_name = "N", default_value_t = RpmtsSettings::default().searches)]
    searches: usize,
    /// The iterations of one tabu search, for each car
    #[arg(long, value_name = "N", default_value_t = RpmtsSettings::default().depth)]
    depth: f64,
}

/// The `rpmts` command.
pub fn rpmts() -> u8 {
    shell::run(|cli: RpmtsCli| {
        let mut settings = Settings::default();
        settings.penalty = cli.penalty;
        settings.rpmts.tenure = cli.tenure;
        settings.rpmts.searches = cli.searches;
        settings.rpmts.depth = cli.depth;
        solve::run(&cli.common, settings, |_| Method::Rpmts)
    })
}

/// Solves a paint shop day greedily: keeps a color for as long as the cars can take it.
#[derive(Parser)]
#[command(name = "maintain-color", version)]
#[command(after_help = "An iteration is one choice of the first color.

Example:
  maintain-color day.json")]
struct MaintainColorCli {
    #[command(flatten)]
    common: solve::Flags,
}

/// The `maintain-color` command.
pub fn maintain_color() -> u8 {
    shell::run(|MaintainColorCli { common }| {
        solve::run(&common, Settings::default(), |_| Method::MaintainColor)
    })
}
