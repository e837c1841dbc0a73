//! `tsl-cert prove`.

mod destinations;

use std::path::{Path, PathBuf};

use serde_json::json;

use super::exit::{Exit, Failure};
use super::files::{self, Destination};
use super::limits::Limits;
use super::parallel::Jobs;
use super::{diagnostic, json, output};
use crate::{Answer, Error, Options, Outcome, Stats};
pub use destinations::clear_after_bad_usage;

#[derive(clap::Args)]
pub struct Arguments {
    /// Problems in SMT-LIB's syntax; `-` is standard input
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,
    /// Where the certificate of one problem goes [default: proof.cert]
    #[arg(short, long, value_name = "PATH", conflicts_with = "out_dir")]
    output: Option<PathBuf>,
    /// Write the certificate of each NAME.smt2 to DIR/NAME.cert [default for several files: .]
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,
    /// Which `check-sat` to answer, from 1, in a script that has several
    #[arg(long, value_name = "N")]
    query: Option<usize>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    jobs: Jobs,
    /// Do not replay the certificate through the checker before answering
    #[arg(long)]
    no_check: bool,
    /// Print counts, and times by phase, to standard error
    #[arg(long)]
    stats: bool,
    /// Print one JSON object for each problem
    #[arg(long)]
    json: bool,
}

/// One problem, and where its certificate goes.
struct Task<'a> {
    file: &'a Path,
    certificate: PathBuf,
    destination: Destination,
}

/// What became of a task.
struct Attempt {
    result: Result<Outcome, Error>,
    /// For standard error.
    messages: String,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let tasks = destinations::claim(arguments)?;
    let mut exit = Exit::Success;
    arguments.jobs.run(
        &tasks,
        |task| attempt(task, arguments),
        |task, attempt| {
            exit = exit.min(report(task, attempt, arguments)?);
            Ok(())
        },
    )?;
    Ok(exit)
}

fn attempt(task: &Task, arguments: &Arguments) -> Attempt {
    let script = match files::read(task.file) {
        Ok(script) => script,
        Err(error) => return Attempt { messages: Failure::from(error.clone()).text, result: Err(error) },
    };
    let options = Options { timeout: None, self_check: !arguments.no_check, query: arguments.query };
    let result = arguments.limits.prove(&script, &options);
    let name = files::input_name(task.file);
    let messages = match &result {
        Ok(Outcome { answer: Answer::Unknown(why), .. }) => format!("{name}: {why}\n"),
        Ok(_) => String::new(),
        Err(error) => diagnostic::of_script(&name, &script, error),
    };
    Attempt { result, messages }
}

/// Writes the certificate and prints the answer. Neither stays without the other.
fn report(task: &Task, mut attempt: Attempt, arguments: &Arguments) -> Result<Exit, Failure> {
    if let Ok(Outcome { certificate: Some(certificate), .. }) = &attempt.result
        && let Err(error) = task.destination.write(certificate)
    {
        attempt = Attempt { messages: Failure::from(error.clone()).text, result: Err(error) };
    }
    let text = if arguments.json { as_json(task, &attempt) } else { as_text(task, &attempt, arguments) };
    if let Err(failure) = output::print(&text) {
        task.destination.clear()?;
        return Err(failure);
    }
    output::note(&attempt.messages);
    if arguments.stats
        && let Ok(outcome) = &attempt.result
    {
        output::note(&stats_table(&outcome.stats));
    }
    Ok(attempt.result.as_ref().map_or_else(Exit::from, |outcome| Exit::from(&outcome.answer)))
}

fn as_text(task: &Task, attempt: &Attempt, arguments: &Arguments) -> String {
    let name = files::input_name(task.file);
    match (&attempt.result, arguments.files.len()) {
        (Ok(outcome), 1) => format!("{}\n", outcome.answer),
        (Ok(outcome), _) => format!("{name}: {}\n", outcome.answer),
        (Err(_), 1) => String::new(),
        (Err(_), _) => format!("{name}: error\n"),
    }
}

fn as_json(task: &Task, attempt: &Attempt) -> String {
    let mut object = json::of_result(&attempt.result);
    let written = attempt.result.as_ref().is_ok_and(|outcome| outcome.certificate.is_some());
    object["file"] = json!(task.file.to_string_lossy());
    object["certificate"] = json!(written.then(|| task.certificate.to_string_lossy()));
    format!("{object}\n")
}

fn stats_table(stats: &Stats) -> String {
    let counts = stats.counts.iter().map(|(name, count)| format!("  {name:<24}{count:>12}\n"));
    let times = stats.times.iter().map(|(name, time)| format!("  {name:<24}{:>12.3} ms\n", time.as_secs_f64() * 1e3));
    counts.chain(times).collect()
}
