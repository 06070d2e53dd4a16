//! The `permutation-qubo` command.

fn main() -> std::process::ExitCode {
    paintshop::permutation_qubo()
}
