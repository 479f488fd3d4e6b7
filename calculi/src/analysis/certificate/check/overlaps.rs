//! The critical pairs of rules in [exact form](Exact), and their normal forms. A variable is a `Member`.

use super::Checked;
use crate::analysis::certificate::infinite::{is_member_variable, member};
use crate::calculus::exact::{Exact, ExactRule};
use crate::calculus::problem::Tree;
use crate::kernel::edit::{places, replace};
use crate::syntax::first_order::signature::{apply, symbol};
use ahash::{AHashMap, AHashSet};
use ateb_engine::{Stop, Store, Term};

/// Two steps from one term that get in each other's way.
pub(crate) struct CriticalPair {
    /// The rule at the root and the one inside. The variables of the second are numbered after those of the first.
    pub(crate) rules: [usize; 2],
    pub(crate) peak: Term,
    pub(crate) reducts: [Term; 2],
}

fn term_of(store: &mut Store, tree: &Tree, first_variable: usize) -> Term {
    match tree {
        Tree::Variable(number) => member(store, first_variable + number),
        Tree::Apply(function, parts) => {
            let parts: Vec<Term> = parts
                .iter()
                .map(|part| term_of(store, part, first_variable))
                .collect();
            apply(store, symbol(*function, parts.len()), &parts)
        }
    }
}

/// Values for variables, which may hold further variables that have values.
#[derive(Default)]
struct Unifier {
    values: AHashMap<Term, Term>,
    instances: AHashMap<Term, Term>,
}

impl Unifier {
    fn of(store: &Store, a: Term, b: Term) -> Option<Unifier> {
        let mut unifier = Unifier::default();
        let mut seen = AHashSet::new();
        let mut pending = vec![[a, b]];
        while let Some(pair) = pending.pop() {
            let [a, b] = pair.map(|term| unifier.resolved(term));
            if a == b || !seen.insert([a, b]) {
                continue;
            }
            let [variable, value] = if is_member_variable(store, b) {
                [b, a]
            } else {
                [a, b]
            };
            if is_member_variable(store, variable) && !unifier.occurs(store, variable, value) {
                unifier.values.insert(variable, value);
            } else if !is_member_variable(store, variable)
                && store.node(a).symbol() == store.node(b).symbol()
            {
                pending.extend(
                    store
                        .node(a)
                        .children()
                        .zip(store.node(b).children())
                        .map(<[Term; 2]>::from),
                );
            } else {
                return None;
            }
        }
        Some(unifier)
    }

    fn resolved(&self, mut term: Term) -> Term {
        while let Some(&value) = self.values.get(&term) {
            term = value;
        }
        term
    }

    fn occurs(&self, store: &Store, variable: Term, term: Term) -> bool {
        let mut seen = AHashSet::new();
        let mut pending = vec![term];
        while let Some(part) = pending.pop().map(|part| self.resolved(part)) {
            if seen.insert(part) {
                pending.extend(store.node(part).children());
            }
        }
        seen.contains(&variable)
    }

    fn instance(&mut self, store: &mut Store, term: Term) -> Term {
        let term = self.resolved(term);
        if let Some(&known) = self.instances.get(&term) {
            return known;
        }
        let instance =
            store.deeper(|store| store.map(term, |store, part| self.instance(store, part)));
        *self
            .instances
            .entry(term)
            .or_insert(instance.unwrap_or(term))
    }

    /// Whether the conditions of two rules ask for things of the same two values that cannot all hold.
    fn contradicts(&mut self, store: &mut Store, rules: [(&ExactRule, usize); 2]) -> bool {
        let mut possible = AHashMap::new();
        for (rule, first_variable) in rules {
            for condition in &rule.conditions {
                let mut sides = condition.sides.each_ref().map(|side| {
                    let side = term_of(store, side, first_variable);
                    self.instance(store, side)
                });
                let mut admits = condition.admits;
                if sides[0] > sides[1] {
                    sides.reverse();
                    admits.reverse();
                }
                let may_differ = sides[0] != sides[1];
                let so_far = possible
                    .entry(sides)
                    .or_insert([may_differ, true, may_differ]);
                *so_far = [0, 1, 2].map(|way| so_far[way] && admits[way]);
            }
        }
        possible.values().any(|ways| *ways == [false; 3])
    }
}

/// All the critical pairs, but for some whose conditions contradict each other.
pub(crate) fn critical_pairs(store: &mut Store, exact: &Exact) -> Checked<Vec<CriticalPair>> {
    let mut pairs = Vec::new();
    for (outer_number, outer) in exact.rules.iter().enumerate() {
        let [peak, outer_right] =
            [&outer.rule.left, &outer.rule.right].map(|side| term_of(store, side, 0));
        let mut overlaps = places(store, peak);
        overlaps.retain(|&(_, part)| !is_member_variable(store, part));
        let offset = outer.rule.variables.len();
        for (inner_number, inner) in exact.rules.iter().enumerate() {
            let [left, right] =
                [&inner.rule.left, &inner.rule.right].map(|side| term_of(store, side, offset));
            // An overlap at the root is met from both sides.
            for (slots, part) in overlaps
                .iter()
                .filter(|(slots, _)| !slots.is_empty() || outer_number < inner_number)
            {
                store.tick()?;
                let Some(mut unifier) = Unifier::of(store, *part, left) else {
                    continue;
                };
                if !unifier.contradicts(store, [(outer, 0), (inner, offset)]) {
                    let inner_right = replace(store, peak, slots, right);
                    let reducts =
                        [outer_right, inner_right].map(|reduct| unifier.instance(store, reduct));
                    pairs.push(CriticalPair {
                        rules: [outer_number, inner_number],
                        peak: unifier.instance(store, peak),
                        reducts,
                    });
                }
            }
        }
    }
    store.check()?;
    Ok(pairs)
}

/// Rewrites innermost, by the rules that have no condition.
pub(crate) struct Normaliser {
    rules: Vec<[Term; 2]>,
    known: AHashMap<Term, Term>,
    pub(crate) steps_left: u64,
}

/// The values of the variables of `pattern` that make it `term`.
fn matching(store: &Store, pattern: Term, term: Term) -> Option<AHashMap<Term, Term>> {
    let mut values = AHashMap::new();
    let mut pending = vec![(pattern, term)];
    while let Some((pattern, term)) = pending.pop() {
        let fits = match is_member_variable(store, pattern) {
            true => *values.entry(pattern).or_insert(term) == term,
            false => store.node(pattern).symbol() == store.node(term).symbol(),
        };
        if !fits {
            return None;
        }
        pending.extend(
            store
                .node(pattern)
                .children()
                .zip(store.node(term).children()),
        );
    }
    Some(values)
}

fn substituted(store: &mut Store, side: Term, values: &AHashMap<Term, Term>) -> Term {
    match values.get(&side) {
        Some(&value) => value,
        None => store.map(side, |store, part| substituted(store, part, values)),
    }
}

impl Normaliser {
    pub(crate) fn new(store: &mut Store, exact: &Exact) -> Self {
        let unconditional = exact.rules.iter().filter(|own| own.conditions.is_empty());
        let rules = unconditional
            .map(|own| [&own.rule.left, &own.rule.right].map(|side| term_of(store, side, 0)));
        Normaliser {
            rules: rules.collect(),
            known: AHashMap::new(),
            steps_left: u64::MAX,
        }
    }

    pub(crate) fn normal_form(&mut self, store: &mut Store, term: Term) -> Result<Term, Stop> {
        if let Some(&known) = self.known.get(&term) {
            return Ok(known);
        }
        let mut node = store.node(term);
        for (slot, child) in node.children().enumerate() {
            node = node.with(slot, store.deeper(|store| self.normal_form(store, child))??);
        }
        let mut normal = store.intern(node);
        if let Some((right, values)) = self
            .rules
            .iter()
            .find_map(|&[left, right]| Some((right, matching(store, left, normal)?)))
        {
            self.steps_left = self.steps_left.checked_sub(1).ok_or(Stop::Steps)?;
            let reduct = substituted(store, right, &values);
            normal = store.deeper(|store| self.normal_form(store, reduct))??;
        }
        store.tick()?;
        self.known.insert(term, normal);
        Ok(normal)
    }
}
