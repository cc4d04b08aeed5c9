//! The `cyclotab` program.

fn main() -> std::process::ExitCode {
    cyclotab::main()
}
