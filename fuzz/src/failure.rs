//! What a campaign looks for, and how it is kept.

use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use crate::problem::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The solver returned an error.
    Error,
    /// It answered `unknown` where it must decide.
    Undecided,
    /// It ran out of time where it must decide.
    Slow,
    /// The checker did not accept a certificate that it should.
    Rejected,
    /// Both crates vouch for an answer that is known to be wrong, or a session gives one.
    WrongAnswer,
    /// The checker accepted a forgery, or panicked.
    Forgery,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub fault: Fault,
    pub cause: String,
    pub problem: Problem,
    /// A certificate that the checker must reject.
    pub forgery: Option<Vec<u8>>,
    /// A conversation for `solve --no-check` that shows it, where the problem alone does not.
    pub script: Option<String>,
}

impl Failure {
    pub fn new(fault: Fault, cause: impl fmt::Display, problem: &Problem) -> Self {
        Self { fault, cause: cause.to_string(), problem: problem.clone(), forgery: None, script: None }
    }

    /// Failures that differ only in their numbers probably have one cause.
    pub fn signature(&self) -> String {
        self.to_string().replace(|c: char| c.is_ascii_digit(), "")
    }

    /// Writes the problem or the conversation, and any forgery beside it. Gives the path of the first.
    pub fn save(&self, folder: &Path) -> io::Result<PathBuf> {
        let name = format!("{:?}-{}.smt2", self.fault, &self.problem.sha256()[..8]);
        let path = folder.join(name.to_lowercase());
        fs::create_dir_all(folder)?;
        let script = self.script.clone().unwrap_or_else(|| self.problem.to_string());
        fs::write(&path, format!("; {}\n{script}", self.to_string().replace('\n', " ")))?;
        if let Some(forgery) = &self.forgery {
            fs::write(path.with_extension("cert"), forgery)?;
        }
        Ok(path)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?}: {}", self.fault, self.cause)
    }
}
