//! From the bytes of a file, however it was saved, to UTF-8.

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;
use std::io::{self, Cursor, Read};

pub(crate) type Bytes = Box<dyn Read + Send>;

const REFUSED: [(&[u8], &str); 7] = [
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
    (
        b"BZh91AY&SY",
        "this file is compressed with bzip2: pipe it through `bzcat`",
    ),
    (b"{\\rtf", "this file is rich text: save it as plain text"),
];

/// `bytes` unzipped, and in UTF-8 without a byte-order mark.
pub(crate) fn decode(bytes: Bytes) -> io::Result<Bytes> {
    let (mut head, mut rest) = peek(bytes)?;
    if head.starts_with(b"\x1f\x8b") {
        (head, rest) = peek(Box::new(MultiGzDecoder::new(Cursor::new(head).chain(rest))))?;
    }
    let refuse = |cause: &str| Err(io::Error::new(io::ErrorKind::InvalidData, cause));
    if let Some((_, cause)) = REFUSED.iter().find(|(magic, _)| head.starts_with(magic)) {
        return refuse(cause);
    }
    let zeros = |from: usize| {
        head.iter()
            .skip(from)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let even = zeros(0);
    let odd = zeros(1);
    let length = head.len();
    let encoding = match head.as_slice() {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if even == 0 && odd > 0 && odd * 4 >= length => Some(UTF_16LE),
        _ if odd == 0 && even > 0 && even * 4 >= length => Some(UTF_16BE),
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
