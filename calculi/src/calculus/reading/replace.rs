//! Puts terms in for the free names of a term of a named calculus, all at once and with no capture.

use crate::kernel::binding::{domain, free, rename_apart, set};
use crate::kernel::symbols::{Clo, Comp, Sub, Var};
use ahash::AHashMap;
use ateb_engine::{Name, Stop, Store, Term, build};

struct Replacer<'a> {
    values: &'a AHashMap<Name, Term>,
    known: AHashMap<(Term, Term), Option<Term>>,
}

/// `None` where a set of names or a list of substitutions is in the way.
pub(super) fn free_names(
    store: &mut Store,
    term: Term,
    values: &AHashMap<Name, Term>,
) -> Result<Option<Term>, Stop> {
    let names = set::of(store, values.keys().copied());
    let replaced = Replacer {
        values,
        known: AHashMap::new(),
    }
    .replace(store, term, names);
    store.check().map(|()| replaced)
}

impl Replacer<'_> {
    /// `term` with the value of each name in the set `names`.
    fn replace(&mut self, store: &mut Store, term: Term, names: Term) -> Option<Term> {
        let names = present(store, term, names);
        if set::is_empty(store, names) {
            return Some(term);
        }
        if let Some(&replaced) = self.known.get(&(term, names)) {
            return replaced;
        }
        let replaced = store
            .deeper(|store| self.in_node(store, term, names))
            .ok()?;
        self.known.insert((term, names), replaced);
        replaced
    }

    /// The names that the values of `names` bring.
    fn brought(&self, store: &mut Store, names: Term) -> Term {
        let mut all = set::empty(store);
        for name in set::members(store, names) {
            let own = free(store, self.values[&name]);
            all = set::union(store, all, own);
        }
        all
    }

    fn under(
        &mut self,
        store: &mut Store,
        body: Term,
        binder: Name,
        names: Term,
    ) -> Option<(Term, Name)> {
        let names = set::without(store, names, binder);
        let names = present(store, body, names);
        let brought = self.brought(store, names);
        let (body, binder) = rename_apart(store, body, binder, |store, name| {
            set::contains(store, brought, name)
        });
        Some((self.replace(store, body, names)?, binder))
    }

    fn in_node(&mut self, store: &mut Store, term: Term, names: Term) -> Option<Term> {
        let mut node = store.node(term);
        if set::is_set(store, term) {
            return None;
        }
        if let Some((name, ())) = Var.open(node) {
            return self.values.get(&name).copied();
        }
        if let Some((t, s)) = Clo.open(node)
            && let Some((u, x)) = Sub.open(store.node(s))
        {
            let (t, x) = self.under(store, t, x, names)?;
            return Some(build!(
                store,
                Clo(t, Sub({ self.replace(store, u, names)? }, x))
            ));
        }
        if let Some((t, s)) = Clo.open(node).or(Comp.open(node)) {
            let bound = domain(store, s);
            let inner = set::difference(store, names, bound);
            let inner = present(store, t, inner);
            let brought = self.brought(store, inner);
            let captured = set::intersection(store, brought, bound);
            set::is_empty(store, captured).then_some(())?;
            node = node.with(0, self.replace(store, t, inner)?);
            node = node.with(1, self.replace(store, s, names)?);
        } else if node.symbol().is_named()
            && node.symbol().arity() == 1
            && node.symbol() != Sub.symbol()
        {
            let (body, binder) = self.under(store, node.slot(0), node.slot(1), names)?;
            node = node.with(0, body).with(1, binder);
        } else {
            for (slot, child) in store.node(term).children().enumerate() {
                node = node.with(slot, self.replace(store, child, names)?);
            }
        }
        Some(store.intern(node))
    }
}

/// Those of `names` that are free in `term`.
fn present(store: &mut Store, term: Term, names: Term) -> Term {
    let own = free(store, term);
    set::intersection(store, own, names)
}
