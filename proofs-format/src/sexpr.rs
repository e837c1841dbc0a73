//! The tokens and parentheses of SMT-LIB, which certificates share.

pub(crate) mod ambiguity;

use std::fmt::{self, Write};
use std::ops::Range;

use crate::ensure;
use crate::error::{Error, Result};
use crate::limits::{ITEMS, at_most, nested};
use crate::memory::{hold, release};

const RESERVED: [&str; 8] = ["!", "_", "as", "exists", "forall", "let", "match", "par"];
/// The bytes of an item that stay counted once it is dropped: they pay for the hint, literal or value read from it.
const KEPT: usize = 12;

#[derive(Debug)]
pub enum Kind {
    List(Vec<Sexpr>),
    /// A name, without its bars.
    Symbol(String),
    /// A word such as `let`, which is a name only between bars.
    Reserved(&'static str),
    /// One that does not fit is `i128::MAX`, which is past every limit.
    Numeral(i128),
    /// `#12`: in a certificate, the term of a `let` line.
    Abbreviation(usize),
    /// Any other word after `#`: in a certificate, a bound variable such as `#a0`.
    Label(String),
    /// A string, as written between its quotes.
    String(String),
    /// A keyword, or another word that begins with a digit, such as a decimal.
    Other(String),
}

#[derive(Debug)]
pub struct Sexpr {
    pub kind: Kind,
    pub span: Range<usize>,
}

impl Sexpr {
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::invalid(message).at(&self.span)
    }

    pub fn list(&self) -> Result<&[Sexpr]> {
        if let Kind::List(items) = &self.kind { Ok(items) } else { Err(self.error("expected a list in parentheses")) }
    }

    /// The items of a list that must have `N`, in the form that `shape` shows.
    pub fn tuple<const N: usize>(&self, shape: &str) -> Result<&[Sexpr; N]> {
        let items = self.list().ok().and_then(|items| items.try_into().ok());
        items.ok_or_else(|| self.error(format!("expected {shape}")))
    }

    /// The name at the head of a list, and the items after it.
    pub fn call(&self) -> Result<(&str, &[Sexpr])> {
        let (head, rest) = self.list()?.split_first().ok_or_else(|| self.error("empty parentheses"))?;
        Ok((head.symbol()?, rest))
    }

    pub fn symbol(&self) -> Result<&str> {
        match &self.kind {
            Kind::Symbol(name) if name.is_ascii() || !name.contains('\u{fffd}') => Ok(name),
            // Two names with different undecodable bytes would be read as one.
            Kind::Symbol(_) => Err(self.error("this name is not UTF-8 or UTF-16")),
            _ => Err(self.error("expected a name")),
        }
    }

    pub fn natural(&self) -> Result<usize> {
        let number = if let Kind::Numeral(number) = self.kind { number.try_into().ok() } else { None };
        number.ok_or_else(|| self.error("expected a small numeral"))
    }

    /// Whether this is the given name, reserved word or keyword.
    pub fn is(&self, word: &str) -> bool {
        match &self.kind {
            Kind::Symbol(name) => name == word && !RESERVED.contains(&word) && !word.starts_with(':'),
            Kind::Reserved(reserved) => *reserved == word,
            Kind::Other(other) => other == word,
            _ => false,
        }
    }

    /// Its memory, without its items. A word is copied to tables, messages and the canonical form, with any escapes.
    fn bytes(&self) -> usize {
        match &self.kind {
            Kind::Symbol(name) if name.contains(char::is_control) => name.len().saturating_mul(48).saturating_add(128),
            Kind::Symbol(word) | Kind::Label(word) | Kind::Other(word) => word.len().saturating_mul(12) + 128,
            Kind::String(text) => text.len() + 128,
            _ => 128,
        }
    }
}

/// Without recursion, so that a deep expression can be dropped on any thread.
impl Drop for Sexpr {
    fn drop(&mut self) {
        // A quarter of what a word weighs stays too, for its copies in the tables of names and the canonical form.
        release(self.bytes() - KEPT - (self.bytes() - 128) / 4);
        let Kind::List(items) = &mut self.kind else { return };
        while let Some(mut item) = items.pop() {
            if let Kind::List(inner) = &mut item.kind {
                items.extend(inner.drain(..).filter(|item| matches!(item.kind, Kind::List(_))));
            }
        }
    }
}

/// The canonical form, on one line. Strings mean nothing in a problem, so they are emptied.
impl fmt::Display for Sexpr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.kind {
            Kind::List(items) => {
                f.write_char('(')?;
                for (position, item) in items.iter().enumerate() {
                    f.write_str(if position == 0 { "" } else { " " })?;
                    item.fmt(f)?;
                }
                f.write_char(')')
            }
            Kind::Symbol(name) => f.write_str(&quote(name)),
            Kind::Reserved(word) => f.write_str(word),
            Kind::Numeral(number) => write!(f, "{number}"),
            Kind::Abbreviation(number) => write!(f, "#{number}"),
            Kind::Label(label) => write!(f, "#{label}"),
            Kind::String(_) => f.write_str("\"\""),
            Kind::Other(text) => f.write_str(text),
        }
    }
}

fn in_word(c: char) -> bool {
    c.is_alphanumeric()
        || matches!(
            c,
            '~' | '!' | '@' | '$' | '%' | '^' | '&' | '*' | '_' | '-' | '+' | '=' | '<' | '>' | '.' | '?' | '/'
        )
}

/// A name as a certificate writes it: between bars if need be, and with `\u{a}` for a character that breaks a line.
pub fn quote(name: &str) -> String {
    if name.chars().all(in_word) && name.starts_with(|c: char| !c.is_ascii_digit()) && !RESERVED.contains(&name) {
        return name.to_owned();
    }
    let unseen = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let escaped = name.chars().map(|c| if unseen(c) { c.escape_unicode().to_string() } else { c.to_string() });
    format!("|{}|", escaped.collect::<String>())
}

fn unescape(quoted: &str) -> Option<String> {
    let mut pieces = quoted.split('\\');
    let mut name = pieces.next()?.to_owned();
    for piece in pieces {
        let (code, rest) = piece.strip_prefix("u{")?.split_once('}')?;
        name.push(char::from_u32(u32::from_str_radix(code, 16).ok()?).filter(|c| !matches!(c, '|' | '\\'))?);
        name.push_str(rest);
    }
    Some(name)
}

/// Reads expressions one at a time from decoded text.
pub struct Parser<'a> {
    text: &'a str,
    position: usize,
    /// SMT-LIB has no backslash in a name, which leaves it free for a certificate's escapes.
    in_certificate: bool,
}

impl<'a> Parser<'a> {
    pub fn script(text: &'a str, from: usize) -> Self {
        Self { text, position: from, in_certificate: false }
    }

    /// All the expressions on one line of a certificate. Nothing on it can reach into the next.
    pub fn certificate_line(text: &'a str, line: Range<usize>) -> Result<Vec<Sexpr>> {
        let mut parser = Self { text: &text[..line.end], position: line.start, in_certificate: true };
        let (mut items, mut count) = (Vec::with_capacity(16), 0);
        while let Some(item) = parser.counted(&mut count)? {
            items.push(item);
        }
        Ok(items)
    }

    /// The next expression, or `None` at the end of the text.
    pub fn expression(&mut self) -> Result<Option<Sexpr>> {
        self.counted(&mut 0)
    }

    fn counted(&mut self, count: &mut usize) -> Result<Option<Sexpr>> {
        let mut open: Vec<(usize, Vec<Sexpr>)> = Vec::new();
        loop {
            self.take_while(|c| c.is_ascii_whitespace());
            let mut start = self.position;
            let Some(first) = self.text[start..].chars().next() else {
                let Some(&(start, _)) = open.first() else { return Ok(None) };
                return Err(Error::invalid("this parenthesis is never closed").at(&(start..start + 1)));
            };
            self.position += first.len_utf8();
            let here = start..self.position;
            *count += 1;
            at_most(*count, ITEMS, "the items in one command or line").map_err(|error| error.at(&here))?;
            let kind = match first {
                ';' => {
                    self.take_while(|c| c != '\n');
                    ambiguity::comment(&self.text[start..self.position]).map_err(|error| error.at(&here))?;
                    continue;
                }
                '(' => {
                    open.push((start, Vec::new()));
                    nested(open.len()).map_err(|error| error.at(&here))?;
                    continue;
                }
                ')' => {
                    let list = open.pop().ok_or_else(|| Error::invalid("this parenthesis closes nothing").at(&here))?;
                    start = list.0;
                    Kind::List(list.1.into_boxed_slice().into())
                }
                _ => self.token(first, start).map_err(|error| error.at(&here))?,
            };
            if !self.in_certificate {
                let before = open.last().and_then(|(_, items)| items.last());
                ambiguity::token(before, &kind, &self.text[self.position..]).map_err(|error| error.at(&here))?;
            }
            let item = Sexpr { kind, span: start..self.position };
            hold(1, item.bytes()).map_err(|error| error.at(&here))?;
            match open.last_mut() {
                Some((_, items)) => items.push(item),
                None => return Ok(Some(item)),
            }
        }
    }

    fn token(&mut self, first: char, start: usize) -> Result<Kind> {
        if first == '|' {
            let quoted = self.through('|', "name")?;
            ensure!(self.in_certificate || !quoted.contains('\\'), "a name may not hold a backslash");
            return unescape(quoted).map(Kind::Symbol).ok_or_else(|| Error::invalid("a bad escape in this name"));
        }
        if first == '"' {
            self.through('"', "string")?;
            while self.text[self.position..].starts_with('"') {
                self.position += 1;
                self.through('"', "string")?;
            }
            return Ok(Kind::String(self.text[start + 1..self.position - 1].to_owned()));
        }
        ensure!(in_word(first) || first == ':' || first == '#', "unexpected character {first:?}");
        let rest = self.take_while(in_word);
        let word = &self.text[start..self.position];
        Ok(match first {
            '#' => rest.parse().map_or_else(|_| Kind::Label(rest.to_owned()), Kind::Abbreviation),
            _ if word.bytes().all(|byte| byte.is_ascii_digit()) => Kind::Numeral(word.parse().unwrap_or(i128::MAX)),
            ':' | '0'..='9' => Kind::Other(word.to_owned()),
            _ => RESERVED.iter().find(|r| **r == word).map_or_else(|| Kind::Symbol(word.into()), |r| Kind::Reserved(r)),
        })
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.position..];
        let taken = &rest[..rest.find(|c| !keep(c)).unwrap_or(rest.len())];
        self.position += taken.len();
        taken
    }

    fn through(&mut self, close: char, what: &str) -> Result<&'a str> {
        let inside = self.take_while(|c| c != close);
        ensure!(self.position < self.text.len(), "this {what} is never closed");
        self.position += 1;
        Ok(inside)
    }
}
