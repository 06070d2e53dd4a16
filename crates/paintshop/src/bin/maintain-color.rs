//! The `maintain-color` command.

fn main() -> std::process::ExitCode {
    paintshop::maintain_color()
}
