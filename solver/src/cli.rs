//! The `tsl-cert` command: one module for each subcommand, and one for each thing that they share.

mod diagnostic;
mod draw;
mod exit;
mod explain;
mod files;
mod interrupt;
mod json;
mod limits;
mod model;
mod output;
mod parallel;
mod prove;
mod solve;
mod verify;
mod worker;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use clap::Parser;

use exit::{Exit, Failure};

const EXIT_CODES: &str = "\
Exit codes of prove and verify: 0 unsat (proved), 10 sat (a counterexample), 1 internal error, 2 bad usage or input,
3 unknown. With several files the code is the first of 1, 2, 3, 10, 0 that occurs.";

/// A certifying solver for TSL, the theory of skiplists of unbounded size and height.
#[derive(Parser)]
#[command(name = "tsl-cert", version, after_help = EXIT_CODES)]
enum Command {
    /// Decide problems, and write a certificate for each
    #[command(after_help = EXIT_CODES)]
    Prove(prove::Arguments),
    /// Prove a program against its invariants
    #[command(after_help = EXIT_CODES)]
    Verify(verify::Arguments),
    /// Answer the commands of an SMT-LIB script, each as it arrives
    Solve(solve::Arguments),
    /// Check a certificate, and outline it for a person
    Explain(explain::Arguments),
    #[command(hide = true)]
    Worker,
}

/// Runs the command that the process was started with. It is no part of the library's interface.
pub fn main() -> ExitCode {
    let command = Command::try_parse().unwrap_or_else(|error| {
        if error.use_stderr() {
            prove::clear_after_bad_usage(std::env::args_os().skip(1));
        }
        error.exit()
    });
    std::panic::set_hook(Box::new(|panic| output::note(&format!("internal error: {panic}\n"))));
    let run = || {
        interrupt::watch()?;
        match command {
            Command::Prove(arguments) => prove::run(&arguments),
            Command::Verify(arguments) => verify::run(&arguments),
            Command::Solve(arguments) => solve::run(&arguments),
            Command::Explain(arguments) => explain::run(&arguments),
            Command::Worker => worker::serve(),
        }
    };
    catch_unwind(AssertUnwindSafe(run)).unwrap_or(Ok(Exit::Internal)).unwrap_or_else(Failure::report).into()
}
