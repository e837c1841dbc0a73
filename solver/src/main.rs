//! The `tsl-cert` command.

fn main() -> std::process::ExitCode {
    tsl_cert::run_command_line()
}
