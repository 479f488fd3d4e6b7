//! A sliding collector. Children are older than parents, so one sweep marks and one compacts.

use super::Cell;
use crate::{Store, Term, Tuning, pages};

const MIN_PERIOD: usize = 16 << 20;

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
    #[doc(hidden)]
    pub fn floor(&self) -> Floor {
        Floor { first_young: self.cells.len(), due_at: self.next_collection() }
    }

    fn next_collection(&self) -> usize {
        let (bytes, limit) = (self.bytes(), self.memory_limit());
        if self.tuning == Tuning::Stress {
            return 0;
        }
        // Trebling pays for the sweep. Near the limit, half of what is left has to do.
        let affordable = (limit.saturating_sub(bytes) / 2).max(limit / 16);
        bytes + (bytes * 2).max(MIN_PERIOD).min(affordable)
    }

    /// Whether enough was made since `floor`, or since its last collection, to pay for another.
    #[doc(hidden)]
    pub fn collection_is_due(&self, floor: &Floor) -> bool {
        floor.is_due(self.bytes())
    }

    /// Frees the terms made since `floor` that `roots` do not reach, and updates `roots`.
    #[doc(hidden)]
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
            Survivors { first_young, forward: pages::filled(0, self.cells.len() - first_young) };
        roots.iter().for_each(|&root| survivors.keep(root));
        self.mark_descendants(&mut survivors);
        survivors
    }

    pub(crate) fn mark_descendants(&self, survivors: &mut Survivors) {
        let (first_young, marks) = (survivors.first_young, &mut survivors.forward);
        // Live and dead nodes alternate at random, so a branch on that would be slow. Where there is
        // nothing to mark, a node marks itself again.
        for (young, cell) in self.cells[first_young..].iter().enumerate().rev() {
            let (mark, arity) = (marks[young], cell.symbol.arity());
            for (slot, child) in cell.slots.into_iter().enumerate() {
                let child = (child as usize).wrapping_sub(first_young);
                marks[std::hint::select_unpredictable(
                    (slot < arity) & (child < young) & (mark != 0),
                    child,
                    young,
                )] = mark;
            }
        }
    }

    pub(crate) fn compact(&mut self, survivors: &mut Survivors) {
        let mut next = survivors.first_young;
        for start in (0..survivors.forward.len()).step_by(64) {
            let marks = survivors.forward[start..].iter().take(64).enumerate();
            let mut live = marks.fold(0u64, |live, (at, &mark)| live | u64::from(mark) << at);
            while live != 0 {
                let young = start + live.trailing_zeros() as usize;
                let cell = self.cells[survivors.first_young + young];
                let slots = cell.node().map(|child| survivors.moved(child)).slots;
                self.cells[next] = Cell { slots, ..cell };
                survivors.forward[young] = next as u32;
                (next, live) = (next + 1, live & (live - 1));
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
                self.table.find_or_insert(cells, node, at as u32);
            }
        }
    }
}
