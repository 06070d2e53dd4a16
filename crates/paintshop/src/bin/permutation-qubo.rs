//! The `permutation-qubo` command.

fn main() -> std::process::ExitCode {
    paintshop::internal::permutation::main().into()
}
