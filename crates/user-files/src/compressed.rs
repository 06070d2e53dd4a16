//! Decompresses gzip and xz files, which are recognized by their first bytes.

use std::io::{self, Read};

use crate::diagnostic::Fault;

/// Up to this many bytes are unpacked at once. A larger file is first measured, without keeping it.
const MAX_BUFFERED_BYTES: u64 = 64 << 20;
/// The most memory that xz may ask for, in KiB. Its highest preset takes 65 MiB.
const XZ_MEMORY: u32 = 300 << 10;

fn decoder(bytes: &[u8]) -> Option<Box<dyn Read + '_>> {
    match bytes {
        [0x1f, 0x8b, ..] => Some(Box::new(flate2::bufread::MultiGzDecoder::new(bytes))),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            Some(Box::new(lzma_rust2::XzReader::new_mem_limit(bytes, true, XZ_MEMORY)))
        }
        _ => None,
    }
}

/// The content of a compressed file, or `None` if the bytes are not compressed. Content of more than
/// this many MiB is an error.
pub fn unpack(bytes: &[u8], mebibytes: u32) -> Result<Option<Vec<u8>>, Fault> {
    let Some(mut source) = decoder(bytes) else { return Ok(None) };
    let damaged = |error: io::Error| {
        Fault::new(format_args!("it cannot be unpacked, and may be cut short: {error}"))
    };
    let limit = u64::from(mebibytes) << 20;
    let mut content = Vec::new();
    let head =
        source.by_ref().take(MAX_BUFFERED_BYTES).read_to_end(&mut content).map_err(damaged)? as u64;
    let mut tail = source.take((limit + 1).saturating_sub(head));
    let rest = io::copy(&mut tail, &mut io::sink()).map_err(damaged)?;
    if head + rest > limit {
        let cause = format!("unpacked, it is larger than {mebibytes} MiB, which is the limit");
        return Err(Fault::new(cause));
    }
    if rest > 0
        && let Some(mut again) = decoder(bytes)
    {
        content = vec![0; (head + rest) as usize];
        again.read_exact(&mut content).map_err(damaged)?;
    }
    Ok(Some(content))
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_file_is_unpacked_whole_or_refused() {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(&vec![7; 3 << 20]).unwrap();
        let packed = packer.finish().unwrap();
        assert_eq!(unpack(&packed, 3).unwrap(), Some(vec![7; 3 << 20]));
        assert!(unpack(&packed, 2).unwrap_err().in_words().contains("larger than 2 MiB"));
        assert!(
            unpack(&packed[..packed.len() - 3], 3).unwrap_err().in_words().contains("cut short")
        );
    }
}
