//! `cargo xtask train`: fits the network of `--tuner learned`, and writes its weights as Rust.

mod examples;
mod fit;

use std::fmt::Write;
use std::path::PathBuf;

use clap::Args;
use clap::builder::RangedU64ValueParser;
use permutation_qubo::internal::{Features, Network};
use search_core::internal::on_plain_threads;
use search_core::stream;
use user_files::OutputFile;

use self::examples::Example;
use crate::progress::say;
use crate::provenance;

/// Train the learned tuner of the hybrid framework on random clusters
#[derive(Args)]
#[command(after_help = "The result is the same on any number of threads.")]
pub(crate) struct Flags {
    /// The clusters; a fifth of them is kept back to judge the network
    #[arg(long, value_name = "N", default_value_t = 500, value_parser = RangedU64ValueParser::<usize>::new().range(10..=1_000_000))]
    clusters: usize,
    /// Where the weights go
    #[arg(
        long,
        value_name = "FILE",
        default_value = "crates/permutation-qubo/src/hybrid/weights.rs"
    )]
    out: PathBuf,
}

pub(crate) fn run(flags: &Flags) -> anyhow::Result<()> {
    let output = OutputFile::new(&flags.out, &[])?;
    let examples =
        on_plain_threads(flags.clusters, provenance::cores(), |number| Example::new(number as u64));
    let (held_out, training) = examples.split_at(examples.len() / 5);
    let network = fit::fit(&Vec::from_iter(training.iter().map(|one| (one.features, one.ratio))));
    let text = source(&network, flags.clusters)?;
    output.write(|out| out.write_all(text.as_bytes()))?;

    // The baseline predicts the mean of the best ratios, with scaling and without.
    let constant = |example: &Example| {
        let alike = training.iter().filter(|other| other.is_scaled == example.is_scaled);
        alike.clone().map(|other| other.ratio).sum::<f64>() / alike.count().max(1) as f64
    };
    let gain = |number: usize| {
        let example = &held_out[number];
        let length = |ratio| example.mean_length(ratio, &mut stream(number as u64, 1));
        100.0 * (length(network.ratio(&example.features)) / length(constant(example)) - 1.0)
    };
    let gains = on_plain_threads(held_out.len(), provenance::cores(), gain);
    say(format_args!(
        "Wrote {}. On {} clusters that were kept back, tours differ by {:+.1}% from those of a constant ratio.",
        flags.out.display(),
        gains.len(),
        gains.iter().sum::<f64>() / gains.len() as f64
    ));
    Ok(())
}

fn source(network: &Network, clusters: usize) -> Result<String, std::fmt::Error> {
    let Network { units, bias } = network;
    let mut text = format!(
        "//! The learned tuner's network, as `cargo xtask train --clusters {clusters}` wrote it.\n\n\
         #![allow(clippy::approx_constant, reason = \"any likeness to a constant is chance\")]\n\n\
         pub(super) const BIAS: f64 = {bias:.4};\n\
         pub(super) const UNITS: [([f64; {}], f64); {}] = [\n",
        Features::default().len(),
        units.len()
    );
    for (weights, output_weight) in units {
        writeln!(text, "    ({weights:.4?}, {output_weight:.4}),")?;
    }
    Ok(text + "];\n")
}
