//! `set-option` and `get-option`.

use std::collections::HashMap;
use std::time::Duration;

use tsl_proofs_format::error::Result;
use tsl_proofs_format::sexpr::{Kind, Sexpr};

use super::Response;

#[derive(Clone, Copy)]
enum Accepts {
    Truth,
    Numeral,
    /// One of these strings. Any other is unsupported.
    Channel(&'static [&'static str]),
}

/// Each option with its first value. Only the first three change anything: whatever can be produced, always is.
const OPTIONS: [(&str, Accepts, &str); 15] = [
    (":print-success", Accepts::Truth, "false"),
    (":global-declarations", Accepts::Truth, "false"),
    (":timeout", Accepts::Numeral, "0"),
    (":produce-assertions", Accepts::Truth, "true"),
    (":produce-assignments", Accepts::Truth, "true"),
    (":produce-models", Accepts::Truth, "true"),
    (":produce-proofs", Accepts::Truth, "true"),
    (":produce-unsat-assumptions", Accepts::Truth, "true"),
    (":produce-unsat-cores", Accepts::Truth, "true"),
    (":incremental", Accepts::Truth, "true"),
    (":interactive-mode", Accepts::Truth, "true"),
    (":random-seed", Accepts::Numeral, "0"),
    (":verbosity", Accepts::Numeral, "0"),
    (":regular-output-channel", Accepts::Channel(&["stdout"]), "\"stdout\""),
    (":diagnostic-output-channel", Accepts::Channel(&["stderr", "stdout"]), "\"stderr\""),
];

/// The options that have been set, with their values as `get-option` writes them.
#[derive(Default)]
pub struct Settings(HashMap<&'static str, String>);

impl Settings {
    pub fn set(&mut self, option: &Sexpr, value: &Sexpr) -> Result<Response> {
        let Some((name, accepts, _)) = find(option)? else { return Ok(Response::Unsupported) };
        let written = match (accepts, &value.kind) {
            (Accepts::Truth, _) if value.is("true") || value.is("false") => value.to_string(),
            (Accepts::Truth, _) => return Err(value.error("expected `true` or `false`")),
            (Accepts::Numeral, _) => value.natural()?.to_string(),
            (Accepts::Channel(known), Kind::String(channel)) if known.contains(&&**channel) => format!("\"{channel}\""),
            (Accepts::Channel(_), _) => return Ok(Response::Unsupported),
        };
        self.0.insert(name, written);
        Ok(Response::Success)
    }

    pub fn get(&self, option: &Sexpr) -> Result<Response> {
        let Some((name, _, first)) = find(option)? else { return Ok(Response::Unsupported) };
        Ok(Response::Text(self.0.get(name).map_or(first, String::as_str).to_owned()))
    }

    pub fn prints_success(&self) -> bool {
        self.0.get(":print-success").is_some_and(|value| value == "true")
    }

    /// `:timeout` is in milliseconds, as other solvers have it, and 0 is none.
    pub fn timeout(&self) -> Option<Duration> {
        self.0.get(":timeout")?.parse().ok().filter(|&milliseconds| milliseconds > 0).map(Duration::from_millis)
    }
}

fn find(option: &Sexpr) -> Result<Option<(&'static str, Accepts, &'static str)>> {
    let name = keyword(option)?;
    Ok(OPTIONS.into_iter().find(|known| known.0 == name))
}

pub fn keyword(item: &Sexpr) -> Result<&str> {
    match &item.kind {
        Kind::Other(word) if word.starts_with(':') => Ok(word),
        _ => Err(item.error("expected a keyword, which begins with `:`")),
    }
}
