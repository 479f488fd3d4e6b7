//! The pure terms of one attempt at a proof, and the budget that it works within.

use crate::analysis::certificate::divergence::PureNode;
use crate::kernel::symbols::{App, Index, Lam};
use ahash::AHashMap;
use ateb_engine::{Reservation, Stop, Store, Term, cases};

/// A term of an [`Arena`].
pub(super) type Id = u32;

/// •, which stands for every free variable.
pub(super) const FREE: Id = 0;

/// What a unit of the budget may come to hold, in all the tables of an attempt.
const BYTES_FOR_EACH_UNIT: usize = 48;

/// Why an attempt ended with no proof.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Failed {
    /// A larger budget may find one.
    OutOfBudget,
    /// This method never will.
    ForGood,
}

impl From<Stop> for Failed {
    fn from(_: Stop) -> Self {
        Failed::OutOfBudget
    }
}

pub(super) type Attempt<T> = Result<T, Failed>;

/// Hash-consed pure terms. Unlike a store's, their cost does not depend on what came before, so a
/// budget decides the same terms in every run.
pub(super) struct Arena {
    pub(super) nodes: Vec<PureNode>,
    /// By term, its highest free index.
    bounds: Vec<u32>,
    ids: AHashMap<PureNode, Id>,
    /// The results of one change of variables.
    changed: AHashMap<(Id, u32), Id>,
    pub(super) spent: u64,
    pub(super) budget: u64,
    held: Reservation,
}

/// What becomes of the variables that are free in a term.
#[derive(Clone, Copy)]
enum Change {
    /// The first is replaced by this term, and the others move down.
    Substitute(Id),
    Shift(u32),
    Close,
}

impl Arena {
    pub(super) fn new(budget: u64) -> Self {
        const EXPECTED_NODES: usize = 128;
        let mut arena = Arena {
            nodes: Vec::with_capacity(EXPECTED_NODES),
            bounds: Vec::with_capacity(EXPECTED_NODES),
            ids: AHashMap::with_capacity(EXPECTED_NODES),
            changed: AHashMap::new(),
            spent: 0,
            budget,
            held: Reservation::default(),
        };
        arena.intern(PureNode::Free);
        arena
    }

    pub(super) fn spend(&mut self, store: &Store, units: u64) -> Attempt<()> {
        self.spent += units;
        self.held
            .set(store, self.spent as usize * BYTES_FOR_EACH_UNIT);
        if self.spent > self.budget {
            Err(Failed::OutOfBudget)
        } else {
            Ok(())
        }
    }

    pub(super) fn node(&self, term: Id) -> PureNode {
        self.nodes[term as usize]
    }

    pub(super) fn intern(&mut self, node: PureNode) -> Id {
        *self.ids.entry(node).or_insert_with(|| {
            let bound = |term: Id| self.bounds[term as usize];
            self.bounds.push(match node {
                PureNode::Free => 0,
                PureNode::Var(n) => n,
                PureNode::Lam(body) => bound(body).saturating_sub(1),
                PureNode::App(t, u) => bound(t).max(bound(u)),
            });
            self.nodes.push(node);
            self.nodes.len() as Id - 1
        })
    }

    /// The pure `term` of `store`, with • for each free variable.
    pub(super) fn import(&mut self, store: &mut Store, term: Term) -> Attempt<Id> {
        let open = self.copy(store, term, &mut AHashMap::new())?;
        self.close(store, open)
    }

    fn copy(
        &mut self,
        store: &mut Store,
        term: Term,
        copies: &mut AHashMap<Term, Id>,
    ) -> Attempt<Id> {
        if let Some(&copy) = copies.get(&term) {
            return Ok(copy);
        }
        self.spend(store, 1)?;
        let mut part =
            |store: &mut Store, part| store.deeper(|store| self.copy(store, part, copies))?;
        let node = cases!(store, term;
            Index(n) => PureNode::Var(n),
            Lam(body, _) => PureNode::Lam(part(store, body)?),
            App(t, u) => PureNode::App(part(store, t)?, part(store, u)?),
            _ => PureNode::Free,
        );
        let copy = self.intern(node);
        copies.insert(term, copy);
        Ok(copy)
    }

    /// `body` with `value` for its first free index.
    pub(super) fn substitute(&mut self, store: &mut Store, body: Id, value: Id) -> Attempt<Id> {
        self.change(store, body, Change::Substitute(value))
    }

    /// `term` with • for each free index.
    pub(super) fn close(&mut self, store: &mut Store, term: Id) -> Attempt<Id> {
        self.change(store, term, Change::Close)
    }

    fn change(&mut self, store: &mut Store, term: Id, change: Change) -> Attempt<Id> {
        /// Clearing a larger table would cost more than a small change does.
        const KEPT_ENTRIES: usize = 256;
        if self.bounds[term as usize] == 0 {
            return Ok(term);
        }
        let mut known = std::mem::take(&mut self.changed);
        let result = self.change_under(store, term, 0, change, &mut known);
        known.clear();
        known.shrink_to(KEPT_ENTRIES);
        self.changed = known;
        result
    }

    fn change_under(
        &mut self,
        store: &mut Store,
        term: Id,
        binders: u32,
        change: Change,
        known: &mut AHashMap<(Id, u32), Id>,
    ) -> Attempt<Id> {
        if self.bounds[term as usize] <= binders {
            return Ok(term);
        }
        if let Some(&result) = known.get(&(term, binders)) {
            return Ok(result);
        }
        self.spend(store, 1)?;
        let mut part = |arena: &mut Arena, part, binders| {
            store.deeper(|store| arena.change_under(store, part, binders, change, known))?
        };
        let node = match (self.node(term), change) {
            (PureNode::Lam(body), _) => PureNode::Lam(part(self, body, binders + 1)?),
            (PureNode::App(t, u), _) => {
                PureNode::App(part(self, t, binders)?, part(self, u, binders)?)
            }
            (PureNode::Var(n), Change::Substitute(value)) if n == binders + 1 => {
                let shifted = self.change(store, value, Change::Shift(binders))?;
                self.node(shifted)
            }
            (PureNode::Var(n), Change::Substitute(_)) => PureNode::Var(n - 1),
            (PureNode::Var(n), Change::Shift(by)) => PureNode::Var(store.sum(n, by)),
            (PureNode::Free, _) | (_, Change::Close) => PureNode::Free,
        };
        let result = self.intern(node);
        known.insert((term, binders), result);
        Ok(result)
    }
}
