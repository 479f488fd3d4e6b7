//! A reduction that a user steers, and can take back.

use super::Method;
use crate::input::Failure;
use crate::results::{Derivation, Rendering, Step};
use ateb_calculi::{Calculus, Refusal};
use ateb_engine::{Redex, Reservation, RuleSet, Stepper, Stop, Store, Term};
use std::ops::Range;

/// A term, and the steps that led to it. Each call has the time limit to itself.
pub struct Stepwise {
    calculus: Calculus,
    store: Store,
    term: Term,
    /// Each step taken, with the term before it.
    history: Vec<(Term, Redex)>,
}

impl Stepwise {
    /// At `term`, which is in `store`.
    pub fn new(calculus: Calculus, store: Store, term: Term) -> Self {
        Stepwise {
            calculus,
            store,
            term,
            history: Vec::new(),
        }
    }

    /// At the end of `derivation`.
    pub fn after(
        derivation: &Derivation,
        given: Option<&Calculus>,
        mut store: Store,
    ) -> Result<Self, Failure> {
        let (calculus, term) = derivation.start(given, &mut store)?;
        let rules = calculus.rules().with_rules_on_request();
        let mut at = Stepwise::new(calculus, store, term);
        while let Some((redex, reduct)) =
            derivation.step(&rules, &mut at.store, at.term, at.history.len())?
        {
            at.history.push((at.term, redex));
            at.term = reduct;
        }
        Ok(at)
    }

    /// The calculus.
    pub fn calculus(&self) -> &Calculus {
        &self.calculus
    }

    /// How many steps were taken.
    pub fn length(&self) -> usize {
        self.history.len()
    }

    /// The first `limit` redexes, each also as a step.
    pub fn redexes(&mut self, rules: &RuleSet, limit: usize) -> Result<Vec<(Redex, Step)>, Stop> {
        let store = &mut *self.store.with_fresh_clock();
        let redexes = rules.redexes(store, self.term, limit);
        store.check()?;
        let with_step = |redex| {
            let step = Step::new(rules, store, self.term, &redex);
            (redex, step)
        };
        Ok(redexes.into_iter().map(with_step).collect())
    }

    /// The term, unless it is too large, and the bytes of it that are `redex`.
    pub fn text(
        &mut self,
        rendering: Rendering,
        redex: Option<&Redex>,
    ) -> Option<(String, Option<Range<usize>>)> {
        let store = &mut *self.store.with_fresh_clock();
        if redex.is_some() {
            return rendering.render_around(&self.calculus, store, self.term, redex);
        }
        let (text, _) = rendering
            .render(&self.calculus, store, self.term, &[])
            .ok()?;
        Some((text?, None))
    }

    /// Contracts `redex`.
    pub fn fire(&mut self, rules: &RuleSet, redex: Redex) -> Result<(), Refusal> {
        let store = &mut *self.store.with_fresh_clock();
        let reduct = rules.apply(store, self.term, &redex);
        store.check()?;
        let reduct = reduct.ok_or_else(|| Refusal::Undefined("that is no redex".into()))?;
        self.history.push((self.term, redex));
        self.term = reduct;
        Ok(())
    }

    /// Takes up to `steps` steps by `method`. Those taken before a limit stay.
    pub fn run(&mut self, rules: &RuleSet, method: Method, steps: usize) -> Result<(), Refusal> {
        let store = &mut *self.store.with_fresh_clock();
        method.check(&self.calculus, rules)?;
        let mut stepper = Stepper::new(method.stepwise(self.history.len() as u64 + 1)?);
        let bytes_of = |redex: &Redex| size_of::<(Term, Redex)>() + redex.slots().len();
        let mut bytes = self.history.iter().map(|(_, redex)| bytes_of(redex)).sum();
        let mut held = Reservation::default();
        for _ in 0..steps {
            let Some((redex, reduct)) = stepper.step(rules, store, self.term)? else {
                break;
            };
            bytes += bytes_of(&redex);
            self.history.push((self.term, redex));
            self.term = reduct;
            held.set(store, bytes);
            store.poll()?;
        }
        Ok(())
    }

    /// Takes back up to `steps` steps.
    pub fn undo(&mut self, steps: usize) {
        let kept = self.history.len().saturating_sub(steps);
        if let Some((term, _)) = self.history.drain(kept..).next() {
            self.term = term;
        }
    }

    /// The steps so far.
    pub fn derivation(&mut self) -> Result<Derivation, Stop> {
        let store = &mut *self.store.with_fresh_clock();
        let start = self.history.first().map_or(self.term, |(term, _)| *term);
        let mut derivation = Derivation::new(&self.calculus, store, start)?;
        for (term, redex) in &self.history {
            derivation.push(Step::new(self.calculus.rules(), store, *term, redex));
        }
        Ok(derivation)
    }
}
