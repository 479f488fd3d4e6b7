//! The head of a definition: `NAME =`, `f x y =`, `let rec f x :=`.

use crate::syntax::{pure_name_length, quoted_length, symbol_length};
use std::borrow::Cow;

/// A line that defines a name.
pub struct DefinitionLine<'a> {
    /// The name.
    pub name: &'a str,
    /// The term, in which the parameters have become a λ. Each byte has the place that it had.
    pub term: Cow<'a, str>,
    /// Where the term starts in the line.
    pub start: usize,
    /// Whether it starts with `let rec`.
    pub is_recursive: bool,
}

const BLANKS: [char; 2] = [' ', '\t'];

fn after_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let rest = text.strip_prefix(word)?;
    rest.starts_with(BLANKS).then(|| rest.trim_start())
}

/// What follows the `=` or `:=` that starts `text`.
fn after_equals(text: &str) -> Option<&str> {
    let term = text.strip_prefix(":=").or(text.strip_prefix('='))?;
    (!term.starts_with(['=', '>'])).then_some(term)
}

/// The length of the word that starts `text`, if that can be a name.
fn word_length(text: &str) -> Option<usize> {
    let length = pure_name_length(text).max(quoted_length(text));
    let is_name =
        length > 0 && !text.starts_with('\'') && !["let", "in"].contains(&&text[..length]);
    is_name.then_some(length)
}

/// The parts of `line`, if it is a definition.
pub fn split_definition(line: &str) -> Option<DefinitionLine<'_>> {
    let code = line.trim_start();
    let Some(rest) = after_word(code, "let") else {
        return from_name(line, code);
    };
    let recursive = after_word(rest, "rec").and_then(|rest| from_name(line, rest));
    match recursive {
        Some(definition) => Some(DefinitionLine {
            is_recursive: true,
            ..definition
        }),
        None => from_name(line, rest),
    }
}

/// `code` is the end of `line`, from the name on.
fn from_name<'a>(line: &'a str, code: &'a str) -> Option<DefinitionLine<'a>> {
    let word = word_length(code).and_then(|length| with_name(line, code, length));
    let symbol = &code[..symbol_length(code)];
    let is_symbol = symbol.len() > pure_name_length(code) && !symbol.starts_with("--");
    let with_symbol = |length| is_symbol.then(|| with_name(line, code, length))?;
    word.or_else(|| with_symbol(symbol.len()))
        .or_else(|| with_symbol(symbol.find('=').filter(|&length| length > 0)?))
}

fn with_name<'a>(line: &'a str, code: &'a str, length: usize) -> Option<DefinitionLine<'a>> {
    let (name, after_name) = code.split_at(length);
    let mut rest = after_name.trim_start();
    let mut has_parameters = false;
    while after_name.starts_with(BLANKS)
        && let Some(length) = word_length(rest)
    {
        has_parameters = true;
        rest = rest[length..].trim_start_matches(BLANKS);
    }
    let body = after_equals(rest)?;
    let term = if has_parameters {
        let parameters = &after_name[1..after_name.len() - rest.len()];
        let equals = rest.len() - body.len();
        Cow::Owned(format!("\\{parameters}{:equals$}{body}", "."))
    } else {
        Cow::Borrowed(body)
    };
    Some(DefinitionLine {
        name: name.trim_matches('`'),
        start: line.len() - term.len(),
        term,
        is_recursive: false,
    })
}
