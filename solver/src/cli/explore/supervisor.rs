//! Runs the search on a thread of its own, shows its progress, and leaves it the moment that it passes a limit.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tsl_verifier::explorer::{self, Outcome, Progress, Schedule, Scope, Verdict};
use tsl_verifier::{Diagnostic, Program};

use crate::Unknown;
use crate::cli::clock::TICK;
use crate::cli::exit::{Exit, Failure};
use crate::cli::limits::Limits;
use crate::cli::output::counted;
use crate::cli::watch::Watch;

/// Enough for the deepest formula that a program may have.
const STACK: usize = 32 << 20;

pub struct Ending {
    pub schedule: Option<Arc<Schedule>>,
    /// Why some schedules were not run. It may come with a false annotation, found before the limit was met.
    pub limit: Option<Unknown>,
    pub progress: Progress,
}

enum News {
    Progress(Progress),
    End(Result<Outcome, Box<Diagnostic>>),
}

/// The inner error is the program's. A search that is left behind ends with the process.
pub fn explore(program: Program, scope: &Scope, limits: &Limits) -> Result<Result<Ending, Box<Diagnostic>>, Failure> {
    let mut watch = Watch::start(limits.timeout, limits.memory)?;
    let ((sender, news), scope) = (mpsc::channel(), scope.clone());
    let search = move || {
        let end = explorer::explore(&program, &scope, |progress| drop(sender.send(News::Progress(progress.clone()))));
        let _ = sender.send(News::End(end));
    };
    let spawned = thread::Builder::new().stack_size(STACK).spawn(search);
    spawned.map_err(|cause| Failure::new(format!("cannot start a thread: {cause}")))?;

    let (spinner, mut progress) = (spinner(), Progress::default());
    loop {
        match news.recv_timeout(TICK) {
            Ok(News::End(end)) => return Ok(end.map(|outcome| ended(outcome, progress))),
            Ok(News::Progress(later)) => {
                if (later.calls, later.checks_annotations) != (progress.calls, progress.checks_annotations) {
                    spinner.suspend(|| log::debug!("{}, after {} states", round(&later), later.states));
                    spinner.set_message(round(&later));
                }
                spinner.set_position(later.states);
                progress = later;
            }
            Err(RecvTimeoutError::Timeout) => {}
            // The panic has been reported.
            Err(RecvTimeoutError::Disconnected) => return Err(Failure { exit: Exit::Internal, text: String::new() }),
        }
        if let Some(limit) = watch.reached() {
            return Ok(Ok(Ending { schedule: progress.failure.clone(), limit: Some(limit), progress }));
        }
    }
}

fn ended(outcome: Outcome, mut progress: Progress) -> Ending {
    progress.states = outcome.states;
    let (schedule, limit) = match outcome.verdict {
        Verdict::Passes => (None, None),
        Verdict::Fails(schedule) => (Some(schedule), None),
        Verdict::Unfinished(reason) => (None, Some(Unknown::Limit(reason))),
        _ => unreachable!("the command knows every verdict"),
    };
    Ending { schedule, limit, progress }
}

/// What the search is at.
pub fn round(progress: &Progress) -> String {
    let subject = if progress.checks_annotations { "annotations" } else { "histories" };
    format!("the {subject} of {}", counted(progress.calls.max(1), "call"))
}

/// It shows only if standard error is a terminal.
fn spinner() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {msg}, {human_pos} states, {elapsed}");
    let style = style.expect("the template is well-formed");
    ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear)
}
