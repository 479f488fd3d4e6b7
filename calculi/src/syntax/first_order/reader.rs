//! Reads tokens and terms in either style. Its stack is on the heap.

use super::signature::{Signature, Style, apply};
use crate::kernel::symbols::Var;
use crate::syntax::{SyntaxError, check_nesting, skip_blanks};
use ahash::AHashMap;
use ateb_engine::{Reservation, Store, Term, build};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Token {
    Word,
    Open,
    Close,
    Comma,
    Arrow,
    /// A string, or a sign that has no place in a term.
    Other,
    End,
}

#[derive(Clone)]
pub(crate) struct Reader<'a> {
    pub(crate) text: &'a str,
    style: Style,
    /// Whether `;` ends a definition, where it would start a comment.
    in_let: bool,
    pub(crate) token: Token,
    pub(crate) span: Range<usize>,
}

/// Makes a term from a word and its arguments, or says what is wrong.
pub(crate) type Resolve<'a> = &'a mut dyn FnMut(&mut Store, &str, &[Term]) -> Result<Term, String>;

impl<'a> Reader<'a> {
    pub(crate) fn new(text: &'a str, style: Style) -> Self {
        let in_let = text
            .trim_start()
            .strip_prefix("let $")
            .is_some_and(|rest| rest.contains(" = "));
        let mut reader = Reader {
            text,
            style,
            in_let,
            token: Token::End,
            span: 0..0,
        };
        reader.advance();
        reader
    }

    #[inline]
    fn skip_blanks(&self) -> usize {
        let bytes = self.text.as_bytes();
        let mut at = self.span.end;
        loop {
            match bytes.get(at) {
                Some(b' ' | b'\t' | b'\n' | b'\r') => at += 1,
                Some(b';') if self.style == Style::Ari && !self.in_let => {
                    at = self.text[at..]
                        .find('\n')
                        .map_or(bytes.len(), |end| at + end)
                }
                Some(0x80..) => match self.text[at..].chars().next().filter(|&c| is_blank(c)) {
                    Some(blank) => at += blank.len_utf8(),
                    None => return at,
                },
                _ => return at,
            }
        }
    }

    #[inline]
    pub(crate) fn advance(&mut self) {
        let start = self.skip_blanks();
        let rest = &self.text[start..];
        let is_ari = self.style == Style::Ari;
        let closing = |mark: char| rest[1..].find(mark).map(|end| end + 2);
        let (token, length) = match rest.as_bytes() {
            [] => (Token::End, 0),
            [b'(', ..] => (Token::Open, 1),
            [b')', ..] => (Token::Close, 1),
            [b',', ..] if !is_ari => (Token::Comma, 1),
            [b'-', b'>', ..] if !is_ari => (Token::Arrow, 2),
            [b'|', ..] if is_ari => closing('|')
                .filter(|&length| !rest[..length].contains(char::is_control))
                .map_or((Token::Other, 1), |length| (Token::Word, length)),
            [b'|', ..] if self.word_length(rest) == 1 => (Token::Other, 1),
            [b'"', ..] => (Token::Other, closing('"').unwrap_or(1)),
            _ => match self.word_length(rest) {
                0 => (Token::Other, rest.chars().next().map_or(0, char::len_utf8)),
                length => (Token::Word, length),
            },
        };
        self.token = token;
        self.span = start..start + length;
    }

    #[inline]
    fn word_length(&self, rest: &str) -> usize {
        let plain = rest.bytes().take_while(u8::is_ascii_alphanumeric).count();
        if matches!(rest.as_bytes().get(plain), None | Some(b' ' | b'(' | b')')) {
            return plain;
        }
        let ends = |&(at, c): &(usize, char)| match c {
            '(' | ')' | '"' => true,
            '|' => self.style == Style::Ari,
            ';' => self.style == Style::Ari || self.in_let,
            ',' => self.style == Style::Trs,
            '-' => self.style == Style::Trs && rest[at..].starts_with("->"),
            _ => is_blank(c) || c.is_control(),
        };
        rest.char_indices()
            .find(ends)
            .map_or(rest.len(), |(at, _)| at)
    }

    /// The text of the token, without the bars of a quoted symbol.
    #[inline]
    pub(crate) fn word(&self) -> &'a str {
        let text = &self.text[self.span.clone()];
        if text.len() > 2 && text.starts_with('|') && self.style == Style::Ari {
            &text[1..text.len() - 1]
        } else {
            text
        }
    }

    pub(crate) fn expected(&self, wanted: &str) -> SyntaxError {
        SyntaxError::expected(self.text, self.span.clone(), wanted)
    }

    /// Passes a `token`, and returns its text.
    pub(crate) fn take(&mut self, token: Token, wanted: &str) -> Result<&'a str, SyntaxError> {
        let word = if self.token == token {
            self.word()
        } else {
            return Err(self.expected(wanted));
        };
        self.advance();
        Ok(word)
    }

    /// Goes on reading at the byte `offset`.
    pub(crate) fn jump_to(&mut self, offset: usize) {
        self.span = offset..offset;
        self.advance();
    }

    /// Passes everything up to and including the `)` that closes the present form.
    pub(crate) fn skip_form(&mut self) -> Result<(), SyntaxError> {
        let mut depth = 1usize;
        while depth > 0 {
            match self.token {
                Token::Open => depth += 1,
                Token::Close => depth -= 1,
                Token::End => return Err(self.expected("`)`")),
                _ => {}
            }
            self.advance();
        }
        Ok(())
    }

    pub(crate) fn term(
        &mut self,
        store: &mut Store,
        resolve: Resolve,
    ) -> Result<Term, SyntaxError> {
        // For each open application: its head, where that is, and where its arguments start.
        let mut open = Vec::<(&str, Range<usize>, usize)>::with_capacity(32);
        let mut arguments = Vec::with_capacity(32);
        let mut held = Reservation::default();
        loop {
            let (word, span, first) = match self.token {
                Token::Close if !open.is_empty() => open.swap_remove(open.len() - 1),
                Token::Open if self.style == Style::Ari => {
                    self.advance();
                    open.push((self.word(), self.span.clone(), arguments.len()));
                    self.take(Token::Word, "a function symbol")?;
                    check_nesting(store, &mut held, &open, self.span.start)?;
                    continue;
                }
                Token::Word
                    if self.style == Style::Trs
                        && self.text[self.span.end..].trim_start().starts_with('(') =>
                {
                    open.push((self.word(), self.span.clone(), arguments.len()));
                    self.advance();
                    self.advance();
                    check_nesting(store, &mut held, &open, self.span.start)?;
                    continue;
                }
                Token::Word => (self.word(), self.span.clone(), arguments.len()),
                _ => {
                    return Err(self.expected(if open.is_empty() {
                        "a term"
                    } else {
                        "a term or `)`"
                    }));
                }
            };
            let term = resolve(store, word, &arguments[first..])
                .map_err(|message| SyntaxError::new(span, message))?;
            store.tick()?;
            self.advance();
            if open.is_empty() {
                return Ok(term);
            }
            arguments.truncate(first);
            arguments.push(term);
            if self.style == Style::Trs && self.token != Token::Close {
                self.take(Token::Comma, "`,` or `)`")?;
                if self.token == Token::Close {
                    return Err(self.expected("a term"));
                }
            }
        }
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

impl Signature {
    /// An undeclared word is a variable.
    #[inline]
    pub(crate) fn resolve(
        &self,
        store: &mut Store,
        word: &str,
        arguments: &[Term],
    ) -> Result<Term, String> {
        match self.find(word) {
            Some(function) if function.arity == arguments.len() => {
                Ok(apply(store, function.symbol, arguments))
            }
            Some(function) => {
                let plural = if function.arity == 1 { "" } else { "s" };
                Err(format!(
                    "`{word}` takes {} argument{plural}, but has {} here",
                    function.arity,
                    arguments.len()
                ))
            }
            None if arguments.is_empty() => Ok(build!(store, Var({ store.name(word) }))),
            None => Err(format!(
                "`{word}` is no function symbol, and a variable takes no arguments"
            )),
        }
    }

    /// Reads the whole of `text`, which may start with `let $1 = …; in` and end in a comment.
    pub(crate) fn read(&self, store: &mut Store, text: &str) -> Result<Term, SyntaxError> {
        let mut reader = Reader::new(text, self.style);
        let mut abbreviations = AHashMap::new();
        while reader.in_let && reader.word() != "in" {
            if abbreviations.is_empty() {
                reader.advance();
            }
            let name = reader.take(Token::Word, "an abbreviation such as `$1`")?;
            reader.take(Token::Word, "`=`")?;
            let value = reader.term(store, &mut |store, word, arguments| {
                self.resolve_with(&abbreviations, store, word, arguments)
            })?;
            abbreviations.insert(name, value);
            reader.take(Token::Other, "`;`")?;
        }
        // In the older style, parentheses keep a first symbol such as `#` from starting a comment.
        let is_wrapped = self.style == Style::Trs && reader.token == Token::Open;
        if reader.in_let || is_wrapped {
            reader.advance();
        }
        let term = reader.term(store, &mut |store, word, arguments| {
            self.resolve_with(&abbreviations, store, word, arguments)
        })?;
        if is_wrapped {
            reader.take(Token::Close, "`)`")?;
        }
        if skip_blanks(text, reader.span.start) < text.len() {
            Err(reader.expected("the end of the term"))
        } else {
            Ok(term)
        }
    }

    #[inline]
    fn resolve_with(
        &self,
        abbreviations: &AHashMap<&str, Term>,
        store: &mut Store,
        word: &str,
        arguments: &[Term],
    ) -> Result<Term, String> {
        match abbreviations.get(word).filter(|_| arguments.is_empty()) {
            Some(&value) => Ok(value),
            None => self.resolve(store, word, arguments),
        }
    }
}
