//! Changing small terms in any calculus, to shrink a counterexample or to search near a term.

use crate::definition::Variables;
use crate::symbols::{Index, Var};
use crate::{Calculus, Notation};
use ahash::AHashSet;
use ateb_engine::{Name, Store, Term};

/// Only a term of at most so many nodes is edited inside.
pub(crate) const MAX_NODES: u32 = 400;

/// The subterms of a small term in pre-order, each with the slots that lead to it.
pub(crate) fn places(store: &Store, term: Term) -> Vec<(Vec<u8>, Term)> {
    let (mut found, mut pending) = (Vec::new(), vec![(Vec::new(), term)]);
    while let Some((slots, term)) = pending.pop() {
        let children = store.node(term).children().enumerate().rev();
        pending.extend(children.map(|(slot, child)| ([&slots[..], &[slot as u8]].concat(), child)));
        if !store.node(term).symbol().is_hidden() {
            found.push((slots, term));
        }
    }
    found
}

/// The names in a small term, bound or free.
pub(crate) fn names(store: &Store, term: Term) -> Vec<Name> {
    let (mut names, mut pending) = (Vec::new(), vec![term]);
    while let Some(node) = pending.pop().map(|term| store.node(term)) {
        let name = node.symbol().is_named().then(|| node.slot(node.symbol().arity()));
        names.extend(name.filter(|name| *name != Name::NONE && !names.contains(name)));
        pending.extend(node.children());
    }
    names
}

pub(crate) fn is_variable(store: &Store, term: Term) -> bool {
    [Index.symbol(), Var.symbol()].contains(&store.node(term).symbol())
}

/// `term` with `part` at `slots`, which must be a place in it.
pub(crate) fn replace(store: &mut Store, mut term: Term, slots: &[u8], part: Term) -> Term {
    let mut ancestors = Vec::new();
    for slot in slots.iter().map(|&slot| usize::from(slot)) {
        ancestors.push((store.node(term), slot));
        term = store.node(term).slot(slot);
    }
    ancestors
        .into_iter()
        .rev()
        .fold(part, |child, (node, slot)| store.intern(node.with(slot, child)))
}

/// A small `term` with `new` wherever it has `old`.
pub(crate) fn replace_all(store: &mut Store, term: Term, old: Term, new: Term) -> Term {
    if term == old {
        new
    } else {
        store.map(term, |store, child| replace_all(store, child, old, new))
    }
}

impl Calculus {
    pub(crate) fn has_indices(&self) -> bool {
        matches!(self.definition.variables, Variables::Indices | Variables::Hinted)
    }

    /// Whether an edited `term` has its sorts and scopes right, which is so if it reads back.
    pub(crate) fn is_well_formed(&self, store: &mut Store, term: Term) -> bool {
        let text = self.print(store, term, Notation::Ascii);
        text.is_ok_and(|text| self.read_own(store, &text).is_ok_and(|read| read == term))
    }
}

/// A term that `fails` as `term` does, and that no single simplification makes smaller. It stops
/// early at a limit.
pub(crate) fn shrink(
    calculus: &Calculus,
    store: &mut Store,
    mut term: Term,
    mut fails: impl FnMut(&mut Store, Term) -> bool,
) -> Term {
    let mut tried = AHashSet::new();
    loop {
        let mut candidates = simplifications(store, term);
        candidates.retain(|&candidate| tried.insert(candidate));
        candidates.sort_by_cached_key(|&candidate| store.capped_size(candidate));
        let mut still_fails = |&candidate: &Term| {
            let is_sound =
                store.capped_size(candidate) < 1 << 20 && calculus.is_well_formed(store, candidate);
            store.poll().is_ok() && is_sound && fails(store, candidate)
        };
        match candidates.into_iter().find(&mut still_fails) {
            Some(smaller) => term = smaller,
            None => return term,
        }
    }
}

fn simplifications(store: &mut Store, term: Term) -> Vec<Term> {
    if store.capped_size(term) > MAX_NODES {
        let children = store.node(term).children();
        return children
            .flat_map(|child| std::iter::once(child).chain(store.node(child).children()))
            .collect();
    }
    let (all, mut found) = (places(store, term), Vec::new());
    let mut leaves: Vec<Term> = all
        .iter()
        .map(|&(_, part)| part)
        .filter(|&part| store.node(part).symbol().arity() == 0)
        .collect();
    let mut seen = AHashSet::new();
    leaves.retain(|&leaf| seen.insert(leaf));
    for (slots, part) in all {
        let mut simpler: Vec<Term> =
            places(store, part).into_iter().skip(1).take(40).map(|(_, inner)| inner).collect();
        if !simpler.is_empty() {
            simpler.extend(&leaves);
        } else if let Some((n @ 1.., ())) = Index.open(store.node(part)) {
            simpler.push(store.intern(Index.node(n - 1, ())));
        }
        for new in simpler {
            found.extend([replace(store, term, &slots, new), replace_all(store, term, part, new)]);
        }
    }
    found
}
