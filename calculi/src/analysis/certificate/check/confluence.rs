//! Checks that rules are confluent. The certificate gives only the method, and the proof of termination.

use super::overlaps::{Normaliser, critical_pairs};
use super::{Checked, require, terminates};
use crate::analysis::certificate::properties::Confluence;
use crate::calculus::Calculus;
use crate::calculus::exact::{Exact, ExactRule};
use crate::calculus::problem::{Problem, Tree};
use ateb_engine::{RuleSet, Store};

fn is_left_linear(own: &ExactRule) -> bool {
    let mut seen = Vec::new();
    let mut pending = vec![&own.rule.left];
    while let Some(tree) = pending.pop() {
        match tree {
            Tree::Apply(_, parts) => pending.extend(parts),
            Tree::Variable(number) if own.data.contains(number) => {}
            Tree::Variable(number) if seen.contains(number) => return false,
            Tree::Variable(number) => seen.push(*number),
        }
    }
    true
}

pub(crate) fn confluent(
    calculus: &Calculus,
    rules: &RuleSet,
    store: &mut Store,
    proof: &Confluence,
) -> Checked {
    let exact = Exact::of(calculus, rules)?;
    let pairs = critical_pairs(store, &exact)?;
    // First-order terms know nothing of renaming, so they cannot show that two terms with binders join.
    require(
        pairs.is_empty() || !exact.has_names,
        "rules with names overlap",
    )?;
    let is_linear = exact.rules.iter().all(is_left_linear);
    let Confluence::CriticalPairs { termination } = proof else {
        require(is_linear, "a left side has a variable twice")?;
        return require(
            pairs.iter().all(|pair| pair.reducts[0] == pair.reducts[1]),
            "two rules overlap",
        );
    };
    require(!exact.has_names, "this proof is for rules without names")?;
    terminates(store, &Problem::of(calculus, rules)?, termination)?;
    let mut normaliser = Normaliser::new(store, &exact);
    for pair in pairs {
        let [a, b] = pair
            .reducts
            .map(|reduct| normaliser.normal_form(store, reduct));
        require(a? == b?, "a critical pair is not seen to join")?;
    }
    Ok(store.check()?)
}
