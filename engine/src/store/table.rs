//! The unique table, for the nodes that are not the first parent of their youngest child.
//!
//! It is split by the handle of that child. New nodes mostly have new children, so the part in use
//! stays in the processor's cache however large the store is.

use super::Cell;
use crate::term::Node;
use hashbrown::hash_table::{Entry, HashTable};

const HANDLES_PER_PART: usize = 1 << 14;

#[derive(Default)]
pub(super) struct UniqueTable {
    parts: Vec<HashTable<u32>>,
    len: usize,
}

impl UniqueTable {
    /// The handle of `node`, or else `None` after noting that it will be `next`.
    #[inline(always)]
    pub(super) fn find_or_insert(&mut self, cells: &[Cell], node: Node, next: u32) -> Option<u32> {
        let part = node.youngest_child().index() / HANDLES_PER_PART;
        if part >= self.parts.len() {
            self.add_parts(part);
        }
        let cell = |&at: &u32| cells[at as usize].node();
        match self.parts[part].entry(node.mix(0), |at| cell(at) == node, |at| cell(at).mix(0)) {
            Entry::Occupied(found) => Some(*found.get()),
            Entry::Vacant(place) => {
                place.insert(next);
                self.len += 1;
                None
            }
        }
    }

    /// The last part gets the size of the one before, which spares it most of its doublings.
    #[cold]
    fn add_parts(&mut self, last: usize) {
        let expected = self
            .parts
            .last()
            .map_or(0, HashTable::len)
            .min(HANDLES_PER_PART);
        self.parts.resize_with(last, HashTable::new);
        self.parts.push(HashTable::with_capacity(expected));
    }

    /// Forgets the handles from `end` on.
    pub(super) fn keep_before(&mut self, cells: &[Cell], end: usize) {
        self.parts.truncate(end.div_ceil(HANDLES_PER_PART));
        for part in &mut self.parts {
            part.retain(|&mut at| (at as usize) < end);
            if part.capacity() > part.len().max(HANDLES_PER_PART) * 4 {
                part.shrink_to_fit(|&at| cells[at as usize].node().mix(0));
            }
        }
        self.len = self.parts.iter().map(HashTable::len).sum();
    }

    pub(super) fn bytes(&self) -> usize {
        self.len * 12
    }

    /// The first part keeps its memory unless it is large, so that it stays warm.
    pub(super) fn clear(&mut self) {
        self.parts.truncate(usize::from(
            self.parts
                .first()
                .is_some_and(|first| first.capacity() <= HANDLES_PER_PART * 4),
        ));
        self.parts.iter_mut().for_each(HashTable::clear);
        self.len = 0;
    }
}
