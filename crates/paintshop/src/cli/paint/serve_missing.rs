//! `paintshop serve` in a build without the server: it says how to get one.

use crate::cli::shell::Exit;

/// Plan in a page in your browser (not in this build)
#[derive(clap::Args, Debug)]
pub(super) struct Flags {
    #[arg(hide = true, allow_hyphen_values = true)]
    _ignored: Vec<String>,
}

pub(super) fn run(_: &Flags) -> anyhow::Result<Exit> {
    anyhow::bail!(
        "this build leaves out the server; `cargo install --locked --path crates/paintshop` \
         installs every command, and `paintshop serve` then works"
    )
}
