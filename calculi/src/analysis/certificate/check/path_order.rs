//! Checks a weighted path order, by its definition.

use super::{Checked, refusal, require};
use crate::analysis::certificate::termination::{PathOrder, Standing, Weight};
use crate::calculus::problem::{Problem, Rule, Tree};
use ahash::AHashMap;
use ateb_engine::Store;
use std::collections::{BTreeMap, BTreeSet};

/// A larger maximum is refused.
const MAX_SUMS: usize = 2000;

/// A constant, and how often each variable is added to it.
pub(crate) type Sum = (u64, BTreeMap<usize, u64>);

/// Why one term is greater than another.
#[derive(Clone, Copy)]
pub(crate) enum Reason {
    Weight,
    Argument,
    Precedence,
    Lexicographic,
}

pub(crate) struct Order<'a> {
    problem: &'a Problem,
    proof: &'a PathOrder,
    /// By the addresses of two subterms of a rule.
    known: AHashMap<(*const Tree, *const Tree), Option<Reason>>,
}

pub(super) fn check(
    store: &mut Store,
    problem: &Problem,
    proof: &PathOrder,
    rules: &[&Rule],
) -> Checked {
    let mut order = Order::new(problem, proof);
    for rule in rules {
        let reason = order.greater(store, &rule.left, &rule.right)?;
        require(
            reason.is_some(),
            &format!("the order does not orient the rule {}", rule.name),
        )?;
    }
    Ok(())
}

/// Whether the maximum `left` always exceeds the maximum `right` by `margin`.
fn exceeds(left: &BTreeSet<Sum>, right: &BTreeSet<Sum>, margin: u64) -> bool {
    right.iter().all(|(b, ys)| {
        left.iter().any(|(a, xs)| {
            *a >= b + margin
                && ys
                    .iter()
                    .all(|(variable, count)| xs.get(variable) >= Some(count))
        })
    })
}

impl<'a> Order<'a> {
    pub(crate) fn new(problem: &'a Problem, proof: &'a PathOrder) -> Self {
        Order {
            problem,
            proof,
            known: AHashMap::new(),
        }
    }

    fn standing(&self, function: usize) -> Checked<&'a Standing> {
        let name = &self.problem.functions[function].0;
        self.proof
            .get(name)
            .ok_or_else(|| refusal(format!("`{name}` has no weight")))
    }

    /// The weight of `tree`, as a maximum of sums.
    pub(crate) fn weight(&self, store: &mut Store, tree: &Tree) -> Checked<BTreeSet<Sum>> {
        store.tick()?;
        let (function, parts) = match tree {
            Tree::Variable(number) => return Ok([(0, [(*number, 1)].into())].into()),
            Tree::Apply(function, parts) => (*function, parts),
        };
        let mut sums = BTreeSet::new();
        match &self.standing(function)?.weight {
            Weight::Max(constants) => {
                require(
                    constants.len() == parts.len() && !parts.is_empty(),
                    "a maximum needs a constant for each argument",
                )?;
                for (part, &constant) in parts.iter().zip(constants) {
                    let raised = |(own, variables): Sum| (own + u64::from(constant), variables);
                    sums.extend(self.weight(store, part)?.into_iter().map(raised));
                }
            }
            Weight::Sum(constant) => {
                sums.insert((u64::from(*constant), BTreeMap::new()));
                for part in parts {
                    let next = self.weight(store, part)?;
                    require(
                        sums.len() * next.len() <= MAX_SUMS,
                        "a weight is too large to expand",
                    )?;
                    sums = sums
                        .iter()
                        .flat_map(|left| next.iter().map(move |right| add(left, right)))
                        .collect();
                }
            }
        }
        Ok(sums)
    }

    pub(crate) fn greater(
        &mut self,
        store: &mut Store,
        s: &Tree,
        t: &Tree,
    ) -> Checked<Option<Reason>> {
        let key = (std::ptr::from_ref(s), std::ptr::from_ref(t));
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let reason = store.deeper(|store| self.compare(store, s, t))??;
        self.known.insert(key, reason);
        Ok(reason)
    }

    fn compare(&mut self, store: &mut Store, s: &Tree, t: &Tree) -> Checked<Option<Reason>> {
        let Tree::Apply(f, own) = s else {
            return Ok(None);
        };
        let left = self.weight(store, s)?;
        let right = self.weight(store, t)?;
        if exceeds(&left, &right, 1) {
            return Ok(Some(Reason::Weight));
        }
        if !exceeds(&left, &right, 0) {
            return Ok(None);
        }
        for argument in own {
            if argument == t || self.greater(store, argument, t)?.is_some() {
                return Ok(Some(Reason::Argument));
            }
        }
        let Tree::Apply(g, others) = t else {
            return Ok(None);
        };
        for argument in others {
            if self.greater(store, s, argument)?.is_none() {
                return Ok(None);
            }
        }
        let f = self.standing(*f)?;
        let g = self.standing(*g)?;
        if f.precedence != g.precedence {
            return Ok((f.precedence > g.precedence).then_some(Reason::Precedence));
        }
        let decreases = match in_order(own, f)
            .into_iter()
            .zip(in_order(others, g))
            .find(|(a, b)| a != b)
        {
            Some((a, b)) => self.greater(store, a, b)?.is_some(),
            None => own.len() > others.len(),
        };
        Ok(decreases.then_some(Reason::Lexicographic))
    }
}

fn add((a, xs): &Sum, (b, ys): &Sum) -> Sum {
    let mut variables = xs.clone();
    for (&variable, count) in ys {
        *variables.entry(variable).or_default() += count;
    }
    (a + b, variables)
}

fn in_order<'t>(arguments: &'t [Tree], standing: &Standing) -> Vec<&'t Tree> {
    if standing.from_right {
        arguments.iter().rev().collect()
    } else {
        arguments.iter().collect()
    }
}
