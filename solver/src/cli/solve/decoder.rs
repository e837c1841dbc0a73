//! Decodes a script piece by piece, to the same text as if it had come whole.

use tsl_proofs_format::error::Result;
use tsl_proofs_format::text::decode;

#[derive(Clone, Copy)]
enum Encoding {
    Bytes,
    LittleEndian,
    BigEndian,
}

#[derive(Default)]
pub struct Decoder {
    /// Known once two bytes have come.
    encoding: Option<Encoding>,
    /// What has come and is not decoded yet, after a [`Encoding::lead`] unless it is the start.
    pending: Vec<u8>,
    /// How many of these bytes are known to hold no place to cut.
    searched: usize,
    has_lead: bool,
}

impl Encoding {
    fn of(start: [u8; 2]) -> Self {
        match start {
            [0xff, 0xfe] | [1..=0x7f, 0] => Self::LittleEndian,
            [0xfe, 0xff] | [0, 1..=0x7f] => Self::BigEndian,
            _ => Self::Bytes,
        }
    }

    /// The bytes of an ASCII character.
    fn unit(self, character: u8) -> Vec<u8> {
        match self {
            Self::Bytes => vec![character],
            Self::LittleEndian => vec![character, 0],
            Self::BigEndian => vec![0, character],
        }
    }

    /// Two spaces, by which `decode` tells the encoding of a later piece.
    fn lead(self) -> Vec<u8> {
        self.unit(b' ').repeat(2)
    }
}

impl Decoder {
    /// Takes more bytes, and gives the text up to the last `)` or line feed, where no character or line end is split.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<String> {
        self.pending.extend(bytes);
        self.encoding = self.encoding.or_else(|| self.pending.first_chunk().copied().map(Encoding::of));
        let Some(encoding) = self.encoding else { return Ok(String::new()) };
        let ends = [encoding.unit(b')'), encoding.unit(b'\n')];
        let width = ends[0].len();
        let mut units = self.pending[self.searched..].chunks_exact(width);
        let mut text = String::new();
        if let Some(last) = units.rposition(|unit| ends.iter().any(|end| end == unit)) {
            let rest = self.pending.split_off(self.searched + (last + 1) * width);
            text = self.finish()?;
            (self.pending, self.has_lead) = ([encoding.lead(), rest].concat(), true);
        }
        self.searched = self.pending.len() - self.pending.len() % width;
        Ok(text)
    }

    /// Gives the text of all that is pending.
    pub fn finish(&mut self) -> Result<String> {
        let mut text = decode(&std::mem::take(&mut self.pending))?;
        Ok(if self.has_lead { text.split_off(2) } else { text })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_of_any_size_give_the_text_of_the_whole() {
        // In UTF-16, the units of this name hold the bytes of `)` and of a line feed.
        let script = "(assert\r\n|\u{2900}\u{a00}\u{129}\u{1f600}|)\r(é)\r\n\n; the end";
        let mut files = vec![b"; caf\xe9\n(a\xc3)\xa9".to_vec()];
        for text in [script.to_owned(), format!("\u{feff}{script}")] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into_bytes());
        }
        for (file, size) in files.iter().flat_map(|file| (1..=file.len()).map(move |size| (file, size))) {
            let mut decoder = Decoder::default();
            let text: String = file.chunks(size).map(|piece| decoder.feed(piece).unwrap()).collect();
            assert_eq!(text + &decoder.finish().unwrap(), decode(file).unwrap(), "{file:?} in pieces of {size}");
        }
    }
}
