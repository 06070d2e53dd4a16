//! Holds the invariants of `docs/contributor/architecture.md`.

mod circles;
mod hidden;
mod layers;
mod modules;

use std::process::ExitCode;

use cargo_metadata::MetadataCommand;

pub(crate) fn run() -> anyhow::Result<ExitCode> {
    let metadata = MetadataCommand::new().no_deps().exec()?;
    let mut faults = layers::check(&metadata)?;
    let packages = metadata.workspace_packages();
    for target in packages.iter().flat_map(|package| &package.targets) {
        if target.src_path.ends_with("src/lib.rs") || target.src_path.ends_with("src/main.rs") {
            let modules = modules::read(target.src_path.as_std_path())?;
            let describe = |circle| format!("these modules import each other: {circle}");
            let circles = circles::find(&modules).into_iter().map(describe);
            for fault in circles.chain(hidden::faults(&modules)) {
                faults.push(format!("in {}, {fault}", target.name));
            }
        }
    }
    faults.iter().for_each(|fault| eprintln!("tidy: {fault}"));
    if !faults.is_empty() {
        return Ok(ExitCode::FAILURE);
    }
    let crates = packages.len();
    println!(
        "tidy: {crates} crates keep to their layers, have no import circle, and hide only `internal`"
    );
    Ok(ExitCode::SUCCESS)
}
