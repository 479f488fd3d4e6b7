//! Remembered reductions, with their costs.
//!
//! The key is a node and a tag that says how far the reduction went. An entry is any prefix of the
//! strategy's reduction of that node, so one that was cut short is still true. Both tables are
//! direct-mapped. Reductions that took little effort share a table that fits the processor's cache;
//! the others have a table that grows, and those survive a collection while their key does.

use super::cost::{Cost, Layout, Ledger};
use crate::store::{Recent, Store, Survivors, Tuning, Weight};
use crate::term::{Node, Symbol, Term};
use std::cell::Cell;

/// Tells the memo of one choice of rules from that of any other: the system, the rules in force, and
/// the preferred rule.
pub(crate) type MemoKey = (u64, u64, Option<usize>);

/// Rule sets that a store remembers at once. Each has three flag bits in every node.
const MEMOS: usize = 5;
/// Shorter reductions are quicker to redo than to store.
const WORTH_KEEPING: u64 = 3;
/// The least effort that an entry of the long table saves.
const LONG: u32 = 32;
const SHORT_ENTRIES: usize = 1 << 12;
/// A long reduction has more to remember than it loses by leaving the processor's cache. So the short
/// table doubles after every so many collections, up to a bound.
const COLLECTIONS_FOR_EACH_DOUBLING: u32 = 3;
const MAX_SHORT_ENTRIES: usize = 1 << 18;
const MAX_LONG_ENTRIES: usize = 1 << 22;

#[derive(Clone, Copy)]
struct Entry {
    symbol: Symbol,
    tag: u16,
    slots: [u32; 2],
    /// Handle 0 in an empty entry.
    result: Term,
    cost: Cost,
}

const EMPTY: Entry = Entry {
    symbol: Symbol(Symbol::LIMIT - 1),
    tag: 0,
    slots: [0; 2],
    result: Term(0),
    cost: Cost::ZERO,
};

impl Entry {
    #[inline(always)]
    fn node(&self) -> Node {
        Node::new(self.symbol, self.slots)
    }
}

/// A power of two of entries.
struct EntryTable(Vec<Entry>);

impl EntryTable {
    #[inline(always)]
    fn find(&self, node: Node, tag: u16) -> Option<(Term, Cost)> {
        let entry = self
            .0
            .get(node.mix(tag) as usize & self.0.len().wrapping_sub(1))?;
        (entry.node() == node && entry.tag == tag).then_some((entry.result, entry.cost))
    }

    #[inline(always)]
    fn put(&mut self, entry: Entry) {
        let at = entry.node().mix(entry.tag) as usize & self.0.len().wrapping_sub(1);
        if let Some(place) = self.0.get_mut(at) {
            *place = entry;
        }
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.0.iter().filter(|entry| entry.result != Term(0))
    }
}

/// All that a store remembers about one rule set.
pub(crate) struct Memo {
    key: MemoKey,
    /// Set on a node known to be normal. The next two bits are set on the youngest child of a key
    /// in the short and in the long table, which spares most look-ups that would miss.
    pub(crate) normal_flag: u16,
    short: EntryTable,
    long: EntryTable,
    long_insertions: usize,
    /// Whether the long table has had a hit since it last filled, and how often in a row it has not.
    has_paid: Cell<bool>,
    idle_rounds: u32,
    collections: u32,
    /// The size of both tables when new.
    initial: usize,
    in_use: bool,
    pub(crate) ledger: Ledger,
    /// By handle, how many redexes a term has; negative when not known.
    pub(crate) redex_counts: Vec<f64>,
    /// By handle, for random walks.
    pub(crate) weights: Vec<Weight>,
    /// By handle, the set of named strategies that are known to have no step.
    finished: Vec<u16>,
    /// For the scratch arena, once it has been used.
    pub(crate) recent: Option<Recent>,
}

impl Memo {
    /// Takes the memo of `key` out of `store`, to be put back with [`Memo::restore`].
    pub(crate) fn take(store: &mut Store, key: MemoKey) -> Box<Memo> {
        let at = Memo::locate(store, key);
        let mut memo = store.memos.remove(at);
        if !memo.in_use {
            memo.short.0.resize(memo.initial, EMPTY);
            memo.long.0.resize(memo.initial.min(256), EMPTY);
            memo.in_use = true;
        }
        memo
    }

    /// The flag that marks the nodes known to be normal under the rules of `key`.
    pub(crate) fn normal_flag_of(store: &mut Store, key: MemoKey) -> u16 {
        let at = Memo::locate(store, key);
        store.memos[at].normal_flag
    }

    pub(crate) fn restore(self: Box<Self>, store: &mut Store) {
        store.memos.push(self);
    }

    /// Where the memo of `key` is in the store, after making it if need be.
    #[inline]
    pub(crate) fn locate(store: &mut Store, key: MemoKey) -> usize {
        let found = store.memos.iter().position(|memo| memo.key == key);
        found.unwrap_or_else(|| Memo::create(store, key))
    }

    #[cold]
    fn create(store: &mut Store, key: MemoKey) -> usize {
        let normal_flag = if store.memos.len() < MEMOS {
            1 << (3 * store.memos.len())
        } else {
            let flag = store.memos.remove(0).normal_flag;
            store.clear_flags(flag * 0b111);
            flag
        };
        let initial = match store.tuning {
            Tuning::Fast => SHORT_ENTRIES,
            Tuning::Stress => 4,
            Tuning::NoMemo => 0,
        };
        store.memos.push(Box::new(Memo {
            key,
            normal_flag,
            short: EntryTable(Vec::new()),
            long: EntryTable(Vec::new()),
            long_insertions: 0,
            has_paid: Cell::new(false),
            idle_rounds: 0,
            collections: 0,
            initial,
            in_use: false,
            ledger: Ledger::default(),
            redex_counts: Vec::new(),
            weights: Vec::new(),
            finished: Vec::new(),
            recent: None,
        }));
        store.memos.len() - 1
    }

    pub(crate) fn bytes(&self) -> usize {
        (self.short.0.len() + self.long.0.len()) * size_of::<Entry>()
            + self.ledger.bytes()
            + self.redex_counts.len() * 8
            + size_of_val(&self.weights[..])
            + size_of_val(&self.finished[..])
            + self.recent.as_ref().map_or(0, Recent::bytes)
    }

    pub(crate) fn clear(&mut self) {
        self.short.0.clear();
        self.short.0.shrink_to(SHORT_ENTRIES);
        self.collections = 0;
        self.long.0.clear();
        self.long.0.shrink_to(SHORT_ENTRIES);
        self.long_insertions = 0;
        self.in_use = false;
        self.ledger = Ledger::default();
        self.redex_counts.clear();
        self.redex_counts.shrink_to(1 << 16);
        self.weights.clear();
        self.recent.iter_mut().for_each(Recent::clear);
        self.weights.shrink_to(1 << 20);
        self.finished.clear();
        self.finished.shrink_to(1 << 20);
    }

    #[inline(always)]
    pub(crate) fn is_finished(&self, term: Term, strategy: u16) -> bool {
        self.finished
            .get(term.index())
            .is_some_and(|set| set & strategy != 0)
    }

    #[inline(always)]
    pub(crate) fn mark_finished(&mut self, term: Term, strategy: u16) {
        const AHEAD: usize = 256;
        if self.finished.len() <= term.index() {
            self.finished.resize(term.index() + AHEAD, 0);
        }
        self.finished[term.index()] |= strategy;
    }

    #[inline(always)]
    pub(crate) fn find(&self, store: &Store, node: Node, tag: u16) -> Option<(Term, Cost)> {
        let flags = store.flags(node.youngest_child());
        if flags & (self.normal_flag << 1) != 0
            && let Some(found) = self.short.find(node, tag)
        {
            return Some(found);
        }
        if flags & (self.normal_flag << 2) != 0 {
            self.long
                .find(node, tag)
                .inspect(|_| self.has_paid.set(true))
        } else {
            None
        }
    }

    /// Says whether the long table took the entry. It takes only one that would save some `effort`
    /// beyond what its own entries save already.
    #[inline(always)]
    pub(crate) fn record(
        &mut self,
        store: &mut Store,
        layout: Layout,
        (node, tag): (Node, u16),
        (result, cost): (Term, Cost),
        effort: u32,
    ) -> bool {
        let entry = Entry {
            symbol: node.symbol,
            tag,
            slots: node.slots,
            result,
            cost,
        };
        let is_long = effort >= LONG;
        if is_long {
            store.set_flags(node.youngest_child(), self.normal_flag << 2);
            self.long.put(entry);
            self.long_insertions += 1;
            if self.long_insertions > self.long.0.len() {
                self.grow(store);
            }
        } else if layout.reaches(cost, WORTH_KEEPING) {
            store.set_flags(node.youngest_child(), self.normal_flag << 1);
            self.short.put(entry);
        }
        is_long
    }

    #[cold]
    fn grow(&mut self, store: &Store) {
        self.long_insertions = 0;
        // A table that is too small may have no hits for that very reason, so it still grows slowly.
        self.idle_rounds = if self.has_paid.take() {
            0
        } else {
            (self.idle_rounds + 1) % 16
        };
        if self.idle_rounds > 0 && self.long.0.len() >= SHORT_ENTRIES {
            return;
        }
        let entries = self.long.0.len() * 2;
        let affordable = store.memory_limit() / 16 / size_of::<Entry>();
        if store.tuning == Tuning::Fast
            && entries <= MAX_LONG_ENTRIES.min(affordable).min(store.node_count() * 2)
        {
            let old = std::mem::replace(
                &mut self.long,
                EntryTable(crate::platform::pages::filled(EMPTY, entries)),
            );
            old.entries().for_each(|&entry| self.long.put(entry));
        }
    }

    /// Notes a collection, which has left the short table empty.
    fn grow_short(&mut self, store: &Store) {
        self.collections = (self.collections + 1) % COLLECTIONS_FOR_EACH_DOUBLING;
        let entries = self.short.0.len() * 2;
        let affordable = store.memory_limit() / 64 / size_of::<Entry>();
        if self.collections == 0
            && store.tuning == Tuning::Fast
            && entries <= MAX_SHORT_ENTRIES.min(affordable)
        {
            self.short = EntryTable(crate::platform::pages::filled(EMPTY, entries));
        }
    }

    /// Drops the long reductions whose key is dead, and marks the results of the others.
    pub(crate) fn mark_results(&mut self, survivors: &mut Survivors) {
        for entry in &mut self.long.0 {
            if !entry
                .node()
                .children()
                .all(|child| survivors.contains(child))
            {
                *entry = EMPTY;
            }
        }
        self.long
            .entries()
            .for_each(|entry| survivors.keep(entry.result));
    }

    /// Follows a collection that came after [`Memo::mark_results`].
    pub(crate) fn relocate(&mut self, store: &Store, survivors: &Survivors) {
        let kept: Vec<Entry> = self.long.entries().copied().collect();
        let renewed = self.ledger.without_rows();
        let ledger = std::mem::replace(&mut self.ledger, renewed);
        self.short.0.fill(EMPTY);
        self.grow_short(store);
        self.long.0.fill(EMPTY);
        self.redex_counts.clear();
        self.weights.clear();
        self.recent.iter_mut().for_each(Recent::clear);
        let young = self
            .finished
            .split_off(survivors.first_young.min(self.finished.len()));
        for (term, set) in (survivors.first_young as u32..).map(Term).zip(young) {
            if set != 0 && survivors.contains(term) {
                self.mark_finished(survivors.moved(term), set);
            }
        }
        for entry in kept {
            self.long.put(Entry {
                slots: entry.node().map(|child| survivors.moved(child)).slots,
                result: survivors.moved(entry.result),
                cost: self.ledger.adopt(&ledger, entry.cost),
                ..entry
            });
        }
    }

    #[inline(always)]
    pub(crate) fn note_redex_count(&mut self, term: Term, count: f64) {
        while self.redex_counts.len() <= term.index() {
            crate::platform::pages::push(&mut self.redex_counts, -1.0);
        }
        self.redex_counts[term.index()] = count;
    }

    pub(crate) fn forget_long(&mut self) {
        self.long.0.fill(EMPTY);
    }
}
