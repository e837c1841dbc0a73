//! The `tsl-cert` command: one module for each subcommand, and one for each thing that they share.

mod clock;
mod diagnostic;
mod draw;
mod exit;
mod explain;
mod explore;
mod export;
mod files;
mod infer;
mod interrupt;
mod json;
mod limits;
mod memory;
mod model;
mod output;
mod parallel;
mod prove;
mod solve;
mod trace;
mod verify;
mod watch;
mod worker;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use tsl_proofs_format::limits::with_deep_stack;

use exit::{Exit, Failure};

const EXIT_CODES: &str = "\
Exit codes of prove and verify: 0 unsat (proved), 10 sat (a counterexample), 1 internal error, 2 bad usage or input,
3 unknown. With several files the code is the first of 1, 2, 3, 10, 0 that occurs.";

/// A certifying solver for TSL, the theory of skiplists of unbounded size and height.
#[derive(Parser)]
#[command(name = "tsl-cert", version, after_help = EXIT_CODES)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    /// Say on standard error what each round of the search does
    #[arg(long, global = true, display_order = 100)]
    trace: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Decide problems, and write a certificate for each
    #[command(after_help = EXIT_CODES)]
    Prove(prove::Arguments),
    /// Prove a program against its invariants
    #[command(after_help = EXIT_CODES)]
    Verify(verify::Arguments),
    /// Add the loop invariants that a program lacks, and verify the result
    #[command(after_help = infer::EXIT_CODES)]
    Infer(infer::Arguments),
    /// Run a concurrent program on all schedules of a few threads
    #[command(after_help = explore::EXIT_CODES)]
    Explore(explore::Arguments),
    /// Answer the commands of an SMT-LIB script, each as it arrives
    Solve(solve::Arguments),
    /// Check a certificate, and outline it for a person
    Explain(explain::Arguments),
    /// Print a refutation for tsl-kernel, the checker that is proved in Coq
    #[command(after_help = export::EXIT_CODES)]
    Export(export::Arguments),
    #[command(hide = true)]
    Worker,
}

/// Runs the command that the process was started with. It is no part of the library's interface.
pub fn main() -> ExitCode {
    let CommandLine { command, trace } = CommandLine::try_parse().unwrap_or_else(|error| {
        if error.use_stderr() {
            prove::clear_after_bad_usage(std::env::args_os().skip(1));
        }
        error.exit()
    });
    std::panic::set_hook(Box::new(|panic| output::note_on_standard_error(&format!("internal error: {panic}\n"))));
    memory::prepare();
    if trace {
        trace::start();
    }
    // One deep stack serves the whole command. If there is no memory for it, each problem will say so.
    let run = || {
        let result = catch_unwind(AssertUnwindSafe(|| command.run())).unwrap_or(Ok(Exit::Internal));
        // Ending here spares the time that it takes to give that stack back.
        std::process::exit(result.unwrap_or_else(Failure::report).code().into())
    };
    with_deep_stack(run).unwrap_or_else(|_| run())
}

impl Command {
    fn run(&self) -> Result<Exit, Failure> {
        if !matches!(self, Command::Worker) {
            interrupt::watch()?;
            files::record_standard_streams()?;
        }
        match self {
            Command::Prove(arguments) => prove::run(arguments),
            Command::Verify(arguments) => verify::run(arguments),
            Command::Infer(arguments) => infer::run(arguments),
            Command::Solve(arguments) => solve::run(arguments),
            Command::Explain(arguments) => explain::run(arguments),
            Command::Explore(arguments) => explore::run(arguments),
            Command::Export(arguments) => export::run(arguments),
            Command::Worker => worker::serve(),
        }
    }
}
