//! The size of a term as a tree.

use crate::store::{Function, Stop, Store};
use crate::term::{Count, Term};
use ahash::AHashMap;

/// Sizes from here on are not cached in a word.
const LARGE: u32 = 1 << 30;
/// A walk over the tree may visit as many nodes as a pass over the store would, within these bounds.
const LEAST_WALK: usize = 1 << 10;
const LONGEST_WALK: usize = 1 << 16;

/// The sizes that outgrew a word.
#[derive(Default)]
struct BigSizes {
    sizes: AHashMap<Term, Count>,
    bytes: usize,
    held: super::Reservation,
}

impl Store {
    /// The number of nodes of `term` as a tree, or 2^30 if that is less.
    pub fn capped_size(&mut self, term: Term) -> u32 {
        static SIZE: Function = Function::new();
        self.attribute(&SIZE, term, LARGE, |store| {
            let node = store.node(term);
            let own = u32::from(!node.symbol().is_hidden());
            node.children().fold(own, |size, child| {
                (size + store.capped_size(child)).min(LARGE)
            })
        })
    }

    /// The number of nodes of `term` as a tree.
    pub fn size(&mut self, term: Term) -> Result<Count, Stop> {
        if let Some(size) =
            self.walked_size(term, self.node_count().clamp(LEAST_WALK, LONGEST_WALK))
        {
            return Ok(u64::from(size).into());
        }
        if self.spare_bytes() < term.index() * size_of::<u64>() {
            self.halt(Stop::Memory);
            return Err(Stop::Memory);
        }
        // Ascending handles visit children first, so no recursion is needed.
        let mut words = vec![0u64; term.index() + 1];
        for at in 1..=term.0 {
            let node = self.node(Term(at));
            let own = u64::from(!node.symbol().is_hidden());
            words[at as usize] = node
                .children()
                .fold(own, |size, child| size.saturating_add(words[child.index()]));
        }
        self.big_size(term, &words, &mut BigSizes::default())
    }

    /// Counts a small term by walking it, which is quicker than any table.
    fn walked_size(&self, term: Term, mut visits_left: usize) -> Option<u32> {
        // Branching on the arity of each node would cost more than the rest.
        let mut pending = [term.0; 64];
        let mut height = 1;
        let mut size = 0;
        while height > 0 {
            visits_left = visits_left
                .checked_sub(1)
                .filter(|_| height < pending.len())?;
            let node = self.node(Term(pending[height - 1]));
            pending[height - 1..=height].copy_from_slice(&node.slots);
            height = height - 1 + node.symbol().arity();
            size += u32::from(!node.symbol().is_hidden());
        }
        Some(size)
    }

    fn big_size(&mut self, term: Term, words: &[u64], known: &mut BigSizes) -> Result<Count, Stop> {
        if words[term.index()] < u64::MAX {
            return Ok(words[term.index()].into());
        }
        if let Some(size) = known.sizes.get(&term) {
            return Ok(size.clone());
        }
        let node = self.node(term);
        let mut size = Count::from(u64::from(!node.symbol().is_hidden()));
        for child in node.children() {
            size += &self.deeper(|store| store.big_size(child, words, known))??;
        }
        known.bytes += size.bytes();
        known.held.set(self, known.bytes);
        known.sizes.insert(term, size.clone());
        Ok(size)
    }
}

impl Store {
    /// How many different nodes `term` has, if that is at most `limit`. The cost is the lesser of the two.
    pub fn distinct_nodes(&self, term: Term, limit: u64) -> Option<u64> {
        let mut seen = ahash::AHashSet::from([term]);
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            if seen.len() as u64 > limit {
                return None;
            }
            pending.extend(
                self.node(term)
                    .children()
                    .filter(|&child| seen.insert(child)),
            );
        }
        Some(seen.len() as u64)
    }
}
