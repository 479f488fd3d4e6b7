//! Memoised translations between calculi, which may refuse a term.

use crate::kernel::symbols::{App, Lam};
use ateb_engine::{Function, Slot, Store, Term, build, cases};

/// Translates `term`, with `step` run once for each node.
pub(crate) fn convert(
    store: &mut Store,
    function: &'static Function,
    term: Term,
    step: Step,
) -> Option<Term> {
    const REFUSED: u32 = 0;
    let bits = store.attribute(function, term, REFUSED, |store| {
        step(store, term, &mut |store, child| {
            convert(store, function, child, step)
        })
        .map_or(REFUSED, Term::to_bits)
    });
    (bits != REFUSED).then(|| Term::from_bits(bits))
}

/// One level of a [`convert`], given the means to convert a child.
pub(crate) type Step = fn(&mut Store, Term, Child) -> Option<Term>;
pub(crate) type Child<'a> = &'a mut dyn FnMut(&mut Store, Term) -> Option<Term>;

/// Converts the children of an abstraction or an application, and refuses any other node.
pub(crate) fn convert_children(store: &mut Store, term: Term, child: Child) -> Option<Term> {
    cases!(store, term;
        Lam(t, x) => Some(build!(store, Lam({ child(store, t)? }, x))),
        App(t, u) => Some(build!(store, App({ child(store, t)? }, { child(store, u)? }))),
        _ => None,
    )
}
