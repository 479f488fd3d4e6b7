//! The loose normal forms that were made lately, and the reductions that led to them.
//!
//! Both tables are direct-mapped, and forget whatever collides. So equal terms have equal handles only
//! most of the time. That is enough for a memo, and costs no branch that depends on the data.

use super::Store;
use crate::term::{Node, Term};
use std::hint::select_unpredictable;

const PLACES: usize = 1 << 12;

/// How often each of a few rules has fired, in fields of 16 bits.
#[derive(Clone, Copy, Default)]
pub(crate) struct SmallTally {
    first_eight: u128,
    last_four: u64,
    /// It saturates, and so shows whether a field may have overflowed.
    steps: u32,
}

impl SmallTally {
    pub(crate) const RULES: usize = 12;

    #[inline(always)]
    pub(crate) fn of_step(rule: usize) -> Self {
        let bit = 16 * (rule % 8);
        SmallTally {
            first_eight: if rule < 8 { 1 << bit } else { 0 },
            last_four: if rule < 8 { 0 } else { 1 << (bit % 64) },
            steps: 1,
        }
    }

    #[inline(always)]
    pub(crate) fn plus(self, other: Self) -> Self {
        SmallTally {
            first_eight: self.first_eight.wrapping_add(other.first_eight),
            last_four: self.last_four.wrapping_add(other.last_four),
            steps: self.steps.saturating_add(other.steps),
        }
    }

    #[inline(always)]
    pub(crate) fn since(self, earlier: Self) -> Self {
        SmallTally {
            first_eight: self.first_eight.wrapping_sub(earlier.first_eight),
            last_four: self.last_four.wrapping_sub(earlier.last_four),
            steps: self.steps - earlier.steps,
        }
    }

    pub(crate) fn is_exact(self) -> bool {
        self.steps <= u16::MAX.into()
    }

    pub(crate) fn count(self, rule: usize) -> u16 {
        let fields = if rule < 8 {
            self.first_eight
        } else {
            self.last_four.into()
        };
        (fields >> (16 * (rule % 8))) as u16
    }
}

/// A node, and the term that it came to.
#[derive(Clone, Copy, Default)]
struct Entry {
    slots: u64,
    /// The symbol, and the generation of the tables.
    head: u32,
    result: u32,
}

impl Entry {
    #[inline(always)]
    fn has_the_node_of(self, other: Entry) -> bool {
        (self.slots ^ other.slots) | u64::from(self.head ^ other.head) == 0
    }
}

pub(crate) struct Recent {
    nodes: Box<[Entry; PLACES]>,
    reductions: Box<[(Entry, SmallTally); PLACES]>,
    /// Entries of other generations are void. It is never 0, which marks an empty place.
    generation: u16,
}

fn empty_table<T: Clone + Default>() -> Box<[T; PLACES]> {
    let table = vec![T::default(); PLACES].try_into();
    table.ok().expect("the table has that length")
}

impl Default for Recent {
    fn default() -> Self {
        Recent {
            nodes: empty_table(),
            reductions: empty_table(),
            generation: 1,
        }
    }
}

impl Recent {
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.nodes) + size_of_val(&*self.reductions)
    }

    pub(crate) fn clear(&mut self) {
        match self.generation.checked_add(1) {
            Some(next) => self.generation = next,
            None => *self = Recent::default(),
        }
    }

    /// The place of `node` in either table, and its entry with no result.
    #[inline(always)]
    fn locate(&self, node: Node) -> (usize, Entry) {
        let slots = u64::from(node.slots[1]) << 32 | u64::from(node.slots[0]);
        let symbol = u32::from(node.symbol.0);
        let entry = Entry {
            slots,
            head: u32::from(self.generation) << 16 | symbol,
            result: 0,
        };
        (node.mix(0) as usize % PLACES, entry)
    }

    /// A loose handle of `node`: a recent one, or else a new one with `flags`.
    #[inline(always)]
    pub(crate) fn make(&mut self, store: &mut Store, node: Node, flags: u16) -> Term {
        let (place, mut entry) = self.locate(node);
        let old = self.nodes[place];
        let is_known = old.has_the_node_of(entry);
        // Made either way, so that the next node's place does not wait for the table.
        let new = store.push_loose(node, flags);
        entry.result = select_unpredictable(is_known, old.result, new.0);
        self.nodes[place] = entry;
        Term(entry.result)
    }

    /// The normal form of `redex`, and the steps to it.
    #[inline(always)]
    pub(crate) fn recall(&self, redex: Node) -> Option<(Term, SmallTally)> {
        let (place, entry) = self.locate(redex);
        let (old, tally) = &self.reductions[place];
        old.has_the_node_of(entry)
            .then_some((Term(old.result), *tally))
    }

    #[inline(always)]
    pub(crate) fn remember(&mut self, redex: Node, normal: Term, tally: SmallTally) {
        let (place, mut entry) = self.locate(redex);
        entry.result = normal.0;
        self.reductions[place] = (entry, tally);
    }
}
