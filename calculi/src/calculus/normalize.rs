//! The route that each strategy takes to a normal form.

use crate::calculus::{Calculus, Route};
use crate::kernel::beta::BETA;
use crate::kernel::evaluator;
use ateb_engine::{Normalization, Reduction, Role, RuleSet, Stop, Store, Strategy, Term};

/// `innermost` that takes longer is likely at work on arguments that will be thrown away.
const EAGER_WORK: u64 = 1 << 16;

fn fires_beta(rules: &RuleSet) -> bool {
    rules
        .rules()
        .iter()
        .enumerate()
        .any(|(number, rule)| rule.role() == Role::Beta && rules.is_enabled(number))
}

pub(crate) fn normalize(
    calculus: &Calculus,
    store: &mut Store,
    term: Term,
    rules: &RuleSet,
    strategy: Strategy,
) -> Result<Reduction, Stop> {
    if calculus.is_pure_lambda() && strategy == Strategy::Outermost && fires_beta(rules) {
        return evaluator::evaluate::<u64>(store, rules, term);
    }
    rules.normalize(store, term, strategy)
}

pub(crate) fn evaluate(
    calculus: &Calculus,
    store: &mut Store,
    term: Term,
    rules: &RuleSet,
) -> Result<Term, Stop> {
    if calculus.definition.route != Route::Evaluate {
        return Ok(rules.normalize(store, term, Strategy::Outermost)?.term());
    }
    if !fires_beta(rules) {
        return calculus.substitution_normal_form(store, term);
    }
    let normal = beta_normal_form(calculus, store, term)?;
    let embedded = (calculus.definition.embed)(store, normal);
    store.check().map(|()| embedded)
}

pub(crate) fn evaluate_denotation(
    calculus: &Calculus,
    store: &mut Store,
    term: Term,
    rules: &RuleSet,
) -> Option<Result<Term, Stop>> {
    (calculus.definition.route != Route::Rewrite && fires_beta(rules))
        .then(|| beta_normal_form(calculus, store, term))
}

fn beta_normal_form(calculus: &Calculus, store: &mut Store, mut term: Term) -> Result<Term, Stop> {
    if !calculus.is_pure_lambda() {
        let without_substitutions = calculus.substitution_normal_form(store, term)?;
        let pure = calculus.denotation(store, without_substitutions);
        store.check()?;
        term =
            pure.expect("in these calculi a term with no substitution redex has no substitution");
    }
    Ok(evaluator::evaluate::<()>(store, &BETA, term)?.term())
}

pub(crate) fn substitution_normal_form(
    calculus: &Calculus,
    store: &mut Store,
    term: Term,
) -> Result<Term, Stop> {
    let rules = calculus.substitution_rules();
    let mut eager = Normalization::new(rules, term, Strategy::Innermost);
    if eager.advance(store, EAGER_WORK)? {
        return Ok(eager.into_reduction().term());
    }
    Ok(rules.normalize(store, term, Strategy::Outermost)?.term())
}
