//! Free names, and renaming.

use super::set;
use crate::symbols::{Bits, Clo, Comp, Cons, Halves, Sub, With};
use ateb_engine::{Function, Name, Slot, Store, Term, cases};

/// The set of names free in `term`. A name in a set counts.
pub(crate) fn free(store: &mut Store, term: Term) -> Term {
    static FREE: Function = Function::new();
    let names = store.attribute(&FREE, term, term, |store| {
        cases!(store, term;
            Clo(t, s) => free_under(store, t, s),
            Comp(t, s) => free_under(store, t, s),
            Sub(u, _) => free(store, u),
            Bits(_, _) => term,
            Halves(_, _) => term,
            _ => free_in_node(store, term),
        )
    });
    // Past a limit the fallback comes back, and callers must still get a set.
    if store.check().is_ok() { names } else { set::empty(store) }
}

fn free_under(store: &mut Store, body: Term, substitution: Term) -> Term {
    let inner = free(store, body);
    let escaping = match Sub.open(store.node(substitution)) {
        Some((_, x)) => set::without(store, inner, x),
        None => {
            let bound = domain(store, substitution);
            set::difference(store, inner, bound)
        }
    };
    let brought = free(store, substitution);
    set::union(store, escaping, brought)
}

fn free_in_node(store: &mut Store, term: Term) -> Term {
    let node = store.node(term);
    match (node.symbol().arity(), node.symbol().is_named()) {
        (0, true) => set::single(store, node.slot(0)),
        (0, false) => set::empty(store),
        (1, true) => {
            let inner = free(store, node.slot(0));
            set::without(store, inner, node.slot(1))
        }
        (1, false) => free(store, node.slot(0)),
        _ => {
            let (left, right) = (free(store, node.slot(0)), free(store, node.slot(1)));
            set::union(store, left, right)
        }
    }
}

/// The set of names that a substitution replaces; empty for any other term.
pub(crate) fn domain(store: &mut Store, substitution: Term) -> Term {
    static DOMAIN: Function = Function::new();
    let node = store.node(substitution);
    if let Some((_, x)) = Sub.open(node) {
        return set::single(store, x);
    }
    let none = set::empty(store);
    let Some((left, right)) = Cons.open(node).or(Comp.open(node)).or(With.open(node)) else {
        return none;
    };
    store.attribute(&DOMAIN, substitution, none, |store| {
        let (left, right) = (domain(store, left), domain(store, right));
        set::union(store, left, right)
    })
}

/// Whether `name` is free in `term`.
pub fn is_free(store: &mut Store, name: Name, term: Term) -> bool {
    let names = free(store, term);
    set::contains(store, names, name)
}

/// Whether `name` is free in `term`, or replaced by it.
fn mentions(store: &mut Store, name: Name, term: Term) -> bool {
    if let Some((u, x)) = Sub.open(store.node(term)) {
        return x == name || is_free(store, name, u);
    }
    let is_substitution =
        [Cons.symbol(), Comp.symbol(), With.symbol()].contains(&store.node(term).symbol());
    let replaced = is_substitution.then(|| domain(store, term));
    replaced.is_some_and(|replaced| set::contains(store, replaced, name))
        || is_free(store, name, term)
}

/// The binder `name` and its `body`, renamed if need be so that `substitution` can pass under it.
pub fn avoid_capture(
    store: &mut Store,
    body: Term,
    name: Name,
    substitution: Term,
) -> (Term, Name) {
    rename_apart(store, body, name, |store, name| mentions(store, name, substitution))
}

/// The binder `name` and its `body`, renamed if `name` is `taken`.
pub(crate) fn rename_apart(
    store: &mut Store,
    body: Term,
    name: Name,
    taken: impl Fn(&mut Store, Name) -> bool,
) -> (Term, Name) {
    let fresh = store.fresh(name, |store, other| {
        taken(store, other) || (other != name && is_free(store, other, body))
    });
    if fresh == name { (body, name) } else { (swap(store, body, name, fresh), fresh) }
}

/// `term` with the names `a` and `b` exchanged. Unlike a substitution, this cannot capture.
fn swap(store: &mut Store, term: Term, a: Name, b: Name) -> Term {
    static SWAP: Function = Function::new();
    let other = |name| {
        if name == a {
            b
        } else if name == b {
            a
        } else {
            name
        }
    };
    let node = store.node(term);
    if node.symbol().arity() == 0 && node.symbol().is_named() {
        return store.intern(node.with(0, other(node.slot(0))));
    }
    if !mentions(store, a, term) && !mentions(store, b, term) {
        return term;
    }
    let pair = u64::from(a.to_bits()) << 32 | u64::from(b.to_bits());
    store.memoized(&SWAP, (term, pair), term, |store| {
        if set::is_set(store, term) {
            let held: Vec<Name> =
                [a, b].into_iter().filter(|&name| set::contains(store, term, name)).collect();
            let rest = held.iter().fold(term, |rest, &name| set::without(store, rest, name));
            return held.iter().fold(rest, |rest, &name| set::with(store, rest, other(name)));
        }
        let mut node = node.map(|child| swap(store, child, a, b));
        if node.symbol().is_named() {
            let slot = node.symbol().arity();
            node = node.with(slot, other(node.slot(slot)));
        }
        store.intern(node)
    })
}
