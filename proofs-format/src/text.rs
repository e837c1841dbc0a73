//! From the bytes of a file, however it was saved, to text.

use std::borrow::Cow;

use crate::error::Result;
use crate::limits::{FILE_BYTES, at_most};

/// Decodes UTF-8 or UTF-16, drops a byte-order mark, and turns every line end into `\n`.
///
/// Bytes that are neither become U+FFFD. That is harmless in a comment, and the reader refuses it in a name.
pub fn decode(bytes: &[u8]) -> Result<String> {
    at_most(bytes.len(), FILE_BYTES, "the bytes in a file")?;
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes).into(),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes).into(),
        _ => str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::from),
    };
    let text = text.trim_start_matches('\u{feff}');
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units: Vec<u16> = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xfffd, unit)).collect();
    String::from_utf16_lossy(&units)
}
