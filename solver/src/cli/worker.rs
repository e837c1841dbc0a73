//! One problem in a process of its own, which ends the moment that it passes a limit.
//!
//! The parent sends a line of JSON and the script. The worker replies with a line of JSON and the certificate.

use std::io::{self, BufRead, Read, Write};
use std::process::{self, Command, Stdio};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use super::clock::TICK;
use super::exit::{Exit, Failure};
use super::watch::Watch;
use super::{interrupt, json, output, trace};
use crate::{Error, ErrorKind, Method, Options, Outcome, Unknown};

/// Proves `script` in a worker whose resident memory may reach `megabytes`.
pub fn prove(script: &[u8], options: &Options, megabytes: Option<u64>) -> Result<Outcome, Error> {
    let request = json!({
        "bytes": script.len(),
        "seconds": options.timeout.map(|timeout| timeout.as_secs_f64()),
        "megabytes": megabytes,
        "check": options.self_check,
        "query": options.query,
        "paper": options.method == Method::Paper,
        "tslk": options.keep_tslk,
    });
    let process::Output { status, stdout, .. } = ask(&request, script)
        .map_err(|cause| Error::new(ErrorKind::System, format!("cannot run a process within the limits: {cause}")))?;
    interrupt::yield_to_shared_signal(status);
    if status.code() == Some(Exit::Unknown.code().into()) {
        return Ok(Unknown::Memory.into());
    }
    let reply = String::from_utf8(stdout).ok().filter(|_| status.success()).and_then(|reply| {
        let (header, certificate) = reply.split_once('\n')?;
        json::to_result(&serde_json::from_str(header).ok()?, (!certificate.is_empty()).then(|| certificate.to_owned()))
    });
    reply.unwrap_or_else(|| Err(Error::new(ErrorKind::Internal, format!("the solver's process ended with {status}"))))
}

fn ask(request: &Value, script: &[u8]) -> io::Result<process::Output> {
    // The worker shares the process group, so that Ctrl-Z stops it too. It follows the parent when its input closes.
    let mut command = this_program()?;
    command.arg("worker").args(trace::is_on().then_some("--trace"));
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(output::diagnostics().for_child()?).spawn()?;
    let mut lifeline = child.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
    // A worker may reach its limit before it has read everything. Its reply or its status says so.
    let _ = lifeline.write_all(format!("{request}\n").as_bytes()).and_then(|()| lifeline.write_all(script));
    child.wait_with_output()
}

/// The very program that is running, even if its file has been replaced or removed since, where the system allows.
fn this_program() -> io::Result<Command> {
    #[cfg(target_os = "linux")]
    if std::path::Path::new("/proc/self/exe").exists() {
        let mut command = Command::new("/proc/self/exe");
        std::os::unix::process::CommandExt::arg0(&mut command, "tsl-cert");
        return Ok(command);
    }
    std::env::current_exe().map(Command::new)
}

/// The worker's side.
pub fn serve() -> Result<Exit, Failure> {
    let (script, options) =
        receive().map_err(|cause| Failure::new(format!("cannot work within the limits: {cause}")))?;
    reply(&crate::prove(script, &options))
}

/// Reads the request, and from then on watches the limits and the parent.
fn receive() -> io::Result<(Vec<u8>, Options)> {
    let (mut input, mut header, mut script) = (io::stdin().lock(), String::new(), Vec::new());
    input.read_line(&mut header)?;
    let request: Value = serde_json::from_str(&header)?;
    let timeout = request["seconds"].as_f64().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    watch(timeout, request["megabytes"].as_u64())?;
    input.take(request["bytes"].as_u64().unwrap_or(0)).read_to_end(&mut script)?;
    thread::Builder::new().spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        process::exit(1)
    })?;
    let options = Options {
        timeout: None,
        effort: None,
        self_check: request["check"] != false,
        query: request["query"].as_u64().and_then(|query| query.try_into().ok()),
        method: if request["paper"] == true { Method::Paper } else { Method::Search },
        keep_tslk: request["tslk"] == true,
    };
    Ok((script, options))
}

fn watch(timeout: Option<Duration>, megabytes: Option<u64>) -> io::Result<()> {
    let mut watch = Watch::start(timeout, megabytes).map_err(io::Error::other)?;
    let mut look = move || {
        if let Some(limit) = watch.reached() {
            reply(&Ok(limit.into()));
        }
    };
    look();
    thread::Builder::new().spawn(move || {
        loop {
            thread::sleep(TICK);
            look();
        }
    })?;
    Ok(())
}

/// The first thread to get here keeps standard output until the process has ended.
fn reply(result: &Result<Outcome, Error>) -> ! {
    let mut stdout = io::stdout().lock();
    let certificate = result.as_ref().ok().and_then(|outcome| outcome.certificate.as_deref()).unwrap_or("");
    let written = write!(stdout, "{}\n{certificate}", json::of_result(result)).and_then(|()| stdout.flush());
    process::exit(i32::from(written.is_err()))
}
