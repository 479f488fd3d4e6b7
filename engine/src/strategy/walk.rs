//! Random steps without interning the path to each redex.
//!
//! A step copies that path into loose nodes, and their counts of redexes follow by addition. Terms are
//! interned at the end, and sooner only for rules that may compare them.

use super::RuleSet;
use crate::platform::pages;
use crate::store::{Collector, Memo, Reservation, Stop, Store, Tuning, Weight};
use crate::term::{Node, Term};
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use std::hint::select_unpredictable;

/// Counts from here on are not exact, and are left to the [`Stepper`](super::Stepper).
const TOO_MANY: u32 = 1 << 30;
/// So many nodes are made between two looks at the memory. Under test, few.
const LOOK_INTERVAL: usize = 1024;
const TEST_LOOK_INTERVAL: usize = 40;

pub(super) struct Walk<'a> {
    rules: &'a RuleSet,
    root: Term,
    /// Older nodes are interned, with all their subterms.
    start: usize,
    /// By handle. It is out of the memo while the walk lasts.
    weights: Vec<Weight>,
    held: Reservation,
    next_look: usize,
    /// The nodes above the last redex, each with whether its second slot leads on.
    path: Vec<(Term, bool)>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(rules: &'a RuleSet, store: &mut Store, root: Term) -> Self {
        let memo = Memo::locate(store, rules.key());
        let mut walk = Walk {
            rules,
            root,
            start: store.end(),
            weights: std::mem::take(&mut store.memos[memo].weights),
            held: Reservation::default(),
            next_look: 0,
            path: Vec::with_capacity(64),
        };
        walk.plan_look(store);
        walk.cover(store);
        walk.total(store, root);
        walk
    }

    /// The term reached, interned.
    pub(super) fn into_term(mut self, store: &mut Store) -> Result<Term, Stop> {
        let term = self.interned(store, self.root);
        // Past a limit the weights mean nothing.
        store.check()?;
        let memo = Memo::locate(store, self.rules.key());
        store.memos[memo].weights = self.weights;
        Ok(term)
    }

    /// Whether the next step can be taken here.
    pub(super) fn is_exact(&self) -> bool {
        self.weights[self.root.index()].total < TOO_MANY
    }

    /// Whether the copied paths have made a collection due.
    #[inline]
    pub(super) fn needs_collection(&mut self, store: &Store, collector: &Collector) -> bool {
        if store.end() < self.next_look {
            return false;
        }
        self.plan_look(store);
        let new_weights = (store.end() - self.start) * size_of::<Weight>();
        collector.is_due(store.bytes() + new_weights)
    }

    fn plan_look(&mut self, store: &Store) {
        let interval = match store.tuning {
            Tuning::Stress => TEST_LOOK_INTERVAL,
            _ => LOOK_INTERVAL,
        };
        self.next_look = store.end() + interval;
        self.held.set(store, store.end() * size_of::<Weight>());
    }

    /// Gives every node of the store a place among the weights.
    #[inline(always)]
    fn cover(&mut self, store: &Store) {
        while self.weights.len() < store.end() {
            pages::push(&mut self.weights, Weight::UNKNOWN);
        }
    }

    /// Contracts a redex drawn uniformly, and returns its rule. `None` at a normal form.
    pub(super) fn step(
        &mut self,
        store: &mut Store,
        random: &mut ChaCha8Rng,
    ) -> Result<Option<usize>, Stop> {
        // Past a limit the counts mean nothing, and could lead below a leaf.
        store.check()?;
        let total = self.weights[self.root.index()].total;
        if total == 0 {
            return Ok(None);
        }
        let rank = random.random_range(0..u64::from(total)) as u32;
        let (place, rank) = self.descend(store, rank);
        let redex = self.as_rules_need(store, place);
        let Some((rule, reduct)) = self.rules.contract_nth(store, redex, rank.into()) else {
            return store.check().map(|()| None);
        };
        self.cover(store);
        let before = self.weights[place.index()].total;
        let more = self.total(store, reduct).wrapping_sub(before);
        self.root = self.ascend(store, reduct, more);
        store.tick_by(1 + self.path.len() as u64 / 8)?;
        Ok(Some(rule))
    }

    /// The subterm of the redex that has `rank` others before it in pre-order, and its rank there.
    #[inline(always)]
    fn descend(&mut self, store: &Store, mut rank: u32) -> (Term, u32) {
        let mut term = self.root;
        let mut path = std::mem::take(&mut self.path);
        path.clear();
        loop {
            let weight = &self.weights[term.index()];
            let [first, second] = store.node(term).slots;
            if rank < weight.here.into() {
                self.path = path;
                return (term, rank);
            }
            let is_second = rank >= weight.before_second;
            rank -= select_unpredictable(is_second, weight.before_second, weight.here.into());
            path.push((term, is_second));
            term = Term(select_unpredictable(is_second, second, first));
        }
    }

    /// The root, once `term` stands at the end of the path. It has so many `more` redexes, modulo 2^32.
    #[inline(always)]
    fn ascend(&mut self, store: &mut Store, mut term: Term, mut more: u32) -> Term {
        let path = std::mem::take(&mut self.path);
        let first_near = path.len().saturating_sub(self.rules.watches.pattern_reach);
        for (level, &(old, is_second)) in path.iter().enumerate().rev() {
            let Node {
                symbol,
                slots: [first, second],
            } = store.node(old);
            let first = select_unpredictable(is_second, first, term.0);
            let second = select_unpredictable(is_second, term.0, second);
            term = store.push_loose(Node::new(symbol, [first, second]), 0);
            let weight = self.weights[old.index()];
            if (level >= first_near) | weight.is_guarded {
                self.cover(store);
                more = self.weigh(store, term).wrapping_sub(weight.total);
                continue;
            }
            let more_in_first = select_unpredictable(is_second, 0, more);
            let weight = Weight {
                before_second: weight.before_second.wrapping_add(more_in_first),
                total: weight.total.wrapping_add(more),
                interned: None,
                ..weight
            };
            pages::push(&mut self.weights, weight);
        }
        self.path = path;
        term
    }

    /// How many redexes `term` has.
    #[inline(always)]
    fn total(&mut self, store: &mut Store, term: Term) -> u32 {
        match self.weights[term.index()] {
            weight if weight.is_known() => weight.total,
            _ => store.deeper(|store| self.weigh(store, term)).unwrap_or(0),
        }
    }

    /// Notes the weight of `term`, and returns its total.
    fn weigh(&mut self, store: &mut Store, term: Term) -> u32 {
        let mut below = [0; 2];
        for (count, child) in below.iter_mut().zip(store.node(term).children()) {
            *count = self.total(store, child).min(TOO_MANY);
        }
        let is_guarded = self.rules.watches.is_guarded(store, term);
        let matched = if is_guarded {
            self.as_rules_need(store, term)
        } else {
            term
        };
        let matches = self.rules.count_matches(store, matched);
        // A side condition may have made nodes.
        self.cover(store);
        let (here, total) = match u16::try_from(matches) {
            Ok(here) => (here, (matches + below[0] + below[1]).min(TOO_MANY)),
            Err(_) => (0, TOO_MANY),
        };
        self.weights[term.index()] = Weight {
            here,
            before_second: u32::from(here) + below[0],
            total,
            is_guarded,
            interned: None,
        };
        total
    }

    /// `term`, interned unless the rules cannot tell.
    #[inline(always)]
    fn as_rules_need(&mut self, store: &mut Store, term: Term) -> Term {
        if self.rules.nature.is_structural {
            term
        } else {
            self.interned(store, term)
        }
    }

    fn interned(&mut self, store: &mut Store, term: Term) -> Term {
        if term.index() < self.start {
            return term;
        }
        if let Some(known) = self.weights[term.index()].interned {
            return Term(known.get());
        }
        let node = store.node(term).map(|child| {
            let interned = store.deeper(|store| self.interned(store, child));
            interned.unwrap_or(child)
        });
        let interned = store.intern(node);
        self.cover(store);
        self.weights[term.index()].interned = interned.0.try_into().ok();
        if self.weights[term.index()].is_known() {
            self.weights[interned.index()] = self.weights[term.index()];
        }
        interned
    }
}
