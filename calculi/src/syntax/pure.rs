//! Other ways to write a term of [`Calculus::lambda`](crate::Calculus::lambda).

use crate::kernel::binding::{Hints, nameless, with_names};
use crate::kernel::indices::{free_names, is_named, without_names};
use crate::syntax::blc;
use ateb_engine::{Name, Stop, Store, Term};

/// `term` with a name on every binder and free variable. The free index n is `free[n - 1]`.
pub fn named(store: &mut Store, term: Term, free: &[Name]) -> Term {
    if free.is_empty() && is_named(store, term) {
        return term;
    }
    let named = with_names(store, term, free);
    nameless(store, named, Hints::Keep)
}

/// `term` with indices only. Free names become indices in order of first use.
pub fn indexed(store: &mut Store, term: Term) -> Term {
    let names = free_names(store, term);
    without_names(store, term, &names)
}

/// `term` in binary lambda calculus.
pub fn to_blc(store: &mut Store, term: Term) -> Result<String, Stop> {
    let mut text = String::new();
    // Most terms have no free name, and then a deep one need not be copied.
    if !blc::write(store, term, &mut text)? {
        text.clear();
        let term = indexed(store, term);
        blc::write(store, term, &mut text)?;
    }
    Ok(text)
}
