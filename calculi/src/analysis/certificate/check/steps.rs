//! The steps of a strategy, found by the plainest search from the root.

use super::{Checked, refusal, require};
use crate::analysis::certificate::divergence::Order;
use crate::calculus::Calculus;
use ahash::AHashSet;
use ateb_engine::{Redex, RuleSet, Store, Term};

pub(super) struct Steps<'a> {
    rules: &'a RuleSet,
    order: Order,
    normal: AHashSet<Term>,
}

impl<'a> Steps<'a> {
    pub(super) fn new(rules: &'a RuleSet, order: Order) -> Self {
        Steps {
            rules,
            order,
            normal: AHashSet::new(),
        }
    }

    /// `term` after `count` steps, each of which must be at or below the slots `within`.
    pub(super) fn take(
        &mut self,
        store: &mut Store,
        mut term: Term,
        count: u64,
        within: &[u8],
    ) -> Checked<Term> {
        for _ in 0..count {
            store.tick()?;
            let mut slots = Vec::new();
            let reduct = self.step(store, term, &mut slots)?;
            term = reduct.ok_or_else(|| refusal("the strategy reaches a normal form"))?;
            require(slots.starts_with(within), "a step leaves the call")?;
        }
        Ok(term)
    }

    fn at_root(&self, store: &mut Store, term: Term) -> Option<Term> {
        let mut by_priority = self
            .rules
            .preferred()
            .into_iter()
            .chain(0..self.rules.rules().len());
        by_priority.find_map(|rule| self.rules.contract(store, term, rule))
    }

    /// The reduct, if there is one. `slots` gets the way to the redex.
    fn step(
        &mut self,
        store: &mut Store,
        term: Term,
        slots: &mut Vec<u8>,
    ) -> Checked<Option<Term>> {
        if self.normal.contains(&term) {
            return Ok(None);
        }
        if self.order == Order::Outermost
            && let Some(reduct) = self.at_root(store, term)
        {
            return Ok(Some(reduct));
        }
        let node = store.node(term);
        for (slot, child) in node.children().enumerate() {
            slots.push(slot as u8);
            if let Some(reduct) = store.deeper(|store| self.step(store, child, slots))?? {
                return Ok(Some(store.intern(node.with(slot, reduct))));
            }
            slots.pop();
        }
        store.tick()?;
        let reduct = self.at_root(store, term);
        if reduct.is_none() {
            self.normal.insert(term);
        }
        Ok(reduct)
    }
}

/// Adds each match of a rule in `term`, which stands at `slots`.
fn matches(
    rules: &RuleSet,
    store: &mut Store,
    term: Term,
    slots: &mut Vec<u8>,
    found: &mut Vec<Redex>,
) -> Checked {
    for rule in 0..rules.rules().len() {
        let ways = (0..).take_while(|&way| rules.contract_in_way(store, term, rule, way).is_some());
        found.extend(ways.map(|way| Redex::new(rule, slots.clone()).in_way(way)));
    }
    for (slot, child) in (0..).zip(store.node(term).children()) {
        slots.push(slot);
        store.deeper(|store| matches(rules, store, child, slots, found))??;
        slots.pop();
    }
    Ok(())
}

/// Every term that one step makes of `term`.
pub(super) fn reducts(rules: &RuleSet, store: &mut Store, term: Term) -> Checked<Vec<Term>> {
    let mut redexes = Vec::new();
    matches(rules, store, term, &mut Vec::new(), &mut redexes)?;
    let mut found = Vec::new();
    for redex in &redexes {
        found.extend(rules.apply(store, term, redex));
        store.tick()?;
    }
    Ok(found)
}

pub(super) fn none_is_normal(
    calculus: &Calculus,
    rules: &RuleSet,
    store: &mut Store,
    term: Term,
    most: u64,
) -> Checked {
    let mut seen = AHashSet::new();
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        if seen.insert(calculus.canonical(store, term)) {
            require(seen.len() as u64 <= most, "the term has more reducts")?;
            let next = reducts(rules, store, term)?;
            require(!next.is_empty(), "a reduct is normal")?;
            pending.extend(next);
            store.tick()?;
        }
    }
    Ok(())
}
