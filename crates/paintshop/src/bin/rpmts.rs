//! The `rpmts` command.

fn main() -> std::process::ExitCode {
    paintshop::internal::paint::rpmts().into()
}
