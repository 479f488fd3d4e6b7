//! Lines that end in LF, CRLF or CR, in bounded memory.

use super::decode::Bytes;
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, ErrorKind};

/// The longest line that input may hold, in bytes.
pub(super) const MAX_LINE: usize = 256 << 20;

pub(super) struct Line {
    pub(super) number: u64,
    pub(super) text: String,
    /// Why the line cannot be read.
    pub(super) fault: Option<String>,
}

impl Line {
    /// The line without its comment and the blanks around it.
    pub(super) fn code(&self) -> &str {
        let bytes = self.text.as_bytes();
        let comment = memchr::memchr2_iter(b'#', b'-', bytes)
            .find(|&at| bytes[at] == b'#' || bytes.get(at + 1) == Some(&b'-'));
        self.text[..comment.unwrap_or(bytes.len())].trim_matches(is_blank)
    }

    pub(super) fn indentation(&self) -> usize {
        self.text.chars().take_while(|&c| is_blank(c)).count()
    }
}

/// Also what editors leave unseen: a zero-width space, a byte-order mark, an end-of-file mark.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{1a}')
}

pub(super) struct Lines {
    reader: BufReader<Bytes>,
    limit: usize,
    number: u64,
    after_return: bool,
    /// The rest of an overlong line is dropped only after its refusal has gone out.
    in_overlong_line: bool,
    ended: bool,
    consumed: u64,
    pub(super) put_back: VecDeque<Line>,
}

impl Lines {
    pub(super) fn new(bytes: Bytes, limit: usize) -> Self {
        Lines {
            reader: BufReader::with_capacity(64 << 10, bytes),
            limit,
            number: 0,
            after_return: false,
            in_overlong_line: false,
            ended: false,
            consumed: 0,
            put_back: VecDeque::new(),
        }
    }

    /// Whether the next line is at hand, so that taking it cannot wait on a pipe.
    pub(super) fn is_ready(&self) -> bool {
        let buffer = self.reader.buffer().trim_ascii_start();
        !self.put_back.is_empty() || memchr::memchr2(b'\n', b'\r', buffer).is_some()
    }

    /// Gives the next line the `number`.
    pub(super) fn start_at(&mut self, number: u64) {
        self.number = number - 1;
    }

    /// Makes `lines` the next to come.
    pub(super) fn unread(&mut self, lines: Vec<Line>) {
        for line in lines.into_iter().rev() {
            self.put_back.push_front(line);
        }
    }

    /// The share of the bytes read so far that has been handed out.
    pub(super) fn share_consumed(&self) -> f32 {
        self.consumed as f32 / (self.consumed + self.reader.buffer().len() as u64).max(1) as f32
    }

    fn consume(&mut self, bytes: usize) {
        self.reader.consume(bytes);
        self.consumed += bytes as u64;
    }

    fn line(&mut self, bytes: Vec<u8>, fault: Option<String>) -> Line {
        self.number += 1;
        match String::from_utf8(bytes) {
            Ok(text) => Line {
                number: self.number,
                text,
                fault,
            },
            Err(error) => {
                let byte = error.as_bytes()[error.utf8_error().valid_up_to()];
                let text = String::from_utf8_lossy(error.as_bytes()).into_owned();
                let mut line = Line {
                    number: self.number,
                    text,
                    fault,
                };
                if line.code().contains(char::REPLACEMENT_CHARACTER) {
                    line.fault = Some(format!(
                        "the byte 0x{byte:02X} is not UTF-8, and the encoding cannot be known: \
                         save the file as UTF-8"
                    ));
                }
                line
            }
        }
    }
}

impl Iterator for Lines {
    type Item = Line;

    fn next(&mut self) -> Option<Line> {
        if let Some(line) = self.put_back.pop_front() {
            return Some(line);
        }
        let mut bytes = Vec::new();
        while !self.ended {
            let buffer = match self.reader.fill_buf() {
                Ok(buffer) => buffer,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => {
                    self.ended = true;
                    let cause = format!("the file is damaged or cut short from here on: {error}");
                    return Some(self.line(Vec::new(), Some(cause)));
                }
            };
            self.ended = buffer.is_empty();
            if std::mem::take(&mut self.after_return) && buffer.starts_with(b"\n") {
                self.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            if !self.in_overlong_line {
                if bytes.len() + length > self.limit {
                    self.in_overlong_line = true;
                    let cause = format!("this line is above the limit of {} MiB", self.limit >> 20);
                    return Some(self.line(Vec::new(), Some(cause)));
                }
                bytes.extend_from_slice(&buffer[..length]);
            }
            self.after_return = buffer.get(length) == Some(&b'\r');
            self.consume(length + usize::from(end.is_some()));
            if end.is_some() && !std::mem::take(&mut self.in_overlong_line) {
                return Some(self.line(bytes, None));
            }
        }
        (!bytes.is_empty()).then(|| self.line(bytes, None))
    }
}
