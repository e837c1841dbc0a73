//! The campaign's command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use indicatif::{ProgressBar, ProgressStyle};
// `cargo fuzz build` instruments this program too, and the instruments need their runtime.
#[cfg(fuzzing)]
use libfuzzer_sys as _;
use tsl_fuzz::campaign::{Campaign, Progress};
use tsl_fuzz::failure::Failure;
use tsl_fuzz::kernel::Kernel;
use tsl_fuzz::product::PRODUCT;

/// How many rounds go into the first inputs of the `cargo fuzz` targets.
const SEED_ROUNDS: u64 = 400;

/// Sets the solver against the checker on random problems and forged certificates.
///
/// Exits 0 if nothing was found, and 1 otherwise. With no count and no time budget, it runs for a minute.
#[derive(Parser)]
struct Arguments {
    /// Draw problems of SMT-LIB's logics and their mixes with TSL, in place of TSL alone
    #[arg(long)]
    logics: bool,
    /// Compare each answer with that of this Z3, where it reads the problem
    #[arg(long, value_name = "PROGRAM", requires = "logics")]
    z3: Option<PathBuf>,
    /// The same seed draws the same problems
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Stop after this time
    #[arg(long, value_parser = seconds)]
    seconds: Option<Duration>,
    /// Go on until this many distinct problems have been tried
    #[arg(long, value_name = "COUNT")]
    problems: Option<usize>,
    /// Go on until this many forgeries have been tried
    #[arg(long, value_name = "COUNT")]
    forgeries: Option<usize>,
    /// Only set the paper's method against the search: skip quantifiers, and forge nothing
    #[arg(long, conflicts_with = "forgeries")]
    only_methods: bool,
    /// Only set the unchecked answers of a session against those that are proved afresh, and forge nothing
    #[arg(long, conflicts_with_all = ["forgeries", "only_methods"])]
    sessions: bool,
    /// Stop after this many failures
    #[arg(long, value_name = "COUNT", default_value = "20")]
    failures: NonZeroUsize,
    /// A problem that must be decided and takes longer is a failure
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    timeout: Duration,
    /// The time to spend on shrinking each failure
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "30")]
    shrink: Duration,
    /// Threads [default: all cores]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Where shrunk failures go
    #[arg(long, value_name = "DIR", default_value = "fuzz/artifacts/campaign")]
    out_dir: PathBuf,
    /// Run no campaign, but write first inputs for the `cargo fuzz` targets under this folder
    #[arg(long, value_name = "DIR")]
    write_corpus: Option<PathBuf>,
    /// Set the forgers against this `tsl-kernel` instead, on one thread
    #[arg(long, value_name = "PROGRAM", requires = "forgeries")]
    kernel: Option<PathBuf>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f32(seconds).ok());
    duration.filter(|duration| duration.as_secs() < 1 << 32).ok_or("expected a number of seconds")
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    if let (Some(program), Some(goal)) = (&arguments.kernel, arguments.forgeries) {
        let counts = Kernel { program, folder: &arguments.out_dir.join("kernel") }.campaign(arguments.seed, goal);
        let counts = counts.inspect(|counts| println!("{counts}")).inspect_err(|cause| eprintln!("{cause}"));
        return ExitCode::from(u8::from(counts.is_err()));
    }
    let Some(corpus) = &arguments.write_corpus else { return run(&arguments) };
    if let Err(cause) = tsl_fuzz::seeds::write(corpus, arguments.seed, SEED_ROUNDS, arguments.timeout) {
        eprintln!("cannot write to {}: {cause}", corpus.display());
        return ExitCode::from(2);
    }
    ExitCode::SUCCESS
}

fn run(arguments: &Arguments) -> ExitCode {
    let (problems, forgeries) = (arguments.problems, arguments.forgeries);
    let goal = problems.or(forgeries).map(|_| (problems.unwrap_or(0), forgeries.unwrap_or(0)));
    let campaign = Campaign {
        product: PRODUCT,
        logics: arguments.logics,
        z3: arguments.z3.clone(),
        seed: arguments.seed,
        goal,
        only_methods: arguments.only_methods,
        sessions: arguments.sessions,
        budget: arguments.seconds.or(goal.is_none().then_some(Duration::from_secs(60))),
        most_failures: arguments.failures.get(),
        timeout: arguments.timeout,
        patience: arguments.shrink,
        jobs: arguments.jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get),
    };
    let line =
        ProgressBar::no_length().with_style(ProgressStyle::with_template("{elapsed} {msg}").expect("it is valid"));
    let report = |failure: &Failure| {
        line.suspend(|| match failure.save(&arguments.out_dir) {
            Ok(path) => eprintln!("{}: {failure}", path.display()),
            Err(cause) => eprintln!("cannot save a failure: {cause}\n; {failure}\n{}", failure.problem),
        });
    };
    let start = Instant::now();
    let progress = campaign.run(report, |progress| {
        // A log gets a line now and then instead.
        if line.is_hidden() && progress.rounds.is_multiple_of(5_000) {
            eprintln!("{:.0?} {}", start.elapsed(), status(progress));
        }
        line.set_message(status(progress));
    });
    line.finish_and_clear();
    let (seed, seconds, failures) = (campaign.seed, start.elapsed().as_secs(), progress.failures());
    println!("{}\nSeed {seed}, {seconds} s. Failures: {failures}.", progress.tally);
    ExitCode::from(u8::from(failures > 0))
}

fn status(progress: &Progress) -> String {
    let (problems, forgeries) = (progress.tally.distinct.len(), progress.tally.all_forgeries().count());
    format!("{problems} distinct problems, {forgeries} forgeries, {} failures", progress.failures())
}
