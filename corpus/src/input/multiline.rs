//! Tells a term that runs over several lines from a malformed one, which must not swallow the
//! terms after it.

use super::lines::{Line, Lines};

/// A longer text is not tried as one term.
const MAX_TERM: usize = 16 << 20;

/// What a text has left open.
#[derive(Default)]
struct Open {
    brackets: i64,
    lets: i64,
    dangling: bool,
}

impl Open {
    fn after(code: &str) -> Open {
        let mut open = Open::default();
        open.read(code);
        open
    }

    fn read(&mut self, code: &str) {
        let balance = |byte: u8| {
            i8::from(byte == b'(' || byte == b'[') - i8::from(byte == b')' || byte == b']')
        };
        // Sums of bytes are taken many at a time.
        for chunk in code.as_bytes().chunks(96) {
            self.brackets += i64::from(chunk.iter().copied().map(balance).sum::<i8>());
        }
        if self.lets > 0 || memchr::memchr(b'=', code.as_bytes()).is_some() || code.ends_with("let")
        {
            let balance = |word| i64::from(word == "let") - i64::from(word == "in");
            self.lets += words(code).map(balance).sum::<i64>();
        }
        self.dangling = code.ends_with(['.', '\\', 'λ', '|', '·', '∘'])
            || (code.ends_with("in") && words(code).next_back() == Some("in"));
    }

    fn is_closed(&self) -> bool {
        self.brackets <= 0 && self.lets <= 0 && !self.dangling
    }
}

fn words(code: &str) -> impl DoubleEndedIterator<Item = &str> {
    code.split(|c: char| c == 'λ' || !(c.is_alphanumeric() || matches!(c, '_' | '\'' | '`')))
}

/// Whether `text` is a `let` with its `in`, and no definition.
pub(super) fn has_whole_let(text: &str) -> bool {
    let codes = text
        .lines()
        .map(|line| line.split('#').next().unwrap_or(line));
    let codes = codes.map(|line| line.split("--").next().unwrap_or(line));
    let mut open = Open::default();
    codes.for_each(|code| open.read(code.trim()));
    open.lets <= 0
}

/// `first`, with the following lines for as long as they `belong` to the line before.
pub(super) fn extend(
    mut first: Line,
    lines: &mut Lines,
    belongs: impl Fn(&str, &Line) -> bool,
) -> Line {
    while first.text.len() <= MAX_TERM
        && let Some(line) = lines.next()
    {
        if line.fault.is_some() || !belongs(&first.text, &line) {
            lines.put_back.push_front(line);
            break;
        }
        first.text.push('\n');
        first.text += &line.text;
    }
    if first.text.len() > MAX_TERM && first.text.contains('\n') {
        first.fault = Some(format!(
            "a term over several lines may have {} MiB",
            MAX_TERM >> 20
        ));
    }
    first
}

/// `first`, with the following lines that belong to its term. The first term of a file may take
/// all of it.
pub(super) fn complete(
    first: Line,
    lines: &mut Lines,
    opens_file: bool,
    parses: impl Fn(&str) -> bool,
) -> Line {
    let mut open = Open::after(first.code());
    // Some programs open with a binder that has no dot.
    let bare_binders = opens_file && first.code().starts_with(['\\', 'λ']) && first.text.len() < 80;
    if open.is_closed() && !(bare_binders && only_binders(first.code())) {
        return first;
    }
    let only_dangles = open.brackets <= 0 && open.lets <= 0;
    let margin = first.indentation();
    let mut ahead = Ahead {
        lines: Vec::new(),
        bytes: 0,
    };
    let mut block = 0;
    let mut has_let = open.lets > 0;
    while let Some(line) = ahead.read(lines) {
        let code = line.code();
        let word = words(line.code()).next();
        if code.is_empty() {
            continue;
        }
        let defines = code.contains('=') && word != Some("let");
        let in_let = open.lets > 0 && (defines || word == Some("in"));
        let body_of_let = has_let && open.dangling;
        let closes = open.brackets > 0 && code.starts_with([')', ']']);
        if !(line.indentation() > margin || in_let || body_of_let || closes) {
            break;
        }
        open.read(code);
        has_let |= open.lets > 0;
        block = ahead.lines.len();
    }
    let mut taken = if block > 0 && parses(&ahead.join(&first, block)) {
        block
    } else {
        0
    };
    if taken == 0 && opens_file {
        while ahead.read(lines).is_some() {}
        let codes = || {
            ahead
                .lines
                .iter()
                .map(Line::code)
                .filter(|code| !code.is_empty())
        };
        let is_corpus = only_dangles
            && codes().count() > 1
            && codes().all(|code| Open::after(code).is_closed() && !only_binders(code));
        if !is_corpus && ahead.bytes <= MAX_TERM && parses(&ahead.join(&first, ahead.lines.len())) {
            taken = ahead.lines.len();
        }
    }
    // A `let` that reaches its `in` is one term even with a fault inside, and gets one error.
    if taken == 0 && has_let && open.lets <= 0 {
        taken = block;
    }
    let text = ahead.join(&first, taken);
    ahead
        .lines
        .drain(taken..)
        .rev()
        .for_each(|line| lines.put_back.push_front(line));
    Line { text, ..first }
}

fn only_binders(code: &str) -> bool {
    let is_name = |name: &str| name.starts_with(char::is_alphabetic) && words(name).count() == 1;
    code.starts_with(['\\', 'λ']) && code.split(['\\', 'λ']).skip(1).map(str::trim).all(is_name)
}

/// Lines read ahead.
struct Ahead {
    lines: Vec<Line>,
    bytes: usize,
}

impl Ahead {
    fn read(&mut self, lines: &mut Lines) -> Option<&Line> {
        if self.bytes > MAX_TERM {
            return None;
        }
        let line = lines.next()?;
        self.bytes += if line.fault.is_some() {
            MAX_TERM + 1
        } else {
            line.text.len() + 64
        };
        self.lines.push(line);
        self.lines.last().filter(|line| line.fault.is_none())
    }

    fn join(&self, first: &Line, count: usize) -> String {
        let lines = std::iter::once(first).chain(&self.lines[..count]);
        lines
            .map(|line| line.text.as_str())
            .collect::<Vec<_>>()
            .join("\n")
    }
}
