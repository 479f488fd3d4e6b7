//! The route that each strategy takes to a normal form.

use crate::Calculus;
use crate::definition::{Route, Variables};
use crate::lambda::evaluate;
use ateb_engine::{Normalization, Reduction, Role, RuleSet, Stop, Store, Strategy, Term};

fn fires_beta(rules: &RuleSet) -> bool {
    rules
        .rules()
        .iter()
        .enumerate()
        .any(|(number, rule)| rule.role() == Role::Beta && rules.is_enabled(number))
}

impl Calculus {
    /// The normal form of `term` under `rules`, which come from this calculus, with exact counts.
    pub fn normalize(
        &self,
        store: &mut Store,
        term: Term,
        rules: &RuleSet,
        strategy: Strategy,
    ) -> Result<Reduction, Stop> {
        if self.definition.variables == Variables::Hinted
            && strategy == Strategy::Outermost
            && fires_beta(rules)
        {
            return evaluate::<u64>(store, rules, term);
        }
        rules.normalize(store, term, strategy)
    }

    /// The normal form that `outermost` reaches, by the quickest route: the `fast` strategy.
    pub fn evaluate(&self, store: &mut Store, term: Term, rules: &RuleSet) -> Result<Term, Stop> {
        if self.definition.route != Route::Evaluate {
            return Ok(rules.normalize(store, term, Strategy::Outermost)?.term());
        }
        if !fires_beta(rules) {
            return self.substitution_normal_form(store, term);
        }
        let normal = self.beta_normal_form(store, term)?;
        let embedded = (self.definition.embed)(store, normal);
        store.check().map(|()| embedded)
    }

    /// The [denotation](Calculus::denotation) of what [`Calculus::evaluate`] gives, if there is a
    /// way to it that skips that term.
    #[doc(hidden)]
    pub fn evaluate_denotation(
        &self,
        store: &mut Store,
        term: Term,
        rules: &RuleSet,
    ) -> Option<Result<Term, Stop>> {
        (self.definition.route != Route::Rewrite && fires_beta(rules))
            .then(|| self.beta_normal_form(store, term))
    }

    fn beta_normal_form(&self, store: &mut Store, mut term: Term) -> Result<Term, Stop> {
        if self.definition.variables != Variables::Hinted {
            let without_substitutions = self.substitution_normal_form(store, term)?;
            let pure = self.denotation(store, without_substitutions);
            store.check()?;
            term = pure
                .expect("in these calculi a term with no substitution redex has no substitution");
        }
        Ok(evaluate::<()>(store, Calculus::lambda().rules(), term)?.term())
    }

    /// `innermost` is the quicker, unless it works on arguments that `outermost` throws away.
    pub(crate) fn substitution_normal_form(
        &self,
        store: &mut Store,
        term: Term,
    ) -> Result<Term, Stop> {
        let rules = self.substitution_rules();
        let mut eager = Normalization::new(rules, term, Strategy::Innermost);
        if eager.advance(store, 1 << 16)? {
            return Ok(eager.into_reduction().term());
        }
        Ok(rules.normalize(store, term, Strategy::Outermost)?.term())
    }
}
