//! Detects the encoding of a file, decodes it, and encodes text in the same way again.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use crate::diagnostic::Fault;

/// In a legacy code page, at most one in this many lines with accents is valid UTF-8 by chance.
const LINES_PER_CHANCE_MATCH: usize = 20;

/// How a text was stored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Encoding {
    scheme: &'static encoding_rs::Encoding,
    has_bom: bool,
}

impl Encoding {
    /// UTF-8 without a byte-order mark.
    pub const UTF_8: Self = Self { scheme: UTF_8, has_bom: false };

    /// A byte-order mark decides. Without one, zero bytes mean UTF-16, and what is not UTF-8 is in
    /// the likeliest legacy code page.
    fn detect(bytes: &[u8]) -> Self {
        if let Some((scheme, _)) = encoding_rs::Encoding::for_bom(bytes) {
            return Self { scheme, has_bom: true };
        }
        let head = &bytes[..bytes.len().min(1024)];
        let zeros =
            |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        // In UTF-16, every ASCII character has a zero byte, and its side tells the byte order.
        let scheme = if 8 * zeros(0).max(zeros(1)) > head.len() {
            if zeros(0) > zeros(1) { UTF_16BE } else { UTF_16LE }
        } else if std::str::from_utf8(bytes).is_ok() {
            UTF_8
        } else {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            // The guess rests on 128 KiB, starting just before the first byte that is not ASCII.
            let start = encoding_rs::Encoding::ascii_valid_up_to(bytes).saturating_sub(64);
            let sample = &bytes[start..bytes.len().min(start + (1 << 17))];
            detector.feed(sample, start + sample.len() == bytes.len());
            detector.guess(None, Utf8Detection::Deny)
        };
        Self { scheme, has_bom: false }
    }

    /// The name of the encoding if it is a legacy code page, which can only have been guessed.
    pub fn guessed(self) -> Option<&'static str> {
        (![UTF_8, UTF_16LE, UTF_16BE].contains(&self.scheme)).then(|| self.scheme.name())
    }

    /// The bytes of `text` in this encoding.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let text = if self.has_bom { &format!("\u{feff}{text}") } else { text };
        if self.scheme == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.scheme == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            self.scheme.encode(text).0.into_owned()
        }
    }
}

/// The text of a file, without its byte-order mark or a DOS end-of-file mark.
pub fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, Encoding), Fault> {
    let encoding = Encoding::detect(bytes);
    let (text, damaged) = encoding.scheme.decode_with_bom_removal(bytes);
    let line_of = |at: usize| line_ends(&text[..at]) + 1;
    if let Some(at) = text.find('\0') {
        return Err(Fault::on_line(line_of(at), "it holds a zero byte, so it is not a text file"));
    }
    if let Some(at) = damaged.then(|| text.find('\u{fffd}')).flatten() {
        let cause =
            format_args!("these bytes are not {}; save the file as UTF-8", encoding.scheme.name());
        return Err(Fault::on_line(line_of(at), cause));
    }
    if encoding.guessed().is_some() && encoding.scheme.is_single_byte() {
        check_not_mixed(bytes)?;
    }
    let text = match text {
        Cow::Borrowed(text) => Cow::Borrowed(without_marks(text)),
        Cow::Owned(text) => Cow::Owned(without_marks(&text).to_owned()),
    };
    if text.trim().is_empty() { Err(Fault::new("it is empty")) } else { Ok((text, encoding)) }
}

fn without_marks(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}')
}

/// Fails if lines from two encodings were pasted together, since they would spell one name in two ways.
fn check_not_mixed(bytes: &[u8]) -> Result<(), Fault> {
    let mut utf_8 = 0;
    let mut others = Vec::new();
    for (line, number) in bytes.split(|&byte| byte == b'\n').zip(1..) {
        match std::str::from_utf8(line) {
            Ok(text) => utf_8 += usize::from(!text.is_ascii()),
            Err(_) => others.push(number),
        }
    }
    if let Some(&first_other) = others.first()
        && LINES_PER_CHANCE_MATCH * utf_8 > others.len()
    {
        let cause = "this line is not UTF-8 while others are; save the whole file in one encoding";
        return Err(Fault::on_line(first_other, cause));
    }
    Ok(())
}

/// How many lines end in `text`, whether by LF, CRLF or CR.
pub fn line_ends(text: &str) -> usize {
    text.bytes().filter(|byte| matches!(byte, b'\n' | b'\r')).count() - text.matches("\r\n").count()
}

/// The lines of `text`, numbered from 1, whether they end by LF, CRLF or CR.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let mut rest = text;
    (1..).zip(std::iter::from_fn(move || {
        let end = rest.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(rest.len());
        let (line, after) = (!rest.is_empty()).then(|| rest.split_at(end))?;
        rest = after.strip_prefix("\r\n").or(after.get(1..)).unwrap_or_default();
        Some(line)
    }))
}
