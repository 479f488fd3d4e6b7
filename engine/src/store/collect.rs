//! A sliding collector. Children are older than parents, so one sweep marks and one compacts.

use super::Cell;
use crate::platform::pages;
use crate::store::{Store, Tuning};
use crate::term::Term;

const MIN_PERIOD: usize = 16 << 20;

/// Frees the terms that a long loop makes and no longer needs. Every term that is older than the
/// collector stays as it is, until the store is reset.
#[derive(Clone, Copy, Debug)]
pub struct Collector {
    first_young: usize,
    /// A collection is due once the store holds this many bytes.
    due_at: usize,
}

impl Collector {
    /// A collector for the terms that `store` makes from now on.
    pub fn new(store: &Store) -> Self {
        Collector {
            first_young: store.cells.len(),
            due_at: store.next_collection(),
        }
    }

    /// Once enough was made to pay for it, frees the new terms that `roots` do not reach, and updates
    /// `roots`. Any other handle made since [`Collector::new`] then names some other term.
    pub fn collect_if_due(&mut self, store: &mut Store, roots: &mut [Term]) {
        if store.collection_is_due(self) {
            store.collect(self, roots);
        }
    }

    pub(crate) fn is_due(&self, bytes: usize) -> bool {
        bytes >= self.due_at
    }
}

/// Chooses how far back each collection of one long reduction goes. What survived once tends to
/// survive again, so it is looked at only when it has trebled.
pub(crate) struct Generations {
    collector: Collector,
    /// Where the survivors of the last collection end, and those of the last full one.
    survivors_end: usize,
    full_end: usize,
}

impl Generations {
    pub(crate) fn new(collector: Collector) -> Self {
        Generations {
            collector,
            survivors_end: collector.first_young,
            full_end: collector.first_young,
        }
    }

    pub(crate) fn outermost(&self) -> Collector {
        self.collector
    }

    /// The collector for the next collection. Near the limit, dead survivors must not take up room.
    pub(crate) fn choose(&self, store: &Store, extra: usize, urgent: bool) -> Collector {
        let base = self.collector.first_young;
        let crowded = store.spare_bytes() < store.memory_limit() / 2 + extra;
        if urgent || crowded || self.survivors_end - base >= (self.full_end - base) * 3 {
            return self.collector;
        }
        Collector {
            first_young: self.survivors_end,
            ..self.collector
        }
    }

    /// Follows a collection from `chosen`, leaving room for `extra` bytes that are out of the store.
    pub(crate) fn note(&mut self, store: &Store, chosen: Collector, extra: usize) {
        self.survivors_end = store.cells.len();
        if chosen.first_young == self.collector.first_young {
            self.full_end = self.survivors_end;
        }
        self.collector.due_at = store.next_collection() + extra;
    }
}

/// The marks of a collection, and afterwards the new handles.
pub(crate) struct Survivors {
    pub(super) first_young: usize,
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
        term.index()
            .checked_sub(self.first_young)
            .map_or(term, |young| Term(self.forward[young]))
    }
}

impl Store {
    fn next_collection(&self) -> usize {
        let bytes = self.bytes();
        let limit = self.memory_limit();
        if self.tuning == Tuning::Stress {
            return 0;
        }
        // Trebling pays for the sweep. Near the limit, half of what is left has to do.
        let affordable = (limit.saturating_sub(bytes) / 2).max(limit / 16);
        bytes + (bytes * 2).max(MIN_PERIOD).min(affordable)
    }

    /// Whether enough was made since `collector`, or since its last collection, to pay for another.
    pub fn collection_is_due(&self, collector: &Collector) -> bool {
        collector.is_due(self.bytes())
    }

    /// Frees the terms made since `collector` that `roots` do not reach, and updates `roots`.
    pub fn collect(&mut self, collector: &mut Collector, roots: &mut [Term]) {
        let mut survivors = self.mark(collector, roots);
        self.compact(&mut survivors);
        roots
            .iter_mut()
            .for_each(|root| *root = survivors.moved(*root));
        collector.due_at = self.next_collection();
    }

    pub(crate) fn mark(&self, collector: &Collector, roots: &[Term]) -> Survivors {
        let first_young = collector.first_young;
        let mut survivors = Survivors {
            first_young,
            forward: pages::filled(0, self.cells.len() - first_young),
        };
        roots.iter().for_each(|&root| survivors.keep(root));
        self.mark_descendants(&mut survivors);
        survivors
    }

    /// Marks the values that lasting functions have for the terms marked so far.
    pub(crate) fn mark_lasting(&self, survivors: &mut Survivors) {
        for (term, value) in self.cache.lasting_values() {
            if survivors.contains(term) {
                survivors.keep(value);
            }
        }
    }

    pub(crate) fn mark_descendants(&self, survivors: &mut Survivors) {
        let first_young = survivors.first_young;
        let marks = &mut survivors.forward;
        // Live and dead nodes alternate at random, so a branch on that would be slow. Where there is
        // nothing to mark, a node marks itself again.
        for (young, cell) in self.cells[first_young..].iter().enumerate().rev() {
            let mark = marks[young];
            let arity = cell.symbol.arity();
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
                next += 1;
                live = live & (live - 1);
            }
        }
        self.cells.truncate(next);
        self.relink(survivors.first_young);
        // Past a limit, the cache may hold fallbacks.
        let mut cache = std::mem::take(&mut self.cache);
        if self.check().is_err() {
            cache.clear();
        }
        cache.relocate(survivors, next);
        self.forget_results();
        self.cache = cache;
    }

    /// Enters the young nodes anew, as first parents or in the table.
    fn relink(&mut self, first_young: usize) {
        let cells = &mut self.cells;
        self.table.keep_before(cells, first_young);
        for cell in &mut cells[..first_young] {
            cell.first_parent *= u32::from((cell.first_parent as usize) < first_young);
        }
        for at in first_young..cells.len() {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::build;
    use crate::term::{Kind, Node};
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;
    use std::collections::HashMap;

    const LEAF: Kind<u32, ()> = Kind::new(0);
    const PAIR: Kind<Term, Term> = Kind::new(1);

    /// Makes up to `count` nodes, and checks each handle against a plain map of the store.
    fn grow(store: &mut Store, random: &mut ChaCha8Rng, count: usize) {
        let key = |node: Node| (node.symbol, node.slots);
        let mut handles = HashMap::new();
        for term in (1..store.cells.len() as u32).map(Term) {
            assert_eq!(store.intern(store.node(term)), term);
            assert_eq!(handles.insert(key(store.node(term)), term), None);
        }
        for _ in 0..count {
            let next = store.cells.len() as u32;
            // Half the children are among the first few, so that nodes come again.
            let range = if random.random() { next } else { next.min(40) };
            let term = if next < 3 || random.random_ratio(1, 8) {
                let number = random.random_range(0..5_000u32);
                build!(store, LEAF(number))
            } else {
                let [left, right] = [(); 2].map(|()| Term(random.random_range(1..range)));
                build!(store, PAIR(left, right))
            };
            assert_eq!(
                *handles.entry(key(store.node(term))).or_insert(Term(next)),
                term
            );
        }
    }

    #[test]
    fn every_node_keeps_one_handle_whichever_floor_is_collected() {
        let store = &mut Store::new();
        let random = &mut ChaCha8Rng::seed_from_u64(1);
        for _ in 0..6 {
            grow(store, random, 10_000);
            let mut collector = Collector::new(store);
            grow(store, random, 40_000);
            let end = store.cells.len();
            let mut roots: Vec<Term> = (1..end as u32).step_by(9).map(Term).collect();
            store.collect(&mut collector, &mut roots);
            assert!(store.cells.len() < end);
        }
        grow(store, random, 10_000);
    }

    #[test]
    fn survivors_are_spared_until_they_treble_or_memory_is_short() {
        let store = &mut Store::new();
        let random = &mut ChaCha8Rng::seed_from_u64(2);
        let mut generations = Generations::new(Collector::new(store));
        let mut full = Vec::new();
        for count in [1_000, 100, 100] {
            grow(store, random, count);
            let chosen = generations.choose(store, 0, false);
            full.push(chosen.first_young == 1);
            generations.note(store, chosen, 0);
        }
        assert_eq!(full, [true, false, false]);
        assert_eq!(generations.choose(store, 0, true).first_young, 1);
        assert_eq!(
            generations
                .choose(store, store.memory_limit() / 2, false)
                .first_young,
            1
        );
        grow(store, random, 10_000);
        generations.note(store, Collector::new(store), 0);
        assert_eq!(generations.choose(store, 0, false).first_young, 1);
    }
}
