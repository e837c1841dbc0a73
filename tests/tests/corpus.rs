//! Every problem gets its `:status`, and a certificate that the checker binds to that very file.

use std::fs;

use crate::support::{Folder, files_in, repository, stem};

fn status(file: &str) -> Option<&'static str> {
    let script = fs::read_to_string(file).unwrap();
    ["sat", "unsat"].into_iter().find(|status| script.contains(&format!(":status {status})")))
}

fn decide_and_check(files: &[String]) {
    let folder = Folder::new();
    let files = files.iter().map(String::as_str);
    let run = folder.solver(&["prove", "--no-check"].into_iter().chain(files.clone()).collect::<Vec<_>>());
    let expected = files.clone().map(|file| format!("{file}: {}", status(file).unwrap()));
    let missed: Vec<String> = expected.filter(|line| !run.stdout.lines().any(|printed| printed == line)).collect();
    assert!(missed.is_empty(), "expected {missed:#?}\n{}", run.stderr);
    for file in files {
        folder.confirm(&format!("{}.cert", stem(file)), file, status(file).unwrap());
    }
}

#[test]
fn paper() {
    decide_and_check(&files_in("tests/corpus/paper", "smt2"));
}

#[test]
fn corners() {
    decide_and_check(&files_in("tests/corpus/corners", "smt2"));
}

#[test]
fn random() {
    decide_and_check(&files_in("tests/corpus/random", "smt2"));
}

#[test]
fn families() {
    decide_and_check(&files_in("tests/corpus/families", "smt2"));
}

/// Each of these takes a path through the search that the other folders seldom do.
#[test]
fn search() {
    decide_and_check(&files_in("tests/corpus/search", "smt2"));
}

#[test]
fn examples() {
    let mut files = files_in("examples", "smt2");
    files.retain(|file| status(file).is_some());
    decide_and_check(&files);
    let session = Folder::new().solver(&["solve", &repository("examples/session.smt2")]).exits(0).stdout;
    assert!(session.starts_with("unsat\n(shape two-levels above outside)\nsat\n"), "{session}");
    assert!(session.ends_with(" ((> i height) true))\n"), "{session}");
}

#[test]
fn one_input_always_gives_the_same_certificate() {
    let (folder, files) = (Folder::new(), files_in("tests/corpus/paper", "smt2"));
    // One thread for all the problems, and then a process for each.
    for options in [["--out-dir", "first", "--jobs", "1"], ["--out-dir", "second", "--timeout", "1000"]] {
        let arguments = ["prove"].into_iter().chain(options).chain(files.iter().map(String::as_str));
        folder.solver(&arguments.collect::<Vec<_>>()).exits(10);
    }
    for name in files.iter().map(|file| stem(file)) {
        assert!(folder.read(&format!("first/{name}.cert")) == folder.read(&format!("second/{name}.cert")), "{name}");
    }
}
