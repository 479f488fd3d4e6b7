//! A sliding collector. Children are older than parents, so one sweep marks and one compacts.

use super::Cell;
use crate::{Store, Term, Tuning};

const MIN_PERIOD: usize = 48 << 20;

/// A moment in the life of a store. Collecting from it spares every older term.
#[derive(Clone, Copy, Debug)]
pub struct Floor {
    first_young: usize,
    /// A collection is due once the store holds this many bytes.
    due_at: usize,
}

impl Floor {
    pub(crate) fn is_due(&self, bytes: usize) -> bool {
        bytes >= self.due_at
    }
}

/// The marks of a collection, and afterwards the new handles.
pub(crate) struct Survivors {
    first_young: usize,
    forward: Vec<u32>,
}

impl Survivors {
    pub(crate) fn keep(&mut self, term: Term) {
        if let Some(young) = term.index().checked_sub(self.first_young) {
            self.forward[young] = 1;
        }
    }

    pub(crate) fn contains(&self, term: Term) -> bool {
        self.moved(term).0 != 0
    }

    pub(crate) fn moved(&self, term: Term) -> Term {
        term.index().checked_sub(self.first_young).map_or(term, |young| Term(self.forward[young]))
    }
}

impl Store {
    /// The present moment, for [`Store::collect`].
    pub fn floor(&self) -> Floor {
        Floor { first_young: self.cells.len(), due_at: self.next_collection() }
    }

    fn next_collection(&self) -> usize {
        let (bytes, limit) = (self.bytes(), self.memory_limit());
        if self.tuning == Tuning::Stress {
            return 0;
        }
        // Doubling pays for the sweep. Near the limit, half of what is left has to do.
        let affordable = (limit.saturating_sub(bytes) / 2).max(limit / 16);
        bytes + bytes.max(MIN_PERIOD).min(affordable)
    }

    /// Whether enough was made since `floor`, or since its last collection, to pay for another.
    pub fn collection_is_due(&self, floor: &Floor) -> bool {
        floor.is_due(self.bytes())
    }

    /// Frees the terms made since `floor` that `roots` do not reach, and updates `roots`.
    pub fn collect(&mut self, floor: &mut Floor, roots: &mut [Term]) {
        let mut survivors = self.mark(floor, roots);
        self.compact(&mut survivors);
        roots.iter_mut().for_each(|root| *root = survivors.moved(*root));
        self.postpone(floor, 0);
    }

    /// Sets the next collection, leaving room for `extra` bytes that the caller will put back.
    pub(crate) fn postpone(&self, floor: &mut Floor, extra: usize) {
        floor.due_at = self.next_collection() + extra;
    }

    pub(crate) fn mark(&self, floor: &Floor, roots: &[Term]) -> Survivors {
        let first_young = floor.first_young;
        let mut survivors =
            Survivors { first_young, forward: vec![0; self.cells.len() - first_young] };
        roots.iter().for_each(|&root| survivors.keep(root));
        self.mark_descendants(&mut survivors);
        survivors
    }

    pub(crate) fn mark_descendants(&self, survivors: &mut Survivors) {
        for (young, cell) in self.cells[survivors.first_young..].iter().enumerate().rev() {
            if survivors.forward[young] != 0 {
                cell.node().children().for_each(|child| survivors.keep(child));
            }
        }
    }

    pub(crate) fn compact(&mut self, survivors: &mut Survivors) {
        let mut next = survivors.first_young;
        for young in 0..survivors.forward.len() {
            if survivors.forward[young] != 0 {
                let cell = self.cells[survivors.first_young + young];
                let slots = cell.node().map(|child| survivors.moved(child)).slots;
                self.cells[next] = Cell { slots, ..cell };
                survivors.forward[young] = next as u32;
                next += 1;
            }
        }
        self.cells.truncate(next);
        self.relink();
        self.forget_results();
    }

    /// Rebuilds the first parents and the table.
    fn relink(&mut self) {
        self.table.clear();
        let cells = &mut self.cells;
        for at in 1..cells.len() {
            cells[at].first_parent = 0;
            let node = cells[at].node();
            let owner = node.youngest_child().index();
            if owner != 0 && cells[owner].first_parent == 0 {
                cells[owner].first_parent = at as u32;
            } else {
                self.table
                    .insert_unique(node.mix(0), at as u32, |&at| cells[at as usize].node().mix(0));
            }
        }
    }
}
