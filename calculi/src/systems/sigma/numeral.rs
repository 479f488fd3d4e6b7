//! The numeral n, which stands for `1[^ o (^ o …)]` with n − 1 shifts.

use crate::kernel::convert::{convert, convert_children};
use crate::kernel::symbols::{Clo, Comp, Index, Shift};
use crate::syntax::Numerals;
use ateb_engine::{Function, Store, Term, build, cases};

pub(super) struct Shifts;

impl Numerals for Shifts {
    fn spell(&self, store: &mut Store, number: u32) -> Term {
        spell(store, number)
    }

    fn fold(&self, store: &Store, term: Term) -> Option<u32> {
        fold(store, term)
    }
}

pub(crate) fn spell(store: &mut Store, n: u32) -> Term {
    if n <= 1 {
        build!(store, Index(1))
    } else {
        build!(store, Clo(Index(1), { shifts(store, n - 1) }))
    }
}

fn shifts(store: &mut Store, count: u32) -> Term {
    static SHIFTS: Function = Function::new();
    /// Every so many shifts are remembered, so a large numeral is built once.
    const STRIDE: u32 = 64;
    /// So many shifts are built in post-order, as a parser would, so that the term can be swept.
    const FEW: u32 = 16;
    if (2..=FEW).contains(&count) {
        return build!(store, Comp(Shift(), { shifts(store, count - 1) }));
    }
    let shift = build!(store, Shift());
    let (done, rest) = match (count - 1) / STRIDE * STRIDE {
        0 => (1, shift),
        done => (
            done,
            store.memoized(&SHIFTS, (shift, done.into()), shift, |store| {
                shifts(store, done)
            }),
        ),
    };
    (done..count)
        .try_fold(rest, |rest, _| {
            store.tick().map(|()| build!(store, Comp(shift, rest)))
        })
        .unwrap_or(shift)
}

#[inline]
pub(crate) fn fold(store: &Store, term: Term) -> Option<u32> {
    let mut shifts =
        cases!(store, term; Index(1) => return Some(1), Clo(Index(1), s) => s, _ => return None);
    for n in 2.. {
        shifts = cases!(store, shifts; Shift() => return Some(n), Comp(Shift(), s) => s, _ => return None);
    }
    None
}

/// A pure term with each index spelled out.
pub(crate) fn embed(store: &mut Store, pure: Term) -> Term {
    static EMBED: Function = Function::new();
    let spelled = convert(
        store,
        &EMBED,
        pure,
        |store, term, child| cases!(store, term; Index(n) => Some(spell(store, n)), _ => convert_children(store, term, child)),
    );
    spelled.unwrap_or(pure)
}

/// The pure term that `term` is, if its only closures are numerals.
pub(crate) fn denote(store: &mut Store, term: Term) -> Option<Term> {
    static DENOTE: Function = Function::new();
    convert(store, &DENOTE, term, |store, term, child| {
        match fold(store, term) {
            Some(n) => Some(build!(store, Index(n))),
            None => convert_children(store, term, child),
        }
    })
}
