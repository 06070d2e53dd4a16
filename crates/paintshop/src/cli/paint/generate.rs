//! `paintshop generate`.

use std::path::PathBuf;

use clap::Args;
use paintshop_io::{InstanceFormat, write_instance};
use paintshop_model::Generator;

use crate::cli::shell::{self, Exit};

/// Generate a random instance as Debevere et al. (2023) do
#[derive(Args, Debug)]
#[command(after_help = "Example:
  paintshop generate --cars 150 --colors 10 --seed 1 -o day.json")]
pub(super) struct Flags {
    /// The number of cars
    #[arg(long, value_name = "N")]
    cars: usize,
    /// The number of base colors
    #[arg(long, value_name = "C")]
    colors: usize,
    /// The number of models [default: a twentieth of the cars, at least 3]
    #[arg(long, value_name = "M")]
    models: Option<usize>,
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write to this .json or .toml file [default: JSON on stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let output = shell::destination(flags.output.as_ref(), &[], "an instance", &["json", "toml"])?;
    let is_toml = output.as_ref().is_some_and(|file| file.extension() == "toml");
    let format = if is_toml { InstanceFormat::Toml } else { InstanceFormat::Json };
    let mut generator = Generator::new(flags.cars, flags.colors);
    generator.models = flags.models.unwrap_or(generator.models);
    let instance = generator.generate(flags.seed)?;
    shell::write_or_print(output.as_ref(), |out| write_instance(&instance, format, out))?;
    Ok(Exit::Success)
}
