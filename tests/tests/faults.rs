//! When the system fails a run, it ends in a message and leaves no file behind.

use std::fs;
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::time::Duration;

use crate::support::{Folder, Run, SAT, SOLVER, UNSAT, finish, pigeonhole};

fn with_stale_certificate() -> Folder {
    let folder = Folder::new();
    folder.solver_on(UNSAT, &["prove"]).exits(0);
    folder
}

/// Runs `prove` where no file may grow past `blocks` of 512 bytes, which fails a write as a full disk does.
fn prove_on_a_full_disk(folder: &Folder, script: &str, blocks: usize) -> Run {
    let shell = format!("ulimit -f {blocks} && exec \"$0\" prove");
    finish(folder.command("sh", &["-c", &shell, SOLVER]).spawn().unwrap(), script.as_bytes())
}

#[test]
fn an_interrupt() {
    for (signal, limit) in [(2, &[][..]), (2, &["--timeout", "1000"]), (15, &[])] {
        let folder = with_stale_certificate();
        let mut child = folder.command(SOLVER, &[&["prove"], limit].concat()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(pigeonhole(20).as_bytes()).unwrap();
        while folder.path("proof.cert").exists() {
            std::thread::sleep(Duration::from_millis(5));
        }
        // Any moment will do, but one during the search tests the most.
        std::thread::sleep(Duration::from_millis(300));
        let kill = format!("kill -{signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        // This waits for a worker too, since it shares standard error.
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.signal(), Some(signal));
        Run::from(output).prints("").says("interrupted");
        assert_eq!(folder.listing(), [""; 0]);
    }
}

#[test]
fn a_disk_too_full_for_the_certificate() {
    let folder = with_stale_certificate();
    let script = format!("(declare-const {} Addr) {SAT}", "x".repeat(4000));
    prove_on_a_full_disk(&folder, &script, 4).exits(2).prints("").says("cannot write proof.cert");
    assert_eq!(folder.listing(), [""; 0]);
}

#[test]
fn a_disk_too_full_for_the_sat_solvers_proof() {
    let folder = with_stale_certificate();
    prove_on_a_full_disk(&folder, &pigeonhole(6), 1).exits(2).prints("").says("cannot write");
    assert_eq!(folder.listing(), [""; 0]);
}

#[test]
fn a_closed_pipe() {
    for command in ["prove", "solve"] {
        let (folder, (reader, writer)) = (Folder::new(), std::io::pipe().unwrap());
        // A process that another test is starting may hold the reader for a moment.
        drop(reader);
        while (&writer).write_all(b" ").is_ok() {
            std::thread::sleep(Duration::from_millis(5));
        }
        let child = folder.command(SOLVER, &[command]).stdout(writer).spawn().unwrap();
        finish(child, UNSAT.as_bytes()).exits(2).says("cannot write to standard output");
        assert_eq!(folder.listing(), [""; 0]);
    }
}

#[test]
fn a_temporary_folder_that_cannot_be_written_is_not_missed() {
    let folder = Folder::new();
    // Permissions do not stop root, but a file in the folder's place does.
    fs::write(folder.path("file"), "").unwrap();
    for command in ["prove", "solve"] {
        let child = folder.command(SOLVER, &[command]).env("TMPDIR", folder.path("file")).spawn().unwrap();
        finish(child, pigeonhole(6).as_bytes()).exits(0).prints("unsat\n");
    }
}
