//! The `car-sequencing` command.

fn main() -> std::process::ExitCode {
    paintshop::car_sequencing()
}
