//! Checks a set of calls of named strategies, of which each needs another. None can be the first to end.
//!
//! The table of values is right if each entry follows from the others, by induction on the call that ends.

use super::pure::{close, terms};
use super::{Checked, item, lacks, refusal, require};
use crate::analysis::certificate::divergence::{Demand, StrategyCalls, StrategyName};
use crate::kernel::indices::substitute;
use crate::kernel::symbols::{App, Lam, NAMELESS};
use ahash::{AHashMap, AHashSet};
use ateb_engine::{NamedStrategy, Store, Term, build};

type Call = (NamedStrategy, Term);

/// One call, followed as far as the table tells.
struct Unfolding<'a> {
    values: &'a AHashMap<Call, Term>,
    /// The calls that it makes, if those before them end.
    needed: Vec<Call>,
}

impl Unfolding<'_> {
    fn part(&mut self, store: &Store, strategy: Option<NamedStrategy>, term: Term) -> Option<Term> {
        let symbol = store.node(term).symbol();
        let has_work = |own: &NamedStrategy| {
            symbol == App.symbol() || (symbol == Lam.symbol() && own.recipe().goes_under_lambda)
        };
        let Some(strategy) = strategy.filter(has_work) else {
            return Some(term);
        };
        self.needed.push((strategy, term));
        self.values.get(&(strategy, term)).copied()
    }

    fn result(&mut self, store: &mut Store, (strategy, term): Call) -> Option<Term> {
        let recipe = strategy.recipe();
        if let Some((body, _)) = Lam.open(store.node(term)) {
            let body = self.part(store, recipe.goes_under_lambda.then_some(strategy), body)?;
            return Some(build!(store, Lam(body, NAMELESS)));
        }
        let Some((function, argument)) = App.open(store.node(term)) else {
            return Some(term);
        };
        let function = self.part(store, Some(recipe.function), function)?;
        let argument = self.part(store, recipe.argument, argument)?;
        if let Some((body, _)) = Lam.open(store.node(function)) {
            let reduct = substitute(store, body, argument, 0);
            return self.part(store, Some(strategy), reduct);
        }
        let function = self.part(store, recipe.stuck_function, function)?;
        let argument = self.part(store, recipe.stuck_argument, argument)?;
        Some(build!(store, App(function, argument)))
    }
}

pub(super) fn check(store: &mut Store, pure: Term, proof: &StrategyCalls) -> Checked {
    let terms = terms(store, &proof.nodes)?;
    let mut values = AHashMap::new();
    for &(StrategyName(strategy), term, value) in &proof.values {
        values.insert((strategy, *item(&terms, term)?), *item(&terms, value)?);
    }
    let unfolding = || Unfolding {
        values: &values,
        needed: Vec::new(),
    };
    for (&call, &value) in &values {
        require(
            unfolding().result(store, call) == Some(value),
            "a value does not follow from the others",
        )?;
        store.tick()?;
    }
    let mut calls = Vec::new();
    let mut endless = AHashSet::new();
    for &(StrategyName(strategy), place) in &proof.calls {
        let term = *item(&terms, place)?;
        calls.push((strategy, term));
        endless.insert((strategy, close(store, term)));
        store.tick()?;
    }
    let &(_, first) = calls.first().ok_or_else(|| refusal("there is no call"))?;
    require(
        close(store, first) == close(store, pure),
        "the term is not the first call",
    )?;
    if let Some(proof) = &proof.last
        && let Some((strategy, last)) = calls.pop()
    {
        lacks(store, last, Demand::of(strategy), proof)?;
    }
    for call in calls {
        let mut own = unfolding();
        own.result(store, call);
        let mut needed = own.needed.into_iter();
        let needs_another =
            needed.any(|(strategy, term)| endless.contains(&(strategy, close(store, term))));
        require(needs_another, "a call needs no other")?;
        store.tick()?;
    }
    Ok(())
}
