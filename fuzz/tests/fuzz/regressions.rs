//! Each failure that a campaign has found, shrunk, stays in `fuzz/regressions`.

use std::fs;
use std::time::Duration;

use tsl_fuzz::problem::Problem;
use tsl_fuzz::product::PRODUCT;
use tsl_fuzz::trial::{Case, Trial};

#[test]
fn no_saved_failure_comes_back() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/regressions")).unwrap();
    let paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        if path.extension().is_some_and(|extension| extension == "cert") {
            assert!(tsl_check::check(fs::read(&path).unwrap()).is_err(), "{} is accepted", path.display());
            continue;
        }
        let problem = Problem::parse(&fs::read_to_string(&path).unwrap()).unwrap();
        let case = Case { source: "regression", problem, planted: None, seed: 1 };
        if let Err(failure) = Trial::new(PRODUCT, Duration::from_secs(600)).examine(&case) {
            panic!("{}: {failure}", path.display());
        }
    }
}
