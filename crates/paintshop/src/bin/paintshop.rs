//! The `paintshop` command.

fn main() -> std::process::ExitCode {
    paintshop::internal::paint::paintshop().into()
}
