//! The commands: each parses its flags, calls a library, prints, and returns its exit code.

pub mod paint;
#[cfg(feature = "cli")]
pub mod permutation;
#[cfg(feature = "cli")]
pub mod qubo;
#[cfg(feature = "cli")]
pub mod sequencing;
#[cfg_attr(not(feature = "cli"), allow(unused, reason = "only the other commands use some of it"))]
mod shell;

/// Runs the command that the first of the `arguments` names, and returns its exit code.
///
/// The Python package runs its commands through this. It returns `None` for an unknown command, and
/// on a second call, since the logs and the signal handler can be set up only once in a process.
#[cfg(feature = "cli")]
pub fn run(arguments: Vec<std::ffi::OsString>) -> Option<u8> {
    let command = match arguments.first()?.to_str()? {
        "paintshop" => paint::paintshop,
        "scatter-search" => paint::scatter_search,
        "khot-tabu" => paint::khot_tabu,
        "rpmts" => paint::rpmts,
        "maintain-color" => paint::maintain_color,
        "qubo" => qubo::main,
        "permutation-qubo" => permutation::main,
        "car-sequencing" => sequencing::main,
        _ => return None,
    };
    shell::ARGUMENTS.set(arguments).ok()?;
    Some(command())
}
