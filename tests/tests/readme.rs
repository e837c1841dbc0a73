//! The README's first command prints what the README says.

use crate::support::{CHECKER, Folder, SOLVER, finish, repository};

/// Stands in for `cargo run`, so that the test need not wait for a release build.
const CARGO: &str = r#"cargo() {
    case "$1 $2 $3 $4 $5" in
        "run --release -p tsl-cert --") shift 5; "$SOLVER" "$@" ;;
        "run --release -p tsl-check --") shift 5; "$CHECKER" "$@" ;;
        *) echo "no stand-in for: cargo $*" >&2; return 1 ;;
    esac
}"#;

#[test]
fn the_first_command_proves_and_checks_an_example() {
    let readme = std::fs::read_to_string(repository("README.md")).unwrap();
    let mut blocks = readme.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap().1);
    let (command, output) = (blocks.next().unwrap(), blocks.next().unwrap());
    assert_eq!(output, "unsat\ns VERIFIED UNSAT\n");

    let folder = Folder::new();
    std::os::unix::fs::symlink(repository("examples"), folder.path("examples")).unwrap();
    let mut shell = folder.command("sh", &["-c", &format!("{CARGO}\n{command}")]);
    finish(shell.env("SOLVER", SOLVER).env("CHECKER", CHECKER).spawn().unwrap(), b"").exits(0).prints(output);
}
