//! Why a problem got no answer.

use std::fmt;
use std::ops::Range;

use tsl_proofs_format::error as format;
use tsl_proofs_format::sexpr::quote;

/// Longer names are not compared, since that takes quadratic time.
const LONGEST_SUGGESTION: usize = 200;

/// Why a problem got no answer, not even `unknown`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// Whose fault it is.
    pub kind: ErrorKind,
    /// The cause.
    pub message: String,
    /// What may have been meant, or what to do instead.
    pub help: Option<String>,
    /// Where the script is at fault, if it is.
    pub place: Option<Place>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The script is not a TSL problem.
    BadInput,
    /// The system refused something, such as a temporary file.
    System,
    /// A fault of the solver, such as a certificate that fails its self-check.
    Internal,
}

/// A stretch of a script.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The line on which it starts, from 1.
    pub line: usize,
    /// The character at which it starts, from 1.
    pub column: usize,
    /// Its bytes in the script, once that is UTF-8 with `\n` for line ends and no byte-order mark.
    pub span: Range<usize>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), help: None, place: None }
    }

    /// The reader's complaint about `text`.
    pub(crate) fn in_script(error: format::Error, text: &str) -> Self {
        let help = match &error.kind {
            format::ErrorKind::UnknownName { name, known } => {
                nearest(name, known).map(|nearest| format!("did you mean `{}`?", quote(nearest)))
            }
            _ if error.message.contains("several `check-sat`") => {
                Some("`tsl-cert solve` answers them all, and `(get-proof)` after each gives its certificate".into())
            }
            _ => None,
        };
        let place = error.position(text).zip(error.span).map(|((line, column), span)| Place { line, column, span });
        Self { kind: ErrorKind::BadInput, message: error.message, help, place }
    }
}

/// The first of the known names that differ least from `name`, if a slip of the fingers explains the difference.
fn nearest<'a>(name: &str, known: &'a [String]) -> Option<&'a str> {
    let (folded, length) = (name.to_lowercase(), name.chars().count());
    let comparable = |other: &&String| other.len() <= LONGEST_SUGGESTION && name.len() <= LONGEST_SUGGESTION;
    let distance = |other: &str| match other.split_once('.') {
        // As in `union` for `set.union`.
        Some((_, unqualified)) if unqualified == folded => 0,
        _ => strsim::osa_distance(&folded, &other.to_lowercase()),
    };
    let candidates = known.iter().filter(comparable).map(|other| (distance(other), other.as_str()));
    let (distance, nearest) = candidates.min_by_key(|(distance, _)| *distance)?;
    (distance <= length.div_ceil(3) && distance < length).then_some(nearest)
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(Place { line, column, .. }) = self.place {
            write!(f, "line {line}, column {column}: ")?;
        }
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

impl std::error::Error for Error {}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn only_a_near_name_is_suggested() {
        let known = ["x", "head", "heap", "addr2set", "set.union"].map(String::from);
        assert_eq!(nearest("addr2Set", &known), Some("addr2set"));
        assert_eq!(nearest("haed", &known), Some("head"));
        assert_eq!(nearest("union", &known), Some("set.union"));
        assert_eq!(nearest("X", &known), Some("x"));
        assert_eq!(nearest("y", &known), None);
        assert_eq!(nearest("sentinel", &known), None);
    }
}
