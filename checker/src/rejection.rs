//! Why a certificate was not verified.

use std::fmt;

use tsl_proofs_format::error::{Error, ErrorKind};

/// The kinds of [`Rejection`], which `tsl-check` tells apart by its exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RejectionKind {
    /// The certificate is malformed, wrong, or about another problem.
    Invalid,
    /// The script or term given beside the certificate is not valid TSL.
    BadProblem,
    /// Checking stopped at a stated limit. The certificate may be right or wrong.
    Limit,
}

/// Why a certificate was not verified.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// Whose fault it is.
    pub kind: RejectionKind,
    /// The line and the column, both from 1, if the fault has a place.
    pub position: Option<(usize, usize)>,
    /// The step, if any, and the reason.
    pub message: String,
}

impl Rejection {
    pub(crate) fn new(kind: RejectionKind, error: Error, text: &str) -> Self {
        let kind = if error.kind == ErrorKind::Limit { RejectionKind::Limit } else { kind };
        Self { kind, position: error.position(text), message: error.message }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some((line, column)) = self.position {
            write!(f, "line {line}, column {column}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Rejection {}
