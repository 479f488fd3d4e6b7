//! From names to indices. Without hints, the result is equal for α-equal terms.

use super::{free, set};
use crate::kernel::symbols::{Clo, Comp, Cons, Index, Scope, Sets, Sub, With};
use ahash::AHashMap;
use ateb_engine::{Function, Name, Slot, Store, Term, build};

/// Smaller terms are quicker to convert again than to look up.
const WORTH_REMEMBERING: u32 = 12;
/// A larger term is likely to be shared, and then it pays to ask whether it is closed.
const ONLY_BY_SHARING: u32 = 1 << 22;

/// Whether binders keep their names as hints for printing.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Hints {
    Keep,
    Erase,
}

/// `term` with each bound name replaced by its index from 1. A set becomes a pair of its free names
/// and its indices.
pub(crate) fn nameless(store: &mut Store, term: Term, hints: Hints) -> Term {
    let outermost = set::empty(store);
    Converter {
        hints,
        outermost,
        levels: AHashMap::new(),
        depth: 0,
    }
    .convert(store, term, outermost)
}

/// The names that `substitution` binds, outermost first.
pub(crate) fn binders_of(store: &mut Store, substitution: Term) -> Vec<Name> {
    let mut names = Vec::new();
    let mut pending = vec![substitution];
    while let Some(part) = pending.pop().filter(|_| store.tick().is_ok()) {
        let node = store.node(part);
        names.extend(Sub.open(node).map(|(_, name)| name));
        if let Some((inner, outer)) = Cons.open(node).or(Comp.open(node)).or(With.open(node)) {
            pending.extend([inner, outer]);
        }
    }
    names
}

struct Converter {
    hints: Hints,
    outermost: Term,
    levels: AHashMap<Name, u32>,
    depth: u32,
}

impl Converter {
    fn convert(&mut self, store: &mut Store, term: Term, mut scope: Term) -> Term {
        static NAMELESS: Function = Function::new();
        let size = store.capped_size(term);
        if size < WORTH_REMEMBERING {
            return self.convert_node(store, term, scope);
        }
        // A closed term is the same in every scope, which keeps a large shared one shared.
        if size > ONLY_BY_SHARING && free(store, term) == self.outermost {
            scope = self.outermost;
        }
        let key = u64::from(scope.to_bits()) << 1 | u64::from(self.hints == Hints::Keep);
        store.memoized(&NAMELESS, (term, key), term, |store| {
            self.convert_node(store, term, scope)
        })
    }

    fn convert_node(&mut self, store: &mut Store, term: Term, scope: Term) -> Term {
        let node = store.node(term);
        let symbol = node.symbol();
        let converted = if let Some((body, substitution)) = Clo.open(node).or(Comp.open(node)) {
            let binders = binders_of(store, substitution);
            let body = self.under(store, &binders, body, scope);
            node.with(0, body)
                .with(1, self.convert(store, substitution, scope))
        } else if set::is_set(store, term) {
            return self.convert_set(store, term);
        } else if !symbol.is_named() {
            node.map(|child| self.convert(store, child, scope))
        } else if symbol.arity() == 0 {
            self.index(node.slot(0))
                .map_or(node, |index| Index.node(index, ()))
        } else {
            let name: Name = node.slot(1);
            let bound: &[Name] = if symbol == Sub.symbol() { &[] } else { &[name] };
            let body = self.under(store, bound, node.slot(0), scope);
            node.with(0, body).with(
                1,
                if self.hints == Hints::Keep {
                    name
                } else {
                    Name::NONE
                },
            )
        };
        store.intern(converted)
    }

    fn index(&self, name: Name) -> Option<u32> {
        self.levels.get(&name).map(|level| self.depth - level)
    }

    fn convert_set(&mut self, store: &mut Store, names: Term) -> Term {
        let (bound, unbound): (Vec<Name>, Vec<Name>) = set::members(store, names)
            .into_iter()
            .partition(|name| self.levels.contains_key(name));
        let indices = set::of(
            store,
            bound
                .into_iter()
                .filter_map(|name| self.index(name))
                .map(Name::from_bits),
        );
        build!(store, Sets({ set::of(store, unbound) }, indices))
    }

    fn under(&mut self, store: &mut Store, binders: &[Name], body: Term, mut scope: Term) -> Term {
        let mut shadowed = Vec::new();
        for &name in binders {
            shadowed.extend(
                self.levels
                    .insert(name, self.depth)
                    .map(|level| (name, level)),
            );
            self.depth += 1;
            scope = build!(store, Scope(scope, name));
        }
        let converted = self.convert(store, body, scope);
        self.depth -= binders.len() as u32;
        for name in binders {
            self.levels.remove(name);
        }
        self.levels.extend(
            shadowed
                .into_iter()
                .filter(|&(_, level)| level < self.depth),
        );
        converted
    }
}
