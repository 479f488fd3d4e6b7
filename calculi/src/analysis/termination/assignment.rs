//! Backtracking over a few templates for each symbol, with each rule tried on sample numbers as soon
//! as its symbols have theirs. The samples only prune: the checker has the last word.

use crate::calculus::problem::{Problem, Rule, Tree};
use ateb_engine::{Stop, Store};

/// A large value that no constant of a template rivals.
const LARGE: u128 = 97;
/// Only so many variables of a rule get a sample in which they alone are large.
const MAX_SINGLED_OUT: usize = 8;

pub(super) trait Template: Clone {
    /// Saturating.
    fn apply(&self, arguments: &mut dyn Iterator<Item = u128>) -> u128;
}

/// How the two sides of a rule compare on all samples.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Comparison {
    MayIncrease,
    NeverIncreases,
    Decreases,
}

pub(super) struct Assignment<'a, T> {
    pub(super) problem: &'a Problem,
    pub(super) chosen: Vec<Option<T>>,
    least: u128,
    /// Each symbol in turn, with the rules that it completes.
    plan: Vec<(usize, Vec<&'a Rule>)>,
    /// The rules that are complete so far, with their comparisons.
    pub(super) complete: Vec<(&'a Rule, Comparison)>,
    pub(super) budget: u64,
}

/// What a search asks of the templates.
pub(super) trait Goal<T> {
    type Proof;

    fn templates(&self, arity: usize) -> Vec<T>;

    /// Whether to go on, after the rules from the place `first_new` on have become complete.
    fn is_promising(&mut self, _: &mut Store, _: &mut Assignment<T>, _first_new: usize) -> bool {
        true
    }

    fn accept(&mut self, store: &mut Store, assignment: &mut Assignment<T>) -> Option<Self::Proof>;
}

fn symbols(tree: &Tree, found: &mut Vec<usize>) {
    if let Tree::Apply(function, arguments) = tree {
        if !found.contains(function) {
            found.push(*function);
        }
        arguments
            .iter()
            .for_each(|argument| symbols(argument, found));
    }
}

impl<'a, T: Template> Assignment<'a, T> {
    /// The rule that lacks the fewest symbols is completed first, so that a bad choice shows early.
    pub(super) fn new(
        store: &mut Store,
        problem: &'a Problem,
        rules: &[&'a Rule],
        least: u32,
        budget: u64,
    ) -> Result<Self, Stop> {
        let lacking = |rule: &&'a Rule| {
            let mut found = Vec::new();
            symbols(&rule.left, &mut found);
            symbols(&rule.right, &mut found);
            (*rule, found)
        };
        let mut waiting: Vec<(&Rule, Vec<usize>)> = rules.iter().map(lacking).collect();
        let mut plan = Vec::new();
        while let Some(next) = waiting
            .iter()
            .min_by_key(|(_, lacking)| lacking.len())
            .map(|(_, lacking)| lacking[0])
        {
            waiting
                .iter_mut()
                .for_each(|(_, lacking)| lacking.retain(|&function| function != next));
            let completed = waiting
                .extract_if(.., |(_, lacking)| lacking.is_empty())
                .map(|(rule, _)| rule);
            plan.push((next, completed.collect()));
            store.poll()?;
        }
        Ok(Assignment {
            problem,
            chosen: vec![None; problem.functions.len()],
            least: least.into(),
            plan,
            complete: Vec::new(),
            budget,
        })
    }

    fn value(&self, tree: &Tree, sample: &impl Fn(usize) -> u128) -> u128 {
        match tree {
            Tree::Variable(number) => sample(*number),
            Tree::Apply(function, arguments) => {
                let mut values = arguments
                    .iter()
                    .map(|argument| self.value(argument, sample));
                self.chosen[*function]
                    .as_ref()
                    .map_or(0, |template| template.apply(&mut values))
            }
        }
    }

    /// Of two terms over the first `variables` variables.
    pub(super) fn compare(&self, left: &Tree, right: &Tree, variables: usize) -> Comparison {
        let mut result = Comparison::Decreases;
        let singled_out = variables.min(MAX_SINGLED_OUT);
        for round in 0..singled_out + 2 {
            let sample = |number: usize| match round.checked_sub(2) {
                None => self.least + round as u128 * (LARGE + number as u128),
                Some(large) => self.least + u128::from(number == large) * LARGE,
            };
            let [before, after] = [left, right].map(|side| self.value(side, &sample));
            if before < after {
                return Comparison::MayIncrease;
            }
            if before == after && before != u128::MAX {
                result = Comparison::NeverIncreases;
            }
        }
        result
    }

    /// The first proof that `goal` accepts. The budget is 0 afterwards unless all choices were tried.
    pub(super) fn search<G: Goal<T>>(
        &mut self,
        store: &mut Store,
        goal: &mut G,
        level: usize,
    ) -> Result<Option<G::Proof>, Stop> {
        let Some((function, rules)) = self.plan.get(level).cloned() else {
            return Ok(goal.accept(store, self));
        };
        let first_new = self.complete.len();
        for template in goal.templates(self.problem.functions[function].1) {
            if self.budget == 0 {
                break;
            }
            self.budget = self.budget.saturating_sub(1 + rules.len() as u64 / 4);
            self.chosen[function] = Some(template);
            self.complete.truncate(first_new);
            let never_increases = rules.iter().all(|&rule| {
                let comparison = self.compare(&rule.left, &rule.right, rule.variables.len());
                self.complete.push((rule, comparison));
                comparison != Comparison::MayIncrease
            });
            store.tick()?;
            if never_increases
                && goal.is_promising(store, self, first_new)
                && let Some(proof) = store.deeper(|store| self.search(store, goal, level + 1))??
            {
                return Ok(Some(proof));
            }
        }
        Ok(None)
    }
}
