//! The `scatter-search` command.

fn main() -> std::process::ExitCode {
    paintshop::scatter_search()
}
