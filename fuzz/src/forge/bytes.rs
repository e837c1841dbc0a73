//! Changes to a text that know nothing of what it says.

use crate::expr::{Expr, parse, spaced};
use crate::random::Random;

const INSERTS: [&[u8]; 16] = [
    b"(",
    b")",
    b"|",
    b"\"",
    b";",
    b"#",
    b"\n",
    b"\r",
    b" ",
    b"0",
    b"9",
    b"\\",
    b"\0",
    b"\xff",
    b"\xef\xbb\xbf",
    b"99999999999999999999999999999999999999",
];

/// Flips a bit, adds, drops or moves bytes or lines, or cuts the text short.
pub fn damage(random: &mut Random, text: &str) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
    let (at, line, other) = (random.below(bytes.len()), random.below(lines.len()), random.below(lines.len()));
    let end = bytes.len().min(at + random.within(1..=8));
    match random.below(9) {
        0 => bytes[at] ^= 1 << random.below(8),
        1 => drop(bytes.splice(at..at, random.pick(&INSERTS).iter().copied())),
        2 => drop(bytes.drain(at..end)),
        3 => bytes[at..end].rotate_left(1),
        4 => bytes.truncate(at),
        5 => return splice_expressions(random, text).map_or(bytes, String::into_bytes),
        kind => {
            match kind {
                6 => drop(lines.remove(line)),
                7 => lines.insert(line, lines[other]),
                _ => lines.swap(line, other),
            }
            return lines.concat().into_bytes();
        }
    }
    bytes
}

/// Replaces an expression on one line by one from another, so that the parentheses still match.
pub fn splice_expressions(random: &mut Random, text: &str) -> Option<String> {
    let mut lines: Vec<String> = text.lines().map(String::from).collect();
    let (target, source) = (random.any(0..lines.len())?, random.any(0..lines.len())?);
    let (line, donor) = (Expr::List(parse(&lines[target])?), Expr::List(parse(&lines[source])?));
    let (old, new) = (random.any(line.parts().skip(1))?, random.any(donor.parts().skip(1))?);
    lines[target] = spaced(line.with(old, new).items());
    Some(lines.join("\n") + "\n")
}
