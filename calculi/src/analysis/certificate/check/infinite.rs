//! Checks a set of terms of which each rewrites, in one step or more, to a term that contains another.

use super::{Checked, locate, refusal, require, rule_named};
use crate::analysis::certificate::infinite::{
    Infinite, Passage, Pattern, functions, is_member_variable, member,
};
use crate::calculus::Calculus;
use crate::kernel::symbols::Var;
use crate::syntax::first_order::signature::arguments;
use ahash::{AHashMap, AHashSet};
use ateb_engine::{Redex, RuleSet, Store, Symbol, Term};

/// The subterm that `passage` leads to from `term`.
pub(crate) fn follow(
    rules: &RuleSet,
    store: &mut Store,
    mut term: Term,
    passage: &Passage,
) -> Checked<Term> {
    for step in &passage.derivation {
        let (slots, _) = locate(store, term, &step.path)?;
        let reduct = rules.apply(
            store,
            term,
            &Redex::new(rule_named(rules, &step.rule)?, slots).in_way(step.way),
        );
        store.tick()?;
        term = reduct.ok_or_else(|| {
            refusal(format!(
                "the rule {} does not fit at {:?}",
                step.rule, step.path
            ))
        })?;
    }
    Ok(locate(store, term, &passage.path)?.1)
}

pub(crate) fn check(
    calculus: &Calculus,
    rules: &RuleSet,
    store: &mut Store,
    start: Term,
    proof: &Infinite,
) -> Checked {
    match proof {
        Infinite::Loop(passage) => {
            require(!passage.derivation.is_empty(), "the loop has no step")?;
            let again = follow(rules, store, start, passage)?;
            let comes_back = if calculus.is_rule_file() {
                is_instance(store, start, again)
            } else {
                calculus.canonical(store, start) == calculus.canonical(store, again)
            };
            require(comes_back, "the term does not come back")
        }
        Infinite::Grammar {
            productions,
            function,
            split,
            cases,
        } => {
            require(
                calculus.is_first_order(),
                "a grammar is for first-order rules",
            )?;
            require(cases.len() == productions.len(), "a production has no case")?;
            // Without an argument to split, a grammar with no productions would need no case.
            let (_, arity) = find_function(calculus, function)?;
            require(*split < arity, "the function has no such argument")?;
            let mut set = Set::new(calculus, store, productions, function)?;
            require(
                set.has_arguments_of(store, start)?,
                "the term is not in the set",
            )?;
            for (production, case) in productions.iter().zip(cases) {
                require(!case.derivation.is_empty(), "a case has no step")?;
                let general = most_general(calculus, store, function, *split, production)?;
                let next = follow(rules, store, general, case)?;
                require(set.has_arguments_of(store, next)?, "a case leaves the set")?;
            }
            Ok(())
        }
    }
}

fn is_instance(store: &Store, pattern: Term, term: Term) -> bool {
    let mut values = AHashMap::new();
    let mut seen = AHashSet::new();
    let mut pending = vec![(pattern, term)];
    while let Some((pattern, term)) = pending.pop() {
        let wanted = store.node(pattern);
        let given = store.node(term);
        if wanted.symbol() == Var.symbol() {
            if *values.entry(pattern).or_insert(term) != term {
                return false;
            }
        } else if wanted.symbol() != given.symbol() {
            return false;
        } else if seen.insert((pattern, term)) {
            pending.extend(wanted.children().zip(given.children()));
        }
    }
    true
}

fn find_function(calculus: &Calculus, name: &str) -> Checked<(Symbol, usize)> {
    let found = functions(calculus)
        .into_iter()
        .find(|&(own, ..)| own == name);
    found
        .map(|(_, symbol, arity)| (symbol, arity))
        .ok_or_else(|| refusal(format!("there is no function `{name}`")))
}

/// `function` over `production` and other members, with a variable of its own for each member.
pub(crate) fn most_general(
    calculus: &Calculus,
    store: &mut Store,
    function: &str,
    split: usize,
    production: &Pattern,
) -> Checked<Term> {
    let mut parts = vec![Pattern::Member; find_function(calculus, function)?.1];
    *parts
        .get_mut(split)
        .ok_or_else(|| refusal("the function has no such argument"))? = production.clone();
    let mut count = 0;
    Pattern::Apply(function.into(), parts).to_term(calculus, store, &mut |store| {
        count += 1;
        member(store, count)
    })
}

/// The set S.
pub(crate) struct Set {
    productions: Vec<Term>,
    function: Symbol,
    known: AHashMap<Term, bool>,
}

impl Set {
    pub(crate) fn new(
        calculus: &Calculus,
        store: &mut Store,
        productions: &[Pattern],
        function: &str,
    ) -> Checked<Self> {
        require(
            !productions.contains(&Pattern::Member),
            "a production is S itself",
        )?;
        let term =
            |pattern: &Pattern| pattern.to_term(calculus, store, &mut |store| member(store, 0));
        let productions = productions.iter().map(term).collect::<Checked<_>>()?;
        Ok(Set {
            productions,
            function: find_function(calculus, function)?.0,
            known: AHashMap::new(),
        })
    }

    fn has_arguments_of(&mut self, store: &mut Store, term: Term) -> Checked<bool> {
        let mut has_all = store.node(term).symbol() == self.function;
        for argument in arguments(store, term) {
            has_all = has_all && self.has(store, argument)?;
        }
        Ok(has_all)
    }

    fn has(&mut self, store: &mut Store, term: Term) -> Checked<bool> {
        if let Some(&known) = self.known.get(&term) {
            return Ok(known);
        }
        let is_member = is_member_variable(store, term)
            || store
                .deeper(|store| self.production_of(store, term))??
                .is_some();
        self.known.insert(term, is_member);
        Ok(is_member)
    }

    /// The number of a production that gives `term`.
    pub(crate) fn production_of(
        &mut self,
        store: &mut Store,
        term: Term,
    ) -> Checked<Option<usize>> {
        for number in 0..self.productions.len() {
            if self.gives(store, self.productions[number], term)? {
                return Ok(Some(number));
            }
        }
        Ok(None)
    }

    fn gives(&mut self, store: &mut Store, pattern: Term, term: Term) -> Checked<bool> {
        if is_member_variable(store, pattern) {
            return self.has(store, term);
        }
        let wanted = store.node(pattern);
        let given = store.node(term);
        if wanted.symbol().arity() == 0 || wanted.symbol() != given.symbol() {
            return Ok(pattern == term);
        }
        for (pattern, term) in wanted.children().zip(given.children()) {
            if !self.gives(store, pattern, term)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
