//! The `updraft` command.

fn main() -> std::process::ExitCode {
    updraft::main()
}
