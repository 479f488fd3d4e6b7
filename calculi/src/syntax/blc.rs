//! Binary lambda calculus as text: `00` is λ, `01` application, and n ones and a zero the index n.

use crate::kernel::symbols::{App, Index, Lam, NAMELESS};
use crate::syntax::{MAX_INDEX, SyntaxError, check_nesting, skip_blanks};
use ateb_engine::{Reservation, Stop, Store, Term, build, cases};

enum Waiting {
    Body,
    Function,
    Argument(Term),
}

pub(crate) fn read(store: &mut Store, text: &str) -> Result<Term, SyntaxError> {
    let mut at = 0;
    let mut bit = || {
        let start = skip_blanks(text, at);
        at = start + text[start..].chars().next().map_or(0, char::len_utf8);
        (
            matches!(&text[start..at], "0" | "1").then(|| &text[start..at] == "1"),
            start..at,
        )
    };
    let digit = |(bit, span): (Option<bool>, _)| {
        bit.ok_or_else(|| SyntaxError::expected(text, span, "`0` or `1`"))
    };
    let mut waiting = Vec::new();
    let mut held = Reservation::default();
    loop {
        store.tick()?;
        let first = bit();
        check_nesting(store, &mut held, &waiting, first.1.start)?;
        if !digit(first.clone())? {
            waiting.push(if digit(bit())? {
                Waiting::Function
            } else {
                Waiting::Body
            });
            continue;
        }
        let mut index = 1;
        while digit(bit())? {
            index += 1;
            if index > MAX_INDEX {
                return Err(SyntaxError::too_large(first.1));
            }
        }
        let mut term = build!(store, Index(index));
        loop {
            term = match waiting.pop() {
                Some(Waiting::Body) => build!(store, Lam(term, NAMELESS)),
                Some(Waiting::Argument(function)) => build!(store, App(function, term)),
                Some(Waiting::Function) => break waiting.push(Waiting::Argument(term)),
                None => {
                    let (_, rest) = bit();
                    return if rest.is_empty() {
                        Ok(term)
                    } else {
                        Err(SyntaxError::expected(text, rest, "the end of the term"))
                    };
                }
            };
        }
    }
}

/// Appends the bits of a pure term, and says whether it got to the end without meeting a free name.
pub(crate) fn write(store: &mut Store, term: Term, out: &mut String) -> Result<bool, Stop> {
    let mut pending = vec![term];
    let mut held = Reservation::default();
    while let Some(term) = pending.pop() {
        cases!(store, term;
            Index(n) => {
                out.extend(std::iter::repeat_n('1', n as usize));
                out.push('0');
            },
            Lam(_, _) => out.push_str("00"),
            App(_, _) => out.push_str("01"),
            _ => return Ok(false),
        );
        pending.extend(store.node(term).children().rev());
        held.set(store, out.len());
        // One index may be millions of bits, so a long text is looked at after each.
        const LONG_TEXT: usize = 1 << 20;
        if out.len() > LONG_TEXT {
            store.poll()?
        } else {
            store.tick()?
        }
    }
    Ok(true)
}
