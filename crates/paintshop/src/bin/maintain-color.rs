//! The `maintain-color` command.

fn main() -> std::process::ExitCode {
    paintshop::internal::paint::maintain_color().into()
}
