//! The arena of hash-consed nodes, and everything whose life is tied to its handles.

mod cache;
mod collect;
mod cost;
mod extract;
mod guards;
mod limits;
mod memo;
mod meter;
mod names;
mod recent;
mod scratch;
mod size;
mod table;
mod weight;

pub use cache::Function;
pub use collect::Collector;
pub(crate) use collect::{Generations, Survivors};
pub(crate) use cost::{Cost, Layout};
pub use guards::{LimitScope, Reservation};
pub use limits::{Limits, Stop};
pub(crate) use memo::{Memo, MemoKey};
pub(crate) use recent::{Recent, SmallTally};
pub use scratch::Scratch;
pub(crate) use weight::Weight;

use crate::platform::pages;
use crate::term::{Node, Symbol, Term};
use table::UniqueTable;

/// Sizes of the memo and of the heap between collections. They change speed, never a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tuning {
    /// For real work.
    #[default]
    Fast,
    /// A memo of a few entries, and a collection every few steps: for tests.
    Stress,
    /// Nothing is remembered: for measuring what the memo gains.
    NoMemo,
}

#[derive(Clone, Copy)]
struct Cell {
    symbol: Symbol,
    /// Three bits for each memo; see `Memo::normal_flag`.
    flags: u16,
    slots: [u32; 2],
    /// The first node made whose youngest child this is. Such a node stays out of the table.
    first_parent: u32,
}

impl Cell {
    #[inline]
    fn node(&self) -> Node {
        Node::new(self.symbol, self.slots)
    }
}

const LEAVES: usize = 1024;
/// An arena up to this size keeps its memory through a reset.
const MAX_KEPT_CELLS: usize = 1 << 20;
/// With more nodes, or more bytes in all, a store no longer fits the processor's cache.
const CACHED_CELLS: usize = 1 << 14;
const CACHED_BYTES: usize = 4 << 20;

/// Handle 0 is reserved, so that 0 can mean "no node".
const RESERVED: Cell = Cell {
    symbol: Symbol(Symbol::LIMIT - 1),
    flags: 0,
    slots: [0; 2],
    first_parent: 0,
};

/// A hash-consed DAG of terms, with its names, memo tables and limits.
///
/// A child is always older than its parent. No call invalidates a handle that the caller already
/// holds, except a reset.
pub struct Store {
    cells: Vec<Cell>,
    table: UniqueTable,
    /// Recent leaves, in front of the table. An empty place holds the reserved handle.
    leaves: [u32; LEAVES],
    names: names::Names,
    cache: cache::Cache,
    meter: meter::Meter,
    #[expect(
        clippy::vec_box,
        reason = "each run takes its memo out, and puts it back"
    )]
    pub(crate) memos: Vec<Box<Memo>>,
    pub(crate) tuning: Tuning,
    /// Roughly how many nodes the next term would have to make again after a reset.
    lasting_cells: usize,
    is_scratch: bool,
    /// Where the scratch arena begins, while there is one. The nodes from there on end with it.
    scratch_start: usize,
}

impl Default for Store {
    fn default() -> Self {
        Store::new()
    }
}

impl Store {
    /// An empty store with the default [`Limits`](crate::Limits).
    pub fn new() -> Self {
        Store::tuned(Tuning::Fast)
    }

    /// An empty store with other table sizes.
    #[doc(hidden)]
    pub fn tuned(tuning: Tuning) -> Self {
        Store {
            cells: vec![RESERVED],
            table: UniqueTable::default(),
            leaves: [0; LEAVES],
            names: names::Names::default(),
            cache: cache::Cache::default(),
            meter: meter::Meter::default(),
            memos: Vec::new(),
            lasting_cells: 0,
            is_scratch: false,
            scratch_start: 0,
            tuning,
        }
    }

    /// The table sizes of this store.
    #[doc(hidden)]
    pub fn tuning(&self) -> Tuning {
        self.tuning
    }

    /// The top level of `term`.
    #[inline]
    pub fn node(&self, term: Term) -> Node {
        self.cells[term.index()].node()
    }

    /// The one handle of `node`.
    #[inline]
    pub fn intern(&mut self, node: Node) -> Term {
        self.intern_flagged(node, 0)
    }

    #[inline(always)]
    pub(crate) fn intern_flagged(&mut self, node: Node, flags: u16) -> Term {
        if self.is_scratch {
            return self.push_loose(node, flags);
        }
        let next = self.cells.len() as u32;
        if node.symbol.arity() > 0 {
            let owner = &mut self.cells[node.youngest_child().index()];
            let first_parent = owner.first_parent;
            if first_parent == 0 {
                owner.first_parent = next;
                self.push(node, flags);
                return Term(next);
            }
            let candidate = &mut self.cells[first_parent as usize];
            if candidate.node() == node {
                candidate.flags |= flags;
                return Term(first_parent);
            }
            return self.intern_in_table(node.symbol, node.slots[0], node.slots[1], flags);
        }
        let place = node.mix(0) as usize % LEAVES;
        let recent = &mut self.cells[self.leaves[place] as usize];
        if recent.node() == node && self.leaves[place] != 0 {
            recent.flags |= flags;
        } else {
            self.leaves[place] = self
                .intern_in_table(node.symbol, node.slots[0], node.slots[1], flags)
                .0;
        }
        Term(self.leaves[place])
    }

    /// Takes the node apart so that it travels in registers.
    #[inline(never)]
    fn intern_in_table(&mut self, symbol: Symbol, first: u32, second: u32, flags: u16) -> Term {
        let node = Node::new(symbol, [first, second]);
        let next = self.cells.len() as u32;
        if let Some(found) = self.table.find_or_insert(&self.cells, node, next) {
            self.cells[found as usize].flags |= flags;
            return Term(found);
        }
        self.push(node, flags);
        Term(next)
    }

    #[inline(always)]
    fn push(&mut self, node: Node, flags: u16) {
        pages::push(
            &mut self.cells,
            Cell {
                symbol: node.symbol,
                flags,
                slots: node.slots,
                first_parent: 0,
            },
        );
    }

    /// `term` with `change` applied to each child.
    #[inline]
    pub fn map(&mut self, term: Term, mut change: impl FnMut(&mut Store, Term) -> Term) -> Term {
        let node = self.node(term);
        let changed = node.map(|child| change(self, child));
        if changed == node {
            term
        } else {
            self.intern(changed)
        }
    }

    #[inline]
    pub(crate) fn flags(&self, term: Term) -> u16 {
        self.cells[term.index()].flags
    }

    #[inline]
    pub(crate) fn set_flags(&mut self, term: Term, flags: u16) {
        self.cells[term.index()].flags |= flags;
    }

    /// How many nodes the store holds.
    pub fn node_count(&self) -> usize {
        self.cells.len() - 1
    }

    /// The memory in use, in bytes.
    pub fn bytes(&self) -> usize {
        self.cells.len() * size_of::<Cell>()
            + self.table.bytes()
            + self.names.bytes()
            + self.cache.bytes()
            + self.memos.iter().map(|memo| memo.bytes()).sum::<usize>()
    }

    /// Forgets every term and name. Small tables keep their memory, so they stay warm.
    pub fn reset(&mut self) {
        if self.cells.capacity() > MAX_KEPT_CELLS {
            self.cells = Vec::new();
        }
        self.cells.clear();
        self.cells.push(RESERVED);
        self.table.clear();
        self.names = names::Names::default();
        self.lasting_cells = 0;
        self.forget_results();
    }

    /// Resets the store once it has outgrown the processor's cache. Call it between terms.
    pub fn reset_if_large(&mut self) {
        const ROOM_FOR_EACH_LASTING_CELL: usize = 32;
        const BYTES_FOR_EACH_CELL: usize = 64;
        let most_room = self.memory_limit() / 4 / BYTES_FOR_EACH_CELL;
        let room = most_room.min(self.lasting_cells * ROOM_FOR_EACH_LASTING_CELL);
        if self.cells.len() > CACHED_CELLS + room
            || self.bytes() > CACHED_BYTES + room * BYTES_FOR_EACH_CELL
        {
            self.reset();
        }
    }

    /// Notes that about so many `nodes` serve later terms too, so that [`Store::reset_if_large`] waits longer.
    #[doc(hidden)]
    pub fn keep_longer(&mut self, nodes: usize) {
        self.lasting_cells += nodes;
    }

    fn forget_results(&mut self) {
        self.leaves.fill(0);
        self.cache.clear();
        self.memos.iter_mut().for_each(|memo| memo.clear());
    }

    pub(crate) fn clear_flags(&mut self, flags: u16) {
        self.cells.iter_mut().for_each(|cell| cell.flags &= !flags);
    }
}
