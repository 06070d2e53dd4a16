//! The `scatter-search` command.

fn main() -> std::process::ExitCode {
    paintshop::internal::paint::scatter_search().into()
}
