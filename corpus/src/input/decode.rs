//! From the bytes of a file, however it was saved, to UTF-8.

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::GzDecoder;
use std::io::{self, BufRead, BufReader, Cursor, Read};

pub(crate) type Bytes = Box<dyn Read + Send>;

const REFUSED: [(&[u8], &str); 6] = [
    (b"\xff\xfe\0\0", "this file is UTF-32: save it as UTF-8"),
    (b"\0\0\xfe\xff", "this file is UTF-32: save it as UTF-8"),
    (
        b"PK\x03\x04",
        "this file is a zip archive or a spreadsheet: unpack it, or save it as text",
    ),
    (
        b"\x28\xb5\x2f\xfd",
        "this file is compressed with zstd: pipe it through `zstdcat`",
    ),
    (
        b"\xfd7zXZ",
        "this file is compressed with xz: pipe it through `xzcat`",
    ),
    (b"{\\rtf", "this file is rich text: save it as plain text"),
];

/// `bytes` unzipped, and in UTF-8 without a byte-order mark.
pub(crate) fn decode(bytes: Bytes) -> io::Result<Bytes> {
    let (mut head, mut rest) = peek(bytes)?;
    if head.starts_with(b"\x1f\x8b") {
        let zipped: Bytes = Box::new(Cursor::new(head).chain(rest));
        let first = GzDecoder::new(BufReader::new(zipped));
        (head, rest) = peek(Box::new(Unzipped(Some(first))))?;
    }
    let refuse = |cause: &str| Err(io::Error::new(io::ErrorKind::InvalidData, cause));
    if let Some((_, cause)) = REFUSED.iter().find(|(magic, _)| head.starts_with(magic)) {
        return refuse(cause);
    }
    if let [b'B', b'Z', b'h', b'1'..=b'9', block @ ..] = head.as_slice()
        && block.starts_with(b"1AY&SY")
    {
        return refuse("this file is compressed with bzip2: pipe it through `bzcat`");
    }
    let encoding = match head.as_slice() {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if looks_like_utf16(&head, u16::from_le_bytes) => Some(UTF_16LE),
        _ if looks_like_utf16(&head, u16::from_be_bytes) => Some(UTF_16BE),
        _ if looks_binary(&head) => {
            return refuse("this file is binary, or in an encoding other than UTF-8 and UTF-16");
        }
        _ => None,
    };
    let mut head = Cursor::new(head);
    if head.get_ref().starts_with(b"\xef\xbb\xbf") {
        head.set_position(3);
    }
    Ok(match encoding {
        None => Box::new(head.chain(rest)),
        Some(_) => Box::new(
            DecodeReaderBytesBuilder::new()
                .encoding(encoding)
                .strip_bom(true)
                .build(head.chain(rest)),
        ),
    })
}

/// Whether `head` is text when each pair of bytes is read by `unit`. A zero byte alone does not tell
/// the order, since ∀ is U+2200.
fn looks_like_utf16(head: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let units: Vec<u16> = head
        .chunks_exact(2)
        .map(|pair| unit([pair[0], pair[1]]))
        .collect();
    let is_ascii = |unit: u16| matches!(unit, 9..=13 | 32..=126);
    let count = |test: &dyn Fn(u16) -> bool| units.iter().filter(|&&unit| test(unit)).count();
    let ascii = count(&is_ascii);
    let swapped = count(&|unit| unit != '∀' as u16 && is_ascii(unit.swap_bytes()));
    let controls = count(&|unit| unit < 9);
    let has_enough = ascii * 2 >= units.len() || (ascii > 2 && ascii * 8 >= units.len());
    has_enough && ascii > swapped * 2 && controls == 0
}

/// The members of a gzip file. Tapes and some archivers pad it with zeros.
struct Unzipped(Option<GzDecoder<BufReader<Bytes>>>);

impl Read for Unzipped {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.0.as_mut().filter(|_| !buffer.is_empty()) {
            let count = member.read(buffer)?;
            if count > 0 {
                return Ok(count);
            }
            let rest = member.get_mut();
            while rest.fill_buf()?.first() == Some(&0) {
                rest.consume(1);
            }
            let has_more = !rest.fill_buf()?.is_empty();
            self.0 = self
                .0
                .take()
                .filter(|_| has_more)
                .map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// A stray control character spoils only its line.
fn looks_binary(head: &[u8]) -> bool {
    let controls = head
        .iter()
        .filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31))
        .count();
    controls > 4 && controls * 20 > head.len()
}

/// The first bytes, without waiting on a pipe for more than a line.
fn peek(mut bytes: Bytes) -> io::Result<(Vec<u8>, Bytes)> {
    let mut head = vec![0; 1024];
    let mut filled = 0;
    while filled < 16 && !head[..filled].contains(&b'\n') {
        match bytes.read(&mut head[filled..]) {
            // A terminal would wait again after its end.
            Ok(0) => {
                bytes = Box::new(io::empty());
                break;
            }
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    head.truncate(filled);
    Ok((head, bytes))
}
