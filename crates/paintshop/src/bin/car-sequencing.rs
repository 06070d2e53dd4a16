//! The `car-sequencing` command.

fn main() -> std::process::ExitCode {
    paintshop::internal::sequencing::main().into()
}
