//! Standard output and standard error, either of which may be closed.

use std::io::{self, Write};
use std::path::Path;

use super::exit::Failure;

/// Writes results to standard output, at once.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush());
    written.map_err(|cause| Failure::new(format!("cannot write to standard output: {cause}")))
}

/// Writes a message to standard error. If that is closed, the exit code still tells.
pub fn note(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Text that cannot break its line or steer a terminal, and so cannot pass for an answer.
pub fn one_line(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// A path as messages show it.
pub fn shown(path: &Path) -> String {
    one_line(&path.to_string_lossy())
}

/// At most `most` characters of `text` on one line, and `...` if it has more.
pub fn excerpt(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((cut, _)) => one_line(&text[..cut]) + "...",
        None => one_line(text),
    }
}
