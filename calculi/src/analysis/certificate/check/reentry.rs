//! Checks that a strategy brings a subterm back inside itself, and will do so for ever.

use super::steps::Steps;
use super::{Checked, locate, refusal, require};
use crate::analysis::certificate::divergence::{Order, Reentry};
use crate::calculus::{Calculus, Variables};
use ahash::{AHashMap, AHashSet};
use ateb_engine::{Name, RuleSet, Store, Term};

pub(super) fn check(
    calculus: &Calculus,
    rules: &RuleSet,
    store: &mut Store,
    term: Term,
    proof: &Reentry,
) -> Checked {
    require(
        !(calculus.denotes_every_term() && calculus.denotes(store, term)),
        "this proof is not for a calculus that denotes pure λ",
    )?;
    require(
        !rules.is_restricted(),
        "this proof needs rules that fire anywhere",
    )?;
    require(proof.period > 0, "the period has no step")?;
    let mut steps = Steps::new(rules, proof.strategy);
    let mut term = steps.take(store, term, proof.after, &[])?;
    let mut path = proof.path.clone();
    let mut rounds = 0;
    loop {
        let (slots, call) = locate(store, term, &path)?;
        term = steps.take(store, term, proof.period, &slots)?;
        path.extend(&proof.inner);
        let (slots, again) = locate(store, term, &path)?;
        let [call, again] = [call, again].map(|term| calculus.canonical(store, term));
        // Innermost ends its work on a subterm before it looks at anything above.
        if proof.strategy == Order::Innermost {
            return require(
                differ_in_free_names(store, call, again),
                "the call does not come back",
            );
        }
        require(call == again, "the call does not come back")?;
        if proof.inner.is_empty() {
            return Ok(());
        }
        // Outermost would take a redex above the call. Once the new context is deeper than any rule
        // reads, each round meets the same surroundings as the last, which had none.
        require(
            calculus.definition.variables != Variables::Names,
            "a context with binders may change",
        )?;
        if rounds > levels_read(rules, store, term, &slots)? {
            return Ok(());
        }
        rounds += 1;
    }
}

/// How far a rule may look down from a node on the way to `slots`.
fn levels_read(rules: &RuleSet, store: &Store, mut term: Term, slots: &[u8]) -> Checked<usize> {
    let mut symbols = AHashSet::new();
    for &slot in slots {
        symbols.insert(store.node(term).symbol());
        term = store.node(term).slot(slot.into());
    }
    let mut most = 0;
    for symbol in symbols {
        for rule in rules.rules() {
            let levels = rule.levels_read(symbol);
            most = most.max(levels.ok_or_else(|| {
                refusal("a rule with a repeated variable may fire above the call")
            })?);
        }
    }
    Ok(most)
}

/// Whether a bijection of names makes one canonical term of the other.
fn differ_in_free_names(store: &Store, left: Term, right: Term) -> bool {
    let mut forwards = AHashMap::<Name, Name>::new();
    let mut backwards = AHashMap::<Name, Name>::new();
    let mut seen = AHashSet::new();
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        if !seen.insert((left, right)) {
            continue;
        }
        let [a, b] = [left, right].map(|term| store.node(term));
        let is_name = a.symbol().arity() == 0 && a.symbol().is_named();
        let agree = if a.symbol() != b.symbol() {
            false
        } else if is_name {
            *forwards.entry(a.slot(0)).or_insert(b.slot(0)) == b.slot(0)
                && *backwards.entry(b.slot(0)).or_insert(a.slot(0)) == a.slot(0)
        } else {
            (a.symbol().arity()..2).all(|slot| a.slot::<u32>(slot) == b.slot::<u32>(slot))
        };
        if !agree {
            return false;
        }
        pending.extend(a.children().zip(b.children()));
    }
    true
}
