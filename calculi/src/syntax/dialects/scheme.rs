//! `(lambda (x y) (f x y))`, curried.

use super::Respeller;
use crate::syntax::name_length;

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
