//! Advice for a text that is no term of the calculus in which it was read.

use crate::calculus::{Calculus, Dialect};
use crate::syntax::{Suggestion, SyntaxError};
use ateb_engine::Store;

/// A longer text is not worth reading again in every calculus.
const MAX_TEXT: usize = 1 << 16;

/// `error`, with the calculi in which `text` is a term.
pub(super) fn add_likeliest(
    calculus: &Calculus,
    store: &mut Store,
    text: &str,
    dialect: Dialect,
    error: SyntaxError,
) -> SyntaxError {
    let needs_none = error.stop().is_some() || error.hint().is_some();
    if needs_none || dialect == Dialect::Blc || text.len() > MAX_TEXT {
        return error;
    }
    let mut suggestions = Vec::new();
    for other in &Calculus::built_in()[1..] {
        let was_tried = dialect == Dialect::Own && other.name() == calculus.name();
        if !was_tried && other.read_own(store, text).is_ok() {
            suggestions.push(Suggestion::new("calculus", other.name()));
        }
    }
    if suggestions.is_empty() {
        return error;
    }
    let hint = match dialect {
        Dialect::Own => "this is a term of another calculus",
        _ => {
            "this text was read as pure λ, as a .lam file always is, but it is a term of another calculus"
        }
    };
    error.with_hint(hint).suggesting(suggestions)
}
