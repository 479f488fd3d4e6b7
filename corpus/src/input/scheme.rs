//! The top-level forms of a Scheme file.

use super::lines::{Line, Lines};

/// A longer form is taken to have lost its end.
const MAX_FORM: usize = 256 << 20;

/// The form that starts in `first`. What follows it on its last line is put back.
pub(super) fn form(first: Line, lines: &mut Lines) -> Line {
    let mut text = String::new();
    let mut depth = 0i64;
    let number = first.number;
    let mut line = first;
    loop {
        let code = line.text.split(';').next().unwrap_or_default();
        let mut has_begun = depth > 0;
        let ends = |&(_, symbol): &(usize, char)| {
            let ends_an_atom = depth == 0 && has_begun && symbol.is_whitespace();
            has_begun |= !symbol.is_whitespace();
            depth += i64::from("([".contains(symbol)) - i64::from(")]".contains(symbol));
            ends_an_atom || (depth <= 0 && ")]".contains(symbol))
        };
        if let Some((at, symbol)) = code.char_indices().find(ends) {
            let (own, rest) = line.text.split_at(at + symbol.len_utf8());
            text += own;
            lines.put_back.push_front(Line {
                number: line.number,
                text: rest.into(),
                fault: None,
            });
            break;
        }
        text += code;
        let next = if depth > 0 && text.len() < MAX_FORM {
            lines.next()
        } else {
            None
        };
        match next {
            // A definition at the margin shows that this form has lost a parenthesis.
            Some(next) if next.fault.is_some() || next.text.starts_with("(define ") => {
                lines.put_back.push_front(next);
                break;
            }
            Some(next) => line = next,
            None => break,
        }
        text.push('\n');
    }
    Line {
        number,
        text,
        fault: None,
    }
}

/// The name and the term of `(define name term)` or `(define (name x y) term)`.
pub(super) fn definition(form: &str) -> Option<(&str, String)> {
    let inner = form
        .trim()
        .strip_prefix('(')?
        .strip_suffix(')')?
        .trim_start();
    let rest = inner
        .strip_prefix("define")
        .filter(|rest| rest.starts_with([' ', '\t', '\n', '(']))?
        .trim_start();
    let Some(head) = rest.strip_prefix('(') else {
        let (name, term) = rest.split_at(rest.find([' ', '\t', '\n', '('])?);
        return Some((name, term.into()));
    };
    let (head, body) = head.split_once(')')?;
    let (name, parameters) = head.trim().split_once(char::is_whitespace)?;
    Some((name, format!("(lambda ({parameters}){body}\n)")))
}
