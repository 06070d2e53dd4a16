//! The `khot-tabu` command.

fn main() -> std::process::ExitCode {
    paintshop::khot_tabu()
}
