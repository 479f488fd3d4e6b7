//! Free names, and renaming.

use super::set;
use crate::kernel::symbols::{Bits, Clo, Comp, Cons, Halves, Sub, With};
use ateb_engine::{Function, Name, Slot, Store, Term, cases};

/// Most renamings change fewer nodes than this, and remembering those costs more than it saves.
const SMALL_RENAMING: u32 = 32;

/// The set of names free in `term`. A name in a set counts.
#[inline]
pub(crate) fn free(store: &mut Store, term: Term) -> Term {
    static FREE: Function = Function::lasting();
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
    if store.check().is_ok() {
        names
    } else {
        set::empty(store)
    }
}

fn free_under(store: &mut Store, body: Term, substitution: Term) -> Term {
    let inner = free(store, body);
    let escaping = cases!(store, substitution;
        Sub(_, x) => set::without(store, inner, x),
        With(Sub(_, x), _) => set::without(store, inner, x),
        _ => {
            let bound = domain(store, substitution);
            set::difference(store, inner, bound)
        },
    );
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
            let left = free(store, node.slot(0));
            let right = free(store, node.slot(1));
            set::union(store, left, right)
        }
    }
}

/// The set of names that a substitution replaces; empty for any other term.
pub(crate) fn domain(store: &mut Store, substitution: Term) -> Term {
    static DOMAIN: Function = Function::lasting();
    let node = store.node(substitution);
    if let Some((_, x)) = Sub.open(node) {
        return set::single(store, x);
    }
    let none = set::empty(store);
    let Some((left, right)) = Cons.open(node).or(Comp.open(node)).or(With.open(node)) else {
        return none;
    };
    store.attribute(&DOMAIN, substitution, none, |store| {
        let left = domain(store, left);
        let right = domain(store, right);
        set::union(store, left, right)
    })
}

/// Whether `name` is free in `term`.
#[inline]
pub fn is_free(store: &mut Store, name: Name, term: Term) -> bool {
    let names = free(store, term);
    set::contains(store, names, name)
}

/// The test of whether a name is free in `term`, or replaced by it.
#[inline(always)]
fn mentioned(store: &mut Store, term: Term) -> impl Fn(&Store, Name) -> bool + use<> {
    let (replaced, names, more) = cases!(store, term;
        Sub(u, x) => (Some(x), free(store, u), None),
        With(Sub(u, x), sets) => (Some(x), free(store, u), Some(free(store, sets))),
        Cons(_, _) => (None, free(store, term), Some(domain(store, term))),
        Comp(_, _) => (None, free(store, term), Some(domain(store, term))),
        _ => (None, free(store, term), None),
    );
    move |store, name| {
        replaced == Some(name)
            || set::contains(store, names, name)
            || more.is_some_and(|more| set::contains(store, more, name))
    }
}

/// The binder `name` and its `body`, renamed if need be so that `substitution` can pass under it.
pub fn avoid_capture(
    store: &mut Store,
    body: Term,
    name: Name,
    substitution: Term,
) -> (Term, Name) {
    let is_mentioned = mentioned(store, substitution);
    rename_apart(store, body, name, |store, name| is_mentioned(store, name))
}

/// The binder `name` and its `body`, renamed if `name` is `taken`.
pub(crate) fn rename_apart(
    store: &mut Store,
    body: Term,
    name: Name,
    taken: impl Fn(&mut Store, Name) -> bool,
) -> (Term, Name) {
    if !taken(store, name) {
        return (body, name);
    }
    let used = free(store, body);
    let fresh = store.fresh(name, |store, other| {
        other == name || set::contains(store, used, other) || taken(store, other)
    });
    let mut unremembered = SMALL_RENAMING;
    (swap(store, body, (name, fresh), &mut unremembered), fresh)
}

/// `term` with the names `a` and `b` exchanged. Unlike a substitution, this cannot capture.
fn swap(store: &mut Store, term: Term, (a, b): (Name, Name), unremembered: &mut u32) -> Term {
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
    let is_mentioned = mentioned(store, term);
    if !is_mentioned(store, a) && !is_mentioned(store, b) {
        return term;
    }
    let is_small = *unremembered > 0;
    *unremembered -= u32::from(is_small);
    let mut rebuild = |store: &mut Store| {
        if set::is_set(store, term) {
            let held = if set::contains(store, term, a) { a } else { b };
            if set::contains(store, term, other(held)) {
                return term;
            }
            let rest = set::without(store, term, held);
            return set::with(store, rest, other(held));
        }
        let mut node = node.map(|child| swap(store, child, (a, b), unremembered));
        if node.symbol().is_named() {
            let slot = node.symbol().arity();
            node = node.with(slot, other(node.slot(slot)));
        }
        store.intern(node)
    };
    let pair = u64::from(a.to_bits()) << 32 | u64::from(b.to_bits());
    if is_small {
        rebuild(store)
    } else {
        store.memoized(&SWAP, (term, pair), term, rebuild)
    }
}
