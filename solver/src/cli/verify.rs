//! `tsl-cert verify`.

mod folder;
mod report;
mod shrink;
mod source;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use tsl_verifier::{Condition, Obligations, Premise};

use super::exit::{Exit, Failure};
use super::files::{self, Destination};
use super::limits::Limits;
use super::parallel::Jobs;
use crate::{Answer, Error, Options, Outcome, Unknown};
use folder::Folder;
use report::Report;
use source::Source;

#[derive(clap::Args)]
pub struct Arguments {
    /// A program with its invariants; `-` is standard input
    program: PathBuf,
    /// Keep each condition as DIR/NAME.smt2, with its certificate DIR/NAME.cert
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,
    /// Draw the first counterexample
    #[arg(long, value_name = "FILE.svg")]
    draw: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    jobs: Jobs,
    /// Print one JSON object for each condition, and one for the whole program
    #[arg(long)]
    json: bool,
}

enum Task<'a> {
    Prove(&'a Condition<'a>),
    Satisfy(&'a Premise<'a>),
}

/// What became of a condition. Only a counterexample's certificate is kept.
struct Attempt {
    outcome: Outcome,
    time: Duration,
}

enum Consistency {
    Satisfiable,
    Contradictory,
    Unknown(Unknown),
}

enum Done<'a> {
    Condition(Attempt),
    Premise(&'a Premise<'a>, Consistency),
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let start = Instant::now();
    files::protect_inputs(std::slice::from_ref(&arguments.program), arguments.draw.as_slice())?;
    let folder = arguments.out_dir.as_deref().map(|path| Folder::claim(path, &arguments.program)).transpose()?;
    let picture = arguments.draw.as_deref().map(Destination::claim).transpose()?;
    let source = Source::read(&arguments.program)?;
    let program = source.parse()?;
    let obligations = program.obligations().map_err(|error| source.refusal(&error))?;
    let mut report = Report::start(&source, &program, &obligations, arguments);

    let Obligations { conditions, premises, .. } = &obligations;
    let unproved = premises.iter().filter(|premise| premise.established_by().is_none());
    let (attempts, mut tested) = work(
        unproved.map(Task::Satisfy).chain(conditions.iter().map(Task::Prove)).collect(),
        folder.as_ref(),
        arguments,
    )?;
    let is_in_doubt = |premise: &&Premise| {
        premise
            .established_by()
            .is_some_and(|range| attempts[range].iter().any(|attempt| attempt.outcome.answer == Answer::Sat))
    };
    tested.extend(work(premises.iter().filter(is_in_doubt).map(Task::Satisfy).collect(), None, arguments)?.1);

    report.premises(&tested);
    let figure = report.conditions(&attempts)?;
    if let (Some(picture), Some(figure)) = (picture, figure) {
        picture.write(&figure.svg())?;
    }
    report.finish(&attempts, start.elapsed())
}

type Tested<'a> = Vec<(&'a Premise<'a>, Consistency)>;

fn work<'a>(
    tasks: Vec<Task<'a>>,
    folder: Option<&Folder>,
    arguments: &Arguments,
) -> Result<(Vec<Attempt>, Tested<'a>), Failure> {
    let (mut attempts, mut tested) = (Vec::new(), Vec::new());
    let perform = |task: &Task<'a>| match *task {
        Task::Prove(condition) => attempt(condition, folder, &arguments.limits).map(Done::Condition),
        Task::Satisfy(premise) => consistency(premise, &arguments.limits).map(|found| Done::Premise(premise, found)),
    };
    arguments.jobs.run(&tasks, perform, |_, done| {
        match done? {
            Done::Condition(attempt) => attempts.push(attempt),
            Done::Premise(premise, consistency) => tested.push((premise, consistency)),
        }
        Ok(())
    })?;
    Ok((attempts, tested))
}

fn attempt(condition: &Condition, folder: Option<&Folder>, limits: &Limits) -> Result<Attempt, Error> {
    let (start, script) = (Instant::now(), condition.script());
    let keep = |extension, content: &str| folder.map_or(Ok(()), |folder| folder.write(condition, extension, content));
    keep("smt2", &script)?;
    let named =
        |error: Error| Error { message: format!("in the condition {}: {}", condition.name(), error.message), ..error };
    let mut outcome = limits.prove(script.as_bytes(), &Options::default()).map_err(named)?;
    outcome.certificate.as_deref().map_or(Ok(()), |certificate| keep("cert", certificate))?;
    outcome.certificate.take_if(|_| outcome.answer == Answer::Unsat);
    Ok(Attempt { outcome, time: start.elapsed() })
}

fn consistency(premise: &Premise, limits: &Limits) -> Result<Consistency, Error> {
    let mut found = Consistency::Contradictory;
    for script in premise.scripts() {
        match limits.prove(script.as_bytes(), &Options::default())?.answer {
            Answer::Sat => return Ok(Consistency::Satisfiable),
            Answer::Unknown(why) => found = Consistency::Unknown(why),
            Answer::Unsat => {}
        }
    }
    Ok(found)
}
