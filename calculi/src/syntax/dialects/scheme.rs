//! `(lambda (x y) (f x y))`, curried.

use super::Respeller;
use crate::syntax::{SyntaxError, name_length};

fn atom(text: &str) -> &str {
    let ends = |symbol: char| symbol.is_whitespace() || "()[];`".contains(symbol);
    &text[..text.find(ends).unwrap_or(text.len())]
}

/// `name`, in backquotes unless ateb reads it as one name.
fn quote(name: &str) -> String {
    let is_plain = name_length(name) == name.len()
        && !name.starts_with('\'')
        && !["let", "in"].contains(&name);
    if is_plain {
        name.into()
    } else {
        format!("`{name}`")
    }
}

/// The names of `(x y)` or of `x` at the start of `text`, and the length of that.
fn parameters(text: &str) -> Option<(Vec<String>, usize)> {
    let start = text.trim_start();
    let (list, rest) = match start.strip_prefix(['(', '[']) {
        Some(inner) => inner.split_at(inner.find(['(', '[', ')', ']', ';'])?),
        None => start.split_at(atom(start).len()),
    };
    let rest = if start.starts_with(['(', '[']) {
        rest.strip_prefix([')', ']'])?
    } else {
        rest
    };
    let names: Vec<String> = list.split_whitespace().map(quote).collect();
    (!names.is_empty()).then_some((names, text.len() - rest.len()))
}

/// A list that is being read.
#[derive(Default)]
struct List {
    items: usize,
    is_lambda: bool,
}

/// Refuses what Scheme means otherwise than the curried reading would: a dot, and forms in sequence.
pub(super) fn check_forms(text: &str) -> Result<(), SyntaxError> {
    let mut open: Vec<List> = Vec::new();
    let mut forms = 0;
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let word = atom(rest);
        let length = match first {
            ';' => rest.find('\n').unwrap_or(rest.len()),
            _ => word.len().max(first.len_utf8()),
        };
        let span = at..at + length;
        at += length;
        let fault = |message, hint| Err(SyntaxError::new(span, message).with_hint(hint));
        if word == "." {
            return fault(
                "a dot makes a rest parameter or a pair, and pure λ has neither",
                "list the parameters, as in (lambda (x y) …)",
            );
        }
        let opens = matches!(first, '(' | '[');
        if opens || !word.is_empty() {
            let is_one_too_many = match open.last_mut() {
                Some(list) => {
                    list.is_lambda |= list.items == 0 && ["lambda", "λ"].contains(&word);
                    list.items += 1;
                    list.is_lambda && list.items > 3
                }
                None => {
                    forms += 1;
                    forms > 1
                }
            };
            if is_one_too_many {
                return fault(
                    "this is a second form, and pure λ has no sequence",
                    "to apply the first form to it, put both in parentheses",
                );
            }
        }
        if opens {
            open.push(List::default());
        } else if matches!(first, ')' | ']') {
            open.pop();
        }
    }
    Ok(())
}

pub(super) fn step(respeller: &mut Respeller) {
    let rest = respeller.rest();
    let first = respeller.next_char().unwrap_or(' ');
    let word = atom(rest);
    match first {
        ';' => respeller.replace(rest.find('\n').unwrap_or(rest.len()), ""),
        '[' => respeller.replace(1, "("),
        ']' => respeller.replace(1, ")"),
        _ if word.is_empty() => respeller.keep(first.len_utf8()),
        _ if word == "lambda" || word == "λ" => match parameters(&rest[word.len()..]) {
            Some((names, length)) => {
                respeller.replace(word.len() + length, &format!("\\{}.", names.join(" ")))
            }
            None => respeller.replace(word.len(), "\\"),
        },
        // As a keyword this is an error, where as a name it would be misread.
        _ if ["let", "let*", "letrec", "define", "quote", "cond"].contains(&word) => {
            respeller.replace(word.len(), "let")
        }
        _ => respeller.replace(word.len(), &quote(word)),
    }
}
