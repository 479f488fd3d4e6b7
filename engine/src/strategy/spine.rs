//! Random steps without rebuilding the path to each redex.
//!
//! The paths taken so far are kept as a mutable tree over the term, with their counts of redexes. A
//! step changes the counts above it in place. A node is interned again only when it is needed whole.

use super::RuleSet;
use crate::store::{Memo, Stop, Store};
use crate::term::Term;
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use std::hint::select_unpredictable;

/// Larger counts are not exact as floats, and are left to the [`Stepper`](super::Stepper).
const EXACT: u64 = 1 << 53;
/// A spine is started anew at this length, most of which is then dead.
const MAX_NODES: usize = 1 << 15;
const ROOT: u32 = 0;

#[derive(Clone, Copy)]
struct SpineNode {
    /// If it is stale, this is right only as deep as a pattern looks.
    term: Term,
    is_stale: bool,
    /// Whether a side condition may read all of it.
    is_guarded: bool,
    /// The redexes at this node, and within each child.
    here: u64,
    below: [u64; 2],
    /// The places of the children that are in the spine; [`ROOT`] for the others.
    children: [u32; 2],
}

impl SpineNode {
    fn total(&self) -> u64 {
        self.here + self.below[0] + self.below[1]
    }
}

pub(super) struct Spine<'a> {
    rules: &'a RuleSet,
    memo: usize,
    nodes: Vec<SpineNode>,
    /// The nodes above the last redex, each with the slot that leads on.
    path: Vec<(u32, u8)>,
}

impl<'a> Spine<'a> {
    pub(super) fn new(rules: &'a RuleSet, store: &mut Store, term: Term) -> Self {
        let memo = Memo::locate(store, rules.key());
        let mut spine = Spine {
            rules,
            memo,
            nodes: Vec::with_capacity(128),
            path: Vec::with_capacity(32),
        };
        let root = spine.node_of(store, term);
        spine.nodes.push(root);
        spine
    }

    /// Whether the next step can be taken here.
    pub(super) fn is_usable(&self) -> bool {
        self.nodes[ROOT as usize].total() < EXACT
            && self.nodes.len() < MAX_NODES.max(self.path.len() * 8)
    }

    pub(super) fn into_term(mut self, store: &mut Store) -> Term {
        self.intern(store, ROOT)
    }

    #[inline]
    fn node_of(&self, store: &mut Store, term: Term) -> SpineNode {
        let count = |store: &mut Store, term| {
            self.rules
                .count_redexes(store, self.memo, term)
                .min(EXACT as f64) as i64 as u64
        };
        let total = count(store, term);
        let mut below = [0; 2];
        for (slot, child) in store.node(term).children().enumerate() {
            below[slot] = count(store, child);
        }
        let is_guarded = self.rules.watches.is_guarded(store, term);
        SpineNode {
            term,
            is_stale: false,
            is_guarded,
            here: total.saturating_sub(below[0] + below[1]),
            below,
            children: [ROOT; 2],
        }
    }

    /// Contracts a redex drawn uniformly, and returns its rule. `None` at a normal form.
    pub(super) fn step(
        &mut self,
        store: &mut Store,
        random: &mut ChaCha8Rng,
    ) -> Result<Option<usize>, Stop> {
        let total = self.nodes[ROOT as usize].total();
        if total == 0 {
            return store.check().map(|()| None);
        }
        let (at, rank) = self.descend(store, random.random_range(0..total))?;
        let redex = self.intern(store, at);
        let Some((rule, reduct)) = self.rules.contract_nth(store, redex, rank) else {
            return store.check().map(|()| None);
        };
        let before = self.nodes[at as usize].total();
        self.nodes[at as usize] = self.node_of(store, reduct);
        self.ascend(store, self.nodes[at as usize].total().wrapping_sub(before));
        store.tick_by(4 + self.path.len() as u64 / 8)?;
        Ok(Some(rule))
    }

    /// The node of the redex that has `rank` others before it in pre-order, and its rank there.
    #[inline]
    fn descend(&mut self, store: &mut Store, mut rank: u64) -> Result<(u32, u64), Stop> {
        let mut at = ROOT;
        let mut path = std::mem::take(&mut self.path);
        path.clear();
        loop {
            let SpineNode {
                here,
                below,
                children,
                ..
            } = self.nodes[at as usize];
            if rank < here {
                self.path = path;
                return Ok((at, rank));
            }
            let before_second = here + below[0];
            let is_second = rank >= before_second;
            rank -= select_unpredictable(is_second, before_second, here);
            path.push((at, u8::from(is_second)));
            at = match select_unpredictable(is_second, children[1], children[0]) {
                ROOT => self.extend(store, at, is_second.into())?,
                child => child,
            };
        }
    }

    #[inline(never)]
    fn extend(&mut self, store: &mut Store, parent: u32, slot: usize) -> Result<u32, Stop> {
        // Past a limit the counts mean nothing, and could lead below a leaf.
        store.check()?;
        let term = store.node(self.nodes[parent as usize].term).slot(slot);
        let place = self.nodes.len() as u32;
        let child = self.node_of(store, term);
        self.nodes.push(child);
        self.nodes[parent as usize].children[slot] = place;
        Ok(place)
    }

    /// Brings the nodes above the last redex up to date. It now has so many more redexes, modulo 2^64.
    #[inline]
    fn ascend(&mut self, store: &mut Store, mut more: u64) {
        let path = std::mem::take(&mut self.path);
        let first_near = path.len().saturating_sub(self.rules.watches.pattern_reach);
        for (level, &(at, slot)) in path.iter().enumerate().rev() {
            let node = &mut self.nodes[at as usize];
            let below = &mut node.below[usize::from(slot & 1)];
            *below = below.wrapping_add(more);
            node.is_stale = true;
            if (level >= first_near) | node.is_guarded {
                more = more.wrapping_sub(node.here);
                self.match_again(store, at, slot.into());
                more = more.wrapping_add(self.nodes[at as usize].here);
            }
        }
        self.path = path;
    }

    #[inline(never)]
    fn match_again(&mut self, store: &mut Store, at: u32, slot: usize) {
        let node = self.nodes[at as usize];
        let child = self.nodes[node.children[slot] as usize].term;
        let mut term = store.intern(store.node(node.term).with(slot, child));
        let is_guarded = self.rules.watches.is_guarded(store, term);
        if is_guarded {
            term = self.intern(store, at);
        }
        let here = self.rules.count_matches(store, term).into();
        let node = &mut self.nodes[at as usize];
        *node = SpineNode {
            term,
            is_guarded,
            here,
            ..*node
        };
        if is_guarded && node.total() < EXACT {
            store.memos[self.memo].note_redex_count(term, node.total() as f64);
        }
    }

    /// The whole term at `at`.
    #[inline]
    fn intern(&mut self, store: &mut Store, at: u32) -> Term {
        let node = &self.nodes[at as usize];
        if node.is_stale {
            self.intern_stale(store, at)
        } else {
            node.term
        }
    }

    fn intern_stale(&mut self, store: &mut Store, at: u32) -> Term {
        let own = self.nodes[at as usize];
        let mut node = store.node(own.term);
        for (slot, child) in own
            .children
            .into_iter()
            .enumerate()
            .filter(|&(_, child)| child != ROOT)
        {
            let term = store.deeper(|store| self.intern(store, child));
            node = node.with(slot, term.unwrap_or(own.term));
        }
        let term = store.intern(node);
        self.nodes[at as usize] = SpineNode {
            term,
            is_stale: false,
            ..own
        };
        // The matches at a guarded node are still to be counted, and a count past the exact ones was cut off.
        if !own.is_guarded && own.total() < EXACT && !self.rules.watches.is_guarded(store, term) {
            store.memos[self.memo].note_redex_count(term, own.total() as f64);
        }
        term
    }
}
