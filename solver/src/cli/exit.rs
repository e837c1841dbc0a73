//! Exit codes, and failures that end in one.

use std::fmt::Display;

use super::{diagnostic, output};
use crate::{Answer, Error, ErrorKind};

/// The exit codes. Of several, the least prevails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Internal,
    BadInput,
    Unknown,
    Counterexample,
    Success,
}

impl Exit {
    pub fn code(self) -> u8 {
        match self {
            Exit::Internal => 1,
            Exit::BadInput => 2,
            Exit::Unknown => 3,
            Exit::Counterexample => 10,
            Exit::Success => 0,
        }
    }
}

impl From<&Answer> for Exit {
    fn from(answer: &Answer) -> Self {
        match answer {
            Answer::Unsat => Exit::Success,
            Answer::Sat => Exit::Counterexample,
            Answer::Unknown(_) => Exit::Unknown,
        }
    }
}

impl From<&Error> for Exit {
    fn from(error: &Error) -> Self {
        if error.kind == ErrorKind::Internal { Exit::Internal } else { Exit::BadInput }
    }
}

/// What ends a command early.
pub struct Failure {
    pub exit: Exit,
    /// The whole text for standard error.
    pub text: String,
}

impl Failure {
    /// Bad usage, or something that the system refused.
    pub fn new(message: impl Display) -> Self {
        Error::new(ErrorKind::System, message.to_string()).into()
    }

    /// Tells the user, and gives the exit code.
    pub fn report(self) -> Exit {
        output::note_on_standard_error(&self.text);
        self.exit
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { exit: Exit::from(&error), text: diagnostic::unplaced(&error.message, error.help.as_deref()) }
    }
}
