//! Runs inference on a pool of threads, shows its progress, and leaves it the moment that it passes a limit.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tsl_verifier::inference::{self, Inference};
use tsl_verifier::{Diagnostic, Program};

use super::host::{Engine, News};
use crate::Unknown;
use crate::cli::clock::TICK;
use crate::cli::exit::{Exit, Failure};
use crate::cli::limits::Limits;
use crate::cli::parallel::Jobs;
use crate::cli::watch::Watch;

/// Inference never has work for more.
const MOST_THREADS: usize = 256;

pub enum Ending {
    Done(Inference),
    /// With the claims that were being proved.
    Stopped(Unknown, Vec<Diagnostic>),
}

/// Work that is left behind ends with the process.
pub fn infer(program: Program, limits: &Limits, jobs: &Jobs) -> Result<Ending, Failure> {
    let mut watch = Watch::start(limits.timeout, limits.memory)?;
    let ((sender, news), pool) = (mpsc::channel(), jobs.pool(MOST_THREADS)?);
    pool.spawn(move || {
        let engine = Engine(sender);
        if let Ok(end) = catch_unwind(AssertUnwindSafe(|| inference::infer(&program, &engine))) {
            let _ = engine.0.send(News::End(end));
        }
    });

    let (spinner, mut open) = (spinner(), BTreeMap::new());
    loop {
        match news.recv_timeout(TICK) {
            Ok(News::End(end)) => return end.map(Ending::Done),
            Ok(News::Progress(progress)) => {
                open.insert(progress.procedure, progress.open);
                spinner.set_message(summary(&open));
            }
            Err(RecvTimeoutError::Timeout) => {}
            // The panic has been reported.
            Err(RecvTimeoutError::Disconnected) => return Err(Failure { exit: Exit::Internal, text: String::new() }),
        }
        if let Some(limit) = watch.reached() {
            return Ok(Ending::Stopped(limit, open.into_values().flatten().collect()));
        }
    }
}

fn summary(open: &BTreeMap<String, Option<Diagnostic>>) -> String {
    let names: Vec<&str> = open.iter().filter(|(_, claim)| claim.is_some()).map(|(name, _)| &**name).collect();
    if names.is_empty() { "verifying".into() } else { format!("looking for the invariants of {}", names.join(", ")) }
}

/// It shows only if standard error is a terminal.
fn spinner() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("the template is well-formed");
    let spinner = ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear);
    spinner.set_message("running the program");
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(Duration::from_millis(100));
    }
    spinner
}
