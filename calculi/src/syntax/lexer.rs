//! Splits a text into tokens. The paper's symbols become the tokens of their ASCII spellings.

use std::ops::Range;
use unicode_normalization::char::is_combining_mark;

/// The class of a token: one of the constants, or a literal of the grammar.
pub(super) type Code = u8;

pub(super) const END: Code = 0;
pub(super) const NAME: Code = 1;
pub(super) const CO_NAME: Code = 2;
pub(super) const NUMBER: Code = 3;
pub(super) const SET: Code = 4;
pub(super) const ABBREVIATION: Code = 5;
pub(super) const UNKNOWN: Code = 6;
pub(super) const FIRST_LITERAL: Code = 7;

/// The first Greek letters stand for `'a`, `'b`, … among context variables.
pub(super) const GREEK: [(char, char); 4] = [('α', 'a'), ('β', 'b'), ('γ', 'c'), ('δ', 'd')];

fn spelling(symbol: char) -> Option<&'static str> {
    Some(match symbol {
        'λ' => "\\",
        '↑' => "^",
        '⇑' => "lift",
        '·' | '⋅' => ".",
        '∘' => "o",
        '⟨' | '〈' => "<",
        '⟩' | '〉' => ">",
        'μ' | 'µ' => "mu",
        '←' => ":=",
        _ => return None,
    })
}

pub(super) fn is_greek(letter: char) -> bool {
    ('α'..='ω').contains(&letter)
}

/// The length in bytes of the name or number that starts `text`. A name may have hyphens inside.
#[inline]
pub(crate) fn name_length(text: &str) -> usize {
    let mut length = run_length(text);
    while text.as_bytes().get(length) == Some(&b'-')
        && text.starts_with(char::is_alphabetic)
        && length > 0
    {
        match run_length(&text[length + 1..]) {
            0 => break,
            more => length += 1 + more,
        }
    }
    length
}

/// Like [`name_length`], in pure λ, where μ is a letter like any other.
#[inline]
pub(crate) fn pure_name_length(text: &str) -> usize {
    let mut length = name_length(text);
    while text[length..].starts_with(['μ', 'µ']) {
        length += 'μ'.len_utf8();
        length += text[length..]
            .find(|c| !is_combining_mark(c))
            .unwrap_or(text.len() - length);
        length += name_length(&text[length..]);
    }
    length
}

/// The length of the characters that start `text` and could be a name such as `+` or `zero?`.
pub(crate) fn symbol_length(text: &str) -> usize {
    let ends = |c: char| c.is_whitespace() || c.is_control() || "()[]{}\\λ.,;#`$\"".contains(c);
    text.find(ends).unwrap_or(text.len())
}

/// The length of the name in backquotes that starts `text`, or 0.
pub(crate) fn quoted_length(text: &str) -> usize {
    let Some(rest) = text.strip_prefix('`') else {
        return 0;
    };
    match rest.find(|c: char| c == '`' || c.is_whitespace() || c.is_control()) {
        Some(length @ 1..) if rest[length..].starts_with('`') => length + 2,
        _ => 0,
    }
}

/// The names and numbers of `text` outside its comments, each with its offset and with any backquotes.
pub(crate) fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let start = skip_blanks(text, at);
            let rest = &text[start..];
            let length = pure_name_length(rest).max(quoted_length(rest));
            at = start + length.max(rest.chars().next()?.len_utf8());
            if length > 0 {
                return Some((start, &rest[..length]));
            }
        }
    })
}

/// The length of the letters, digits, `_` and `'` that start `text`.
#[inline]
fn run_length(text: &str) -> usize {
    let ascii = text
        .bytes()
        .take_while(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\''))
        .count();
    if text.as_bytes().get(ascii).is_none_or(u8::is_ascii) {
        return ascii;
    }
    let is_letter =
        |c: char| (c.is_alphanumeric() && spelling(c).is_none()) || matches!(c, '_' | '\'');
    if !text.starts_with(is_letter) {
        return 0;
    }
    text.find(|c| !is_letter(c) && !is_combining_mark(c))
        .unwrap_or(text.len())
}

/// The first position from `at` that is neither white space nor in a comment.
#[inline]
pub(crate) fn skip_blanks(text: &str, mut at: usize) -> usize {
    let bytes = text.as_bytes();
    while bytes.get(at) == Some(&b' ') {
        at += 1;
    }
    match bytes.get(at) {
        Some(b'#' | b'-' | ..=b' ' | 0x80..) => skip_rare_blanks(text, at),
        _ => at,
    }
}

fn skip_rare_blanks(text: &str, at: usize) -> usize {
    let mut rest = &text[at..];
    loop {
        rest = rest.trim_start_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
        });
        if !rest.starts_with('#') && !rest.starts_with("--") {
            return text.len() - rest.len();
        }
        rest = rest.find(['\n', '\r']).map_or("", |end| &rest[end..]);
    }
}

/// By byte, whether it may be part of a name or a number.
pub(super) const RUNS_ON: [bool; 256] = {
    let mut table = [true; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'' | b'-');
        byte += 1;
    }
    table
};

/// The literal tokens of one grammar.
pub(super) struct Literals {
    pub(super) texts: Vec<String>,
    /// The token that a byte is on its own.
    by_byte: [Code; 256],
    /// Those of more than one byte, or made of letters.
    words: Vec<(String, Code)>,
    pub(super) greek_is_context: bool,
    /// Whether one is a number, as the constant `0` is.
    has_digits: bool,
    /// Whether `?a` is a term.
    pub(super) has_metavariables: bool,
}

impl Literals {
    pub(super) fn new(greek_is_context: bool) -> Self {
        let by_byte = std::array::from_fn(|byte| match byte as u8 {
            b'0'..=b'9' => NUMBER,
            b'a'..=b'z' | b'A'..=b'Z' => NAME,
            _ => UNKNOWN,
        });
        Literals {
            texts: Vec::new(),
            by_byte,
            words: Vec::new(),
            has_digits: false,
            has_metavariables: false,
            greek_is_context,
        }
    }

    /// The codes of the literals in a piece of a template, which are added if new.
    pub(super) fn learn(&mut self, piece: &str) -> Vec<Code> {
        let mut codes = Vec::new();
        let mut rest = piece.trim_start();
        while let Some(first) = rest.chars().next() {
            let length = if rest.starts_with(":=") {
                2
            } else {
                name_length(rest).max(first.len_utf8())
            };
            codes.push(self.add(spelling(first).unwrap_or(&rest[..length])));
            rest = rest[length..].trim_start_matches([' ', '\u{303}']);
        }
        codes
    }

    fn add(&mut self, text: &str) -> Code {
        self.code(text).unwrap_or_else(|| {
            let code = FIRST_LITERAL + self.texts.len() as Code;
            self.texts.push(text.into());
            self.has_digits |= text.starts_with(|c: char| c.is_ascii_digit());
            // A colon alone may start `:=`, so the lexer must look further.
            if let &[byte] = text.as_bytes()
                && !(byte == b':' && self.word(":=").is_some())
            {
                self.by_byte[usize::from(byte)] = code;
            }
            if text == ":=" {
                self.by_byte[usize::from(b':')] = UNKNOWN;
            }
            if text.len() > 1 || name_length(text) > 0 {
                self.words.push((text.into(), code));
            }
            code
        })
    }

    pub(super) fn code(&self, text: &str) -> Option<Code> {
        self.texts
            .iter()
            .position(|literal| literal == text)
            .map(|at| FIRST_LITERAL + at as Code)
    }

    #[inline]
    pub(super) fn word(&self, text: &str) -> Option<Code> {
        // Words are a few bytes long, so a loop beats a call to compare them.
        self.words
            .iter()
            .find(|(word, _)| word.len() == text.len() && word.bytes().eq(text.bytes()))
            .map(|(_, code)| *code)
    }
}

pub(super) struct Lexer<'a> {
    pub(super) text: &'a str,
    literals: &'a Literals,
    pub(super) code: Code,
    pub(super) start: usize,
    pub(super) end: usize,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, literals: &'a Literals) -> Self {
        let mut lexer = Lexer {
            text,
            literals,
            code: END,
            start: 0,
            end: 0,
        };
        lexer.advance();
        lexer
    }

    pub(super) fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    pub(super) fn token(&self) -> &'a str {
        &self.text[self.span()]
    }

    #[inline(always)]
    pub(super) fn advance(&mut self) {
        // Most tokens are one byte after at most one space, and take no branch on which they are.
        let byte = |at: usize| self.text.as_bytes().get(at).copied().unwrap_or(0);
        let start = self.end + usize::from(byte(self.end) == b' ');
        let first = byte(start);
        let code = self.literals.by_byte[usize::from(byte(start))];
        let runs_on = RUNS_ON[usize::from(first)] & RUNS_ON[usize::from(byte(start + 1))];
        if (code == UNKNOWN) | runs_on {
            self.advance_far()
        } else {
            (self.code, self.start, self.end) = (code, start, start + 1)
        }
    }

    fn advance_far(&mut self) {
        self.start = skip_blanks(self.text, self.end);
        let first = self
            .text
            .as_bytes()
            .get(self.start)
            .map_or(0, |&byte| usize::from(byte));
        let (code, length) = match self.literals.by_byte[first] {
            code if code != UNKNOWN && !RUNS_ON[first] => (code, 1),
            _ => self.longer_token(&self.text[self.start..]),
        };
        self.code = code;
        self.end = self.start + length;
    }

    fn longer_token(&self, rest: &str) -> (Code, usize) {
        let Some(first) = rest.chars().next() else {
            return (END, 0);
        };
        let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        let literal = |length: usize, otherwise| {
            (
                self.literals.code(&rest[..length]).unwrap_or(otherwise),
                length,
            )
        };
        match first {
            '0'..='9' if self.literals.has_digits => literal(digits(rest), NUMBER),
            '0'..='9' => (NUMBER, digits(rest)),
            'a'..='z' | 'A'..='Z' | '_' => {
                let length = name_length(rest);
                (self.literals.word(&rest[..length]).unwrap_or(NAME), length)
            }
            '\'' if name_length(rest) > 1 => (CO_NAME, name_length(rest)),
            '{' | '∅' => literal(first.len_utf8(), SET),
            '$' => (ABBREVIATION, 1 + digits(&rest[1..])),
            '?' if self.literals.has_metavariables
                && rest[1..].starts_with(char::is_alphabetic)
                && name_length(&rest[1..]) > 0 =>
            {
                (ABBREVIATION, 1 + name_length(&rest[1..]))
            }
            '`' => match quoted_length(rest) {
                0 => (UNKNOWN, 1),
                length => (NAME, length),
            },
            ':' if rest.starts_with(":=") => literal(2, UNKNOWN),
            _ => match (spelling(first), name_length(rest)) {
                (Some(ascii), _) => {
                    let tilde = if rest[first.len_utf8()..].starts_with('\u{303}') {
                        2
                    } else {
                        0
                    };
                    (
                        self.literals.code(ascii).unwrap_or(UNKNOWN),
                        first.len_utf8() + tilde,
                    )
                }
                (None, length) if length == 0 || first == '\'' => {
                    literal(first.len_utf8(), UNKNOWN)
                }
                (None, length) if self.literals.greek_is_context && is_greek(first) => {
                    (CO_NAME, length)
                }
                (None, length) => literal(length, NAME),
            },
        }
    }
}
