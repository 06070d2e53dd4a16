//! The `qubo` command.

fn main() -> std::process::ExitCode {
    paintshop::internal::qubo::main().into()
}
