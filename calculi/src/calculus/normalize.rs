//! The route that each strategy takes to a normal form.

use super::{Calculus, Implements, counted};
use crate::kernel::beta::BETA;
use crate::kernel::evaluator;
use ateb_engine::{
    Normalization, Reduction, Role, RuleSet, SideSearch, Stop, Store, Strategy, Term,
};

/// `innermost` that takes longer is likely at work on arguments that will be thrown away.
const EAGER_WORK: u64 = 1 << 16;

/// What is wanted of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The normal form by the steps of a strategy, with their counts.
    Steps(Strategy),
    /// The normal form of `outermost`, by the quickest route.
    NormalForm,
    /// The pure term that it denotes. Only for a calculus that [has a way](Calculus::can_skip_to_denotation).
    Denotation,
}

pub(super) fn fires_beta(rules: &RuleSet) -> bool {
    let is_beta = |number: usize| rules.rules()[number].role() == Role::Beta;
    (0..rules.rules().len()).any(|number| is_beta(number) && rules.is_enabled(number))
}

/// `None` if `side` ended the reduction.
pub(crate) fn reach(
    calculus: &Calculus,
    store: &mut Store,
    term: Term,
    rules: &RuleSet,
    goal: Goal,
    side: &mut dyn SideSearch,
) -> Result<Option<Reduction>, Stop> {
    let uncounted = |term| Reduction::new(term, None);
    let has_a_shortcut = goal == Goal::NormalForm
        && calculus.definition.implements == Implements::Beta
        && !calculus.is_pure_lambda();
    if has_a_shortcut && let Some(normal) = by_a_few_steps(store, rules, term)? {
        return Ok(Some(uncounted(normal)));
    }
    match goal {
        Goal::Steps(Strategy::Outermost) if calculus.is_pure_lambda() && fires_beta(rules) => {
            evaluator::evaluate::<u64>(store, rules, term, side)
        }
        Goal::Steps(Strategy::Outermost) if rules.fires_the_same_as(calculus.rules()) => {
            match calculus.definition.counts_of_moves {
                Some(counts_of_moves) => {
                    counted::reduce(calculus, counts_of_moves, store, term, side)
                }
                None => rules.normalize_beside(store, term, Strategy::Outermost, side),
            }
        }
        Goal::Steps(strategy) => rules.normalize_beside(store, term, strategy, side),
        Goal::Denotation => beta_normal_form(calculus, store, term, side),
        Goal::NormalForm if calculus.definition.implements != Implements::Beta => {
            let reduction = rules.normalize_beside(store, term, Strategy::Outermost, side)?;
            Ok(reduction.map(|reduction| uncounted(reduction.term())))
        }

        Goal::NormalForm if !fires_beta(rules) => Ok(Some(uncounted(substitution_normal_form(
            calculus, store, term,
        )?))),
        Goal::NormalForm => {
            let pure = beta_normal_form(calculus, store, term, side)?;
            let embedded = pure.map(|pure| (calculus.definition.embed)(store, pure.term()));
            store.check().map(|()| embedded.map(uncounted))
        }
    }
}

/// The normal form, if `outermost` is so near it that the way through the evaluator would be longer.
fn by_a_few_steps(store: &mut Store, rules: &RuleSet, term: Term) -> Result<Option<Term>, Stop> {
    const FEW: u64 = 128;
    let limit = store.limits().steps();
    store.limit_steps(Some(FEW));
    let reduction = rules.normalize(store, term, Strategy::Outermost);
    store.limit_steps(limit);
    match reduction {
        Err(Stop::Steps) => Ok(None),
        other => Ok(Some(other?.term())),
    }
}

/// [`reach`] with no search beside it.
pub(super) fn reach_alone(
    calculus: &Calculus,
    store: &mut Store,
    term: Term,
    rules: &RuleSet,
    goal: Goal,
) -> Result<Reduction, Stop> {
    let reduction = reach(calculus, store, term, rules, goal, &mut ())?;
    Ok(reduction.expect("only a search ends a reduction early"))
}

fn beta_normal_form(
    calculus: &Calculus,
    store: &mut Store,
    mut term: Term,
    side: &mut dyn SideSearch,
) -> Result<Option<Reduction>, Stop> {
    if !calculus.is_pure_lambda() {
        let without_substitutions = substitution_normal_form(calculus, store, term)?;
        let pure = calculus.denotation(store, without_substitutions);
        store.check()?;
        term =
            pure.expect("in these calculi a term with no substitution redex has no substitution");
    }
    evaluator::evaluate::<()>(store, &BETA, term, side)
}

/// `innermost` is the quicker, unless it works on arguments that `outermost` throws away.
pub(super) fn substitution_normal_form(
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
