//! NumPy's .npy files (numpy.lib.format, versions 1 to 3), as the matrix Q of x'Qx. A transposed matrix
//! has the same values, so the order of the array makes no difference.
//!
//! The crates for this format parse the header as any Python literal, and need a C compiler for that.

use user_files::internal::{Fault, excerpt};

use crate::draft::{Draft, Source};
use crate::labels::Names;

pub(crate) fn read(source: &Source) -> Result<Draft, Fault> {
    let (header, data) =
        split(source.bytes).ok_or_else(|| Fault::new("it is no .npy file, or is cut short"))?;
    let shape = between(&header, "shape", ['(', ')']);
    let kind = between(&header, "descr", ['\'', '\'']);
    let has_named_fields = header.contains('[');
    let (Some(shape), Some(kind), false) = (shape, kind, has_named_fields) else {
        return Err(Fault::new("it is no plain array of numbers"));
    };
    let sides = shape.split(',').map(|side| side.trim().trim_end_matches('L'));
    let sides = sides.filter(|side| !side.is_empty());
    let size = match sides.map(str::parse::<usize>).collect::<Vec<_>>()[..] {
        [Ok(rows), Ok(columns)] if rows == columns => rows,
        _ => {
            let shape = excerpt(shape);
            let cause = format!("the array has the shape ({shape}); it must be a square matrix");
            return Err(Fault::new(cause));
        }
    };
    let (is_big_endian, letter, width) = match *kind.as_bytes() {
        [order, letter @ (b'b' | b'i' | b'u'), width @ (b'1' | b'2' | b'4' | b'8')]
        | [order, letter @ b'f', width @ (b'2' | b'4' | b'8')] => {
            (order == b'>', letter, usize::from(width - b'0'))
        }
        _ => {
            return Err(Fault::new(format_args!(
                "the array has the type {:?}; save it with astype(float), or with scipy.io.mmwrite if it is sparse",
                excerpt(kind)
            )));
        }
    };
    let mut draft = Draft::matrix(size, Names::FromZero, source.maximizes(false))?;
    if data.len() as u64 != (size as u64).pow(2) * width as u64 {
        return Err(Fault::new(format_args!(
            "a matrix of {size} by {size} does not fit the {} bytes that follow the header",
            data.len()
        )));
    }
    for (cell, bytes) in data.chunks(width).enumerate() {
        let join = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        let word = if is_big_endian {
            bytes.iter().fold(0, join)
        } else {
            bytes.iter().rev().fold(0, join)
        };
        let value = match (letter, width) {
            (b'f', 8) => f64::from_bits(word),
            (b'f', 4) => f32::from_bits(word as u32).into(),
            (b'f', _) => half(word),
            (b'i', _) => ((word << (64 - 8 * width)) as i64 >> (64 - 8 * width)) as f64,
            _ => word as f64,
        };
        if !value.is_finite() {
            let place = format!("number {} of the array", cell + 1);
            return Err(Fault::at(place, format_args!("{value} is not a finite number")));
        }
        draft.add(cell / size, cell % size, value);
    }
    Ok(draft)
}

/// The header, and the data after it.
fn split(bytes: &[u8]) -> Option<(String, &[u8])> {
    let (length, rest) = match bytes.strip_prefix(b"\x93NUMPY")? {
        [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length as usize)?;
    Some((String::from_utf8_lossy(header).replace('"', "'"), data))
}

/// The value of a key of the header, between its two marks.
fn between<'a>(header: &'a str, key: &str, [open, close]: [char; 2]) -> Option<&'a str> {
    let value = header.split_once(&format!("'{key}'"))?.1.split_once(':')?.1;
    Some(value.trim_start().strip_prefix(open)?.split_once(close)?.0)
}

/// A float of 16 bits: a sign, five for the exponent and ten for the fraction.
fn half(word: u64) -> f64 {
    let sign = if word >> 15 == 1 { -1.0 } else { 1.0 };
    let fraction = (word & 1023) as f64 / 1024.0;
    match (word >> 10 & 31) as i32 {
        0 => sign * fraction * 2f64.powi(-14),
        31 => f64::NAN,
        exponent => sign * (1.0 + fraction) * 2f64.powi(exponent - 15),
    }
}
