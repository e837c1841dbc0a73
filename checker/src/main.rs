//! The `tsl-check` command.

#![forbid(unsafe_code)]
#![deny(clippy::arithmetic_side_effects)]

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use tsl_check::{RULES, Rejection, RejectionKind, Verdict};
use tsl_proofs_format::files::{self, shown};
use tsl_proofs_format::{ensure, error::Error, limits};

const VERSION: &str = concat!("tsl-check ", env!("CARGO_PKG_VERSION"), "\n");

const HELP: &str = "\
Checks certificates of TSL, the theory of skiplists, without trusting the solver that wrote them.

Usage: tsl-check [OPTIONS] CERT...    (`-` is standard input)

Options:
  --problem FILE       Reject unless the certificate is about this problem
  --query N            Which `check-sat` of that file, from 1, if it has several
  --expect sat|unsat   Exit 0 for that verdict, and 1 for the other
  --method paper       Reject a case that leaves a level out of its arrangement, or that uses arithmetic
  --print-problem      Print the assertions as the checker understood them
  --rules              Print the trusted rules
  -h, --help           Print this help
  -V, --version        Print the version

Exit codes: 0 a verified refutation, 10 a verified model, 1 rejected, 2 bad usage or an unreadable file, 3 past a limit.
With several certificates the code is the first of 1, 2, 3, 10, 0 that occurs.
";

/// The exit codes, the one that prevails first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Rejected,
    BadUsage,
    Limit,
    Model,
    Success,
}

#[derive(Default)]
struct Options {
    certificates: Vec<PathBuf>,
    problem: Option<PathBuf>,
    query: Option<usize>,
    expect: Option<Verdict>,
    by_paper: bool,
    print_problem: bool,
    /// A text to print in place of checking anything.
    page: Option<&'static str>,
}

type Failure = (Exit, String);

fn main() -> ExitCode {
    let exit = parse(std::env::args_os().skip(1))
        .map_err(|message| (Exit::BadUsage, format!("{message}; see `tsl-check --help`")))
        .and_then(|options| run(&options))
        .unwrap_or_else(complain);
    ExitCode::from([1, 2, 3, 10, 0][exit as usize])
}

fn parse(mut words: impl Iterator<Item = OsString>) -> Result<Options, String> {
    let mut options = Options::default();
    while let Some(word) = words.next() {
        let Some(flag) = word.to_str().filter(|word| word.starts_with('-') && *word != "-") else {
            options.certificates.push(word.into());
            continue;
        };
        let (name, attached) = flag.split_once('=').map_or((flag, None), |(name, value)| (name, Some(value.into())));
        let value = || attached.or_else(|| words.next()).ok_or(format!("{name} needs a value"));
        let repeated = match (name, flag) {
            ("--problem", _) => options.problem.replace(value()?.into()).is_some(),
            ("--query", _) => {
                let query = value()?.to_str().and_then(|number| number.parse().ok());
                options.query.replace(query.ok_or("--query needs a number")?).is_some()
            }
            ("--expect", _) => {
                let verdict = match value()?.to_str() {
                    Some("sat") => Verdict::Sat,
                    Some("unsat") => Verdict::Unsat,
                    _ => return Err("--expect needs `sat` or `unsat`".into()),
                };
                options.expect.replace(verdict).is_some()
            }
            ("--method", _) => {
                (value()? == "paper").then_some(()).ok_or("--method needs `paper`")?;
                std::mem::replace(&mut options.by_paper, true)
            }
            (_, "--print-problem") => std::mem::replace(&mut options.print_problem, true),
            (_, "--rules") => options.page.replace(RULES).is_some(),
            (_, "-h" | "--help") => options.page.replace(HELP).is_some(),
            (_, "-V" | "--version") => options.page.replace(VERSION).is_some(),
            (_, "--") => {
                options.certificates.extend(words.by_ref().map(PathBuf::from));
                false
            }
            _ => return Err(format!("unknown option {flag:?}")),
        };
        ensure!(!repeated, format!("{name} repeats an earlier option"));
    }
    // Exit code 0 must never stand for a certificate that was not looked at.
    match (&options.page, options.certificates.is_empty()) {
        (None, true) => Err("no certificate given".into()),
        (Some(_), false) => Err("--rules, --help and --version take no certificate".into()),
        _ if options.query.is_some() && options.problem.is_none() => Err("--query needs --problem".into()),
        _ => Ok(options),
    }
}

fn run(options: &Options) -> Result<Exit, Failure> {
    print(options.page.unwrap_or(""))?;
    let script = options.problem.as_deref().map(read).transpose()?;
    let mut exit = Exit::Success;
    for path in &options.certificates {
        // One thread serves all that is checked of a certificate.
        let checked = read(path).map(|text| limits::with_deep_stack(|| check(path, text, script.as_deref(), options)));
        let no_stack = |error: Error| (Exit::Limit, format!("{}: {}", shown(path), error.message));
        let (outcome, status) = match checked.and_then(|checked| checked.map_err(no_stack)?) {
            Ok(Verdict::Unsat) => (Exit::Success, "VERIFIED UNSAT"),
            Ok(Verdict::Sat) => (if options.expect.is_some() { Exit::Success } else { Exit::Model }, "VERIFIED SAT"),
            Err(failure) => (complain(failure), "NOT VERIFIED"),
        };
        let name = if options.certificates.len() > 1 { format!(" {}", shown(path)) } else { String::new() };
        print(&format!("s {status}{name}\n"))?;
        exit = exit.min(outcome);
    }
    Ok(exit)
}

fn check(path: &Path, text: Vec<u8>, script: Option<&[u8]>, options: &Options) -> Result<Verdict, Failure> {
    let verified = tsl_check::check(text).map_err(|rejection| failure(path, &rejection))?;
    if let (Some(problem), Some(script)) = (&options.problem, script) {
        let blamed = |rejection: Rejection| {
            failure(if rejection.kind == RejectionKind::Invalid { path } else { problem }, &rejection)
        };
        verified.confirm_problem(script, options.query).map_err(blamed)?;
    }
    if options.by_paper {
        verified.confirm_paper_method().map_err(|rejection| failure(path, &rejection))?;
    }
    if options.print_problem {
        print(&verified.print_problem().map_err(|rejection| failure(path, &rejection))?)?;
    }
    let verdict = verified.verdict();
    let shows = if verdict == Verdict::Sat { "sat" } else { "unsat" };
    let unexpected = format!("{}: the certificate shows {shows}, which is not expected", shown(path));
    ensure!(options.expect.is_none_or(|expected| expected == verdict), (Exit::Rejected, unexpected));
    Ok(verdict)
}

fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let exit = |kind| if kind == io::ErrorKind::OutOfMemory { Exit::Limit } else { Exit::BadUsage };
    files::read(path).map_err(|cause| (exit(cause.kind()), format!("cannot read {}: {cause}", shown(path))))
}

fn failure(path: &Path, rejection: &Rejection) -> Failure {
    let exit = match rejection.kind {
        RejectionKind::BadProblem => Exit::BadUsage,
        RejectionKind::Limit => Exit::Limit,
        _ => Exit::Rejected,
    };
    let place = rejection.position.map_or(String::new(), |(line, column)| format!(":{line}:{column}"));
    (exit, format!("{}{place}: {}", shown(path), rejection.message))
}

fn print(text: &str) -> Result<(), Failure> {
    let written = io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush());
    written.map_err(|cause| (Exit::BadUsage, format!("cannot write to standard output: {cause}")))
}

fn complain((exit, message): Failure) -> Exit {
    // If standard error is closed as well, the exit code still tells.
    let _ = writeln!(io::stderr(), "tsl-check: {message}");
    exit
}
