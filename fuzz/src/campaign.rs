//! Runs rounds on several threads until the goal is met or the time is up.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use tsl_proofs_format::limits::with_deep_stack;

use crate::failure::Failure;
use crate::product::Product;
use crate::random::Random;
use crate::shrink::shrink;
use crate::tally::Tally;
use crate::trial::Trial;

/// How many failures with one signature are shrunk and reported.
const OF_A_KIND: usize = 3;

pub struct Campaign {
    pub product: Product,
    /// Whether problems are of SMT-LIB's logics and their mixes with TSL, and not of TSL alone.
    pub logics: bool,
    pub z3: Option<PathBuf>,
    pub seed: u64,
    /// It ends once it has tried both this many distinct problems and this many forgeries.
    pub goal: Option<(usize, usize)>,
    /// It only compares the two methods, and counts a problem towards its goal once they agree on it.
    pub only_methods: bool,
    /// It only sets sessions against questions that are proved afresh.
    pub sessions: bool,
    pub budget: Option<Duration>,
    pub most_failures: usize,
    /// For one problem.
    pub timeout: Duration,
    /// For shrinking one failure.
    pub patience: Duration,
    pub jobs: usize,
}

#[derive(Default)]
pub struct Progress {
    pub tally: Tally,
    pub rounds: u64,
    /// How many failures had each signature.
    signatures: HashMap<String, usize>,
}

impl Progress {
    pub fn failures(&self) -> usize {
        self.signatures.values().sum()
    }
}

impl Campaign {
    /// Calls `report` with each shrunk failure, and `show` after each round.
    pub fn run(&self, report: impl Fn(&Failure) + Sync, show: impl Fn(&Progress) + Sync) -> Progress {
        let (start, shared) = (Instant::now(), Mutex::new(Progress::default()));
        let progress = || shared.lock().expect("no round has panicked");
        let next_round = || {
            let mut progress = progress();
            let ended = self.is_done(&progress) || self.budget.is_some_and(|budget| start.elapsed() >= budget);
            progress.rounds += u64::from(!ended);
            (!ended).then_some(progress.rounds)
        };
        let work = || {
            while let Some(number) = next_round() {
                let mut trial = Trial {
                    z3: self.z3.clone(),
                    only_methods: self.only_methods,
                    sessions: self.sessions,
                    ..Trial::new(self.product, self.timeout)
                };
                let random = &mut random_of_round(self.seed, number);
                let result = if self.logics { trial.wider_round(random) } else { trial.round(random) };
                let mut progress = progress();
                progress.tally.add(std::mem::take(&mut trial.tally));
                show(&progress);
                let Err(finding) = result else { continue };
                let alike = progress.signatures.entry(finding.failure.signature()).or_default();
                *alike += 1;
                if *alike <= OF_A_KIND {
                    drop(progress);
                    report(&shrink(&mut trial, *finding, self.patience));
                }
            }
        };
        // On a deep stack already, the solver and the checker need no thread of their own for each call.
        let work = || with_deep_stack(work).expect("there is room for a stack");
        std::thread::scope(|scope| (0..self.jobs).for_each(|_| drop(scope.spawn(work))));
        shared.into_inner().expect("no round has panicked")
    }

    fn is_done(&self, progress: &Progress) -> bool {
        let tally = &progress.tally;
        let tried = if self.only_methods { &tally.agreed } else { &tally.distinct };
        let met = |(problems, forgeries)| tried.len() >= problems && tally.all_forgeries().count() >= forgeries;
        progress.failures() >= self.most_failures || self.goal.is_some_and(met)
    }
}

/// A round depends on the seed and its number alone, whichever thread runs it.
pub fn random_of_round(seed: u64, number: u64) -> Random {
    Random::new(Random::new(Random::new(seed).seed() ^ number).seed())
}
