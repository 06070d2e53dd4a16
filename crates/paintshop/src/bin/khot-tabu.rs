//! The `khot-tabu` command.

fn main() -> std::process::ExitCode {
    paintshop::internal::paint::khot_tabu().into()
}
