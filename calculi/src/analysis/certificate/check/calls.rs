//! Checks a set of goals of which each needs another. None of them can be the first to end.
//!
//! A table of values says what a goal gives if it ends. It is right if each entry follows from the
//! others, by induction on the evaluation that ends.

use super::pure::{close, free, terms};
use super::{Checked, item, lacks, require};
use crate::analysis::certificate::divergence::{Demand, Goal, OpenCalls, PureNode};
use crate::kernel::indices::substitute;
use crate::kernel::symbols::{App, Lam, NAMELESS};
use ahash::{AHashMap, AHashSet};
use ateb_engine::{Store, Term, build, cases};

struct Values(AHashMap<Term, Term>);

impl Values {
    fn new(terms: &[Term], pairs: &[[u32; 2]]) -> Checked<Self> {
        let pair = |&[term, value]: &[u32; 2]| Ok((*item(terms, term)?, *item(terms, value)?));
        pairs.iter().map(pair).collect::<Checked<_>>().map(Values)
    }

    /// The λ, or • for a neutral term, that normal order makes of the closed `term`.
    fn head(&self, store: &Store, term: Term) -> Option<Term> {
        cases!(store, term; App(_, _) => self.0.get(&term).copied(), _ => Some(term))
    }

    /// The normal form that innermost makes of `term`.
    fn normal(&self, store: &Store, term: Term) -> Option<Term> {
        let is_variable = store.node(term).symbol().arity() == 0;
        if is_variable {
            Some(term)
        } else {
            self.0.get(&term).copied()
        }
    }
}

/// The body of `function` with `argument` put in, if it is a λ.
fn contract(store: &mut Store, function: Term, argument: Term) -> Option<Term> {
    let (body, _) = Lam.open(store.node(function))?;
    Some(substitute(store, body, argument, 0))
}

pub(super) fn normal_order(
    store: &mut Store,
    closed: Term,
    nodes: &[PureNode],
    values: &[[u32; 2]],
    goals: &[Goal],
) -> Checked {
    let terms = terms(store, nodes)?;
    let values = Values::new(&terms, values)?;
    let neutral = free(store);
    for (&term, &value) in &values.0 {
        let mut follows = || {
            let (function, argument) = App.open(store.node(term))?;
            let function = values.head(store, function)?;
            contract(store, function, argument)
                .map_or(Some(neutral), |reduct| values.head(store, reduct))
        };
        require(
            follows() == Some(value),
            "a value does not follow from the others",
        )?;
    }

    let mut evals = AHashSet::new();
    let mut norms = AHashSet::new();
    for &goal in goals {
        match goal {
            Goal::Eval(place) => evals.insert(*item(&terms, place)?),
            Goal::Norm(place) => norms.insert(*item(&terms, place)?),
        };
    }
    require(norms.contains(&closed), "the term is not among the goals")?;
    for &term in &norms {
        let body = values
            .head(store, term)
            .and_then(|head| contract(store, head, neutral));
        let needs_another = evals.contains(&term) || body.is_some_and(|body| norms.contains(&body));
        require(needs_another, "a goal needs no other")?;
    }
    for &term in &evals {
        let mut needs_another = || {
            let (function, argument) = App.open(store.node(term))?;
            if evals.contains(&function) {
                return Some(true);
            }
            let function = values.head(store, function)?;
            Some(
                contract(store, function, argument)
                    .map_or(norms.contains(&argument), |reduct| evals.contains(&reduct)),
            )
        };
        require(needs_another() == Some(true), "a goal needs no other")?;
    }
    Ok(())
}

pub(super) fn innermost(store: &mut Store, pure: Term, proof: &OpenCalls) -> Checked {
    let terms = terms(store, &proof.nodes)?;
    let values = Values::new(&terms, &proof.values)?;
    let with_normal_parts = |store: &Store, term| {
        let (function, argument) = App.open(store.node(term))?;
        values
            .normal(store, function)
            .zip(values.normal(store, argument))
    };
    for (&term, &value) in &values.0 {
        let mut follows = || {
            if let Some((body, _)) = Lam.open(store.node(term)) {
                return Some(build!(
                    store,
                    Lam({ values.normal(store, body)? }, NAMELESS)
                ));
            }
            let (function, argument) = with_normal_parts(store, term)?;
            match contract(store, function, argument) {
                Some(reduct) => values.normal(store, reduct),
                None => Some(build!(store, App(function, argument))),
            }
        };
        require(
            follows() == Some(value),
            "a normal form does not follow from the others",
        )?;
    }

    let mut calls = proof
        .calls
        .iter()
        .map(|&call| item(&terms, call).copied())
        .collect::<Checked<Vec<Term>>>()?;
    let endless: AHashSet<Term> = calls.iter().map(|&call| close(store, call)).collect();
    require(
        endless.contains(&close(store, pure)),
        "the term is not among the calls",
    )?;
    if let Some(proof) = &proof.last
        && let Some(last) = calls.pop()
    {
        lacks(store, last, Demand::Normal, proof)?;
    }
    for call in calls {
        let mut needed: Vec<Term> = store.node(call).children().collect();
        if let Some((function, argument)) = with_normal_parts(store, call) {
            let redex = build!(store, App(function, argument));
            if redex != call {
                needed.push(redex);
            }
            needed.extend(contract(store, function, argument));
        }
        let needs_another = needed
            .into_iter()
            .any(|term| endless.contains(&close(store, term)));
        require(needs_another, "a call needs no other")?;
    }
    Ok(())
}
