//! Takes the objects out of a JSON array, however it is broken into lines.

use super::lines::{Line, Lines};

/// A longer object is taken to have lost its end.
const MAX_OBJECT: usize = 256 << 20;

/// Whether `text` opens an array of records, or a record that is printed on several lines.
pub(super) fn starts(text: &str) -> bool {
    let text = text.trim_end();
    let Some(rest) = text.strip_prefix('[').map(str::trim_start) else {
        return text == "{";
    };
    let first_field = rest.strip_prefix('{').map(str::trim_start);
    rest.is_empty() || first_field.is_some_and(|field| field.is_empty() || field.starts_with('"'))
}

pub(super) struct Objects {
    line: Line,
    at: usize,
    is_in_array: bool,
    has_ended: bool,
}

impl Objects {
    /// `line` is one that [`starts`] accepts.
    pub(super) fn new(line: Line) -> Self {
        Objects {
            line,
            at: 0,
            is_in_array: false,
            has_ended: false,
        }
    }

    /// The next object, with the number of its first line. What is no object comes as a fault.
    pub(super) fn next(&mut self, lines: &mut Lines) -> Option<Line> {
        while !self.has_ended {
            let rest = &self.line.text[self.at..];
            let Some(offset) = rest.find(|c: char| !c.is_whitespace() && c != ',') else {
                let Some(line) = lines.next() else {
                    return self.fail("the array has no closing `]`");
                };
                self.line = line;
                self.at = 0;
                if let Some(fault) = self.line.fault.take() {
                    return self.fail(&fault);
                }
                continue;
            };
            self.at += offset;
            match self.line.text.as_bytes()[self.at] {
                b'{' => return self.object(lines),
                b'[' if !self.is_in_array => self.is_in_array = true,
                b']' => self.has_ended = true,
                _ => return self.fail("expected a record or `]` in this JSON array"),
            }
            self.at += 1;
        }
        let rest = self.line.text[self.at..].to_owned();
        lines.put_back.push_front(Line {
            number: self.line.number,
            text: rest,
            fault: None,
        });
        None
    }

    fn fail(&mut self, fault: &str) -> Option<Line> {
        self.has_ended = true;
        self.at = self.line.text.len();
        Some(Line {
            number: self.line.number,
            text: String::new(),
            fault: Some(fault.into()),
        })
    }

    fn object(&mut self, lines: &mut Lines) -> Option<Line> {
        let number = self.line.number;
        let mut text = String::new();
        let mut depth = Depth::default();
        while text.len() < MAX_OBJECT {
            let rest = &self.line.text[self.at..];
            let end = rest.bytes().position(|byte| depth.closes_with(byte));
            let length = end.map_or(rest.len(), |end| end + 1);
            text += &rest[..length];
            self.at += length;
            if end.is_some() {
                self.has_ended = !self.is_in_array;
                return Some(Line {
                    number,
                    text,
                    fault: None,
                });
            }
            let Some(line) = lines.next().filter(|line| line.fault.is_none()) else {
                break;
            };
            self.line = line;
            self.at = 0;
        }
        self.fail("this JSON record has no end")
    }
}

#[derive(Default)]
struct Depth {
    braces: usize,
    is_in_string: bool,
    is_escaped: bool,
}

impl Depth {
    fn closes_with(&mut self, byte: u8) -> bool {
        match byte {
            _ if self.is_escaped => self.is_escaped = false,
            b'\\' if self.is_in_string => self.is_escaped = true,
            b'"' => self.is_in_string = !self.is_in_string,
            b'{' if !self.is_in_string => self.braces += 1,
            b'}' if !self.is_in_string => self.braces -= 1,
            _ => {}
        }
        self.braces == 0
    }
}
