//! Holds the invariants of `docs/contributor/architecture.md`.

mod circles;
mod layers;
mod modules;

use std::process::ExitCode;

use cargo_metadata::MetadataCommand;

/// The most `#[doc(hidden)]` items. More mean that something is in the wrong crate.
const MAX_HIDDEN: usize = 15;

pub(crate) fn run() -> anyhow::Result<ExitCode> {
    let metadata = MetadataCommand::new().no_deps().exec()?;
    let (mut faults, mut hidden) = (layers::check(&metadata)?, 0);
    let packages = metadata.workspace_packages();
    for target in packages.iter().flat_map(|package| &package.targets) {
        if target.src_path.ends_with("src/lib.rs") || target.src_path.ends_with("src/main.rs") {
            let modules = modules::read(target.src_path.as_std_path())?;
            hidden += modules.values().map(|module| module.hidden).sum::<usize>();
            let fault =
                |circle| format!("in {}, these modules import each other: {circle}", target.name);
            faults.extend(circles::find(&modules).into_iter().map(fault));
        }
    }
    if hidden > MAX_HIDDEN {
        faults.push(format!("{hidden} items are #[doc(hidden)], and the limit is {MAX_HIDDEN}"));
    }
    faults.iter().for_each(|fault| eprintln!("tidy: {fault}"));
    if !faults.is_empty() {
        return Ok(ExitCode::FAILURE);
    }
    println!(
        "tidy: {} crates keep to their layers, with no import circle and {hidden} hidden items",
        packages.len()
    );
    Ok(ExitCode::SUCCESS)
}
