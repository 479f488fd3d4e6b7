//! The laws that every step of a hunt is checked against.

use super::Stress;
use crate::calculus::Confluence;
use crate::kernel::indices::has_metavariable;
use ahash::AHashMap;
use ateb_engine::{Store, Term, Watcher};
use num_bigint::BigUint;

/// Values multiply, so they can outgrow memory. Past this, a step goes unchecked.
const MAX_BITS: u64 = 1 << 14;

/// Past so many values, only those of terms with more than `COSTLY_NODES` nodes are kept.
const MAX_VALUES: usize = 1 << 16;
const COSTLY_NODES: u32 = 1 << 10;

pub(super) struct Inspector<'a> {
    stress: Stress<'a>,
    weighs_beta: bool,
    /// Whether the term has a metavariable. The calculi are confluent only on the others.
    is_open: bool,
    values: AHashMap<(Term, usize), Option<BigUint>>,
}

impl<'a> Inspector<'a> {
    pub(super) fn new(stress: Stress<'a>) -> Self {
        Inspector {
            stress,
            weighs_beta: false,
            is_open: false,
            values: AHashMap::new(),
        }
    }

    pub(super) fn for_term(self, store: &mut Store, term: Term) -> Self {
        Inspector {
            is_open: has_metavariable(store, term),
            ..self
        }
    }

    /// Only the steps outside the subsystem count towards a length.
    pub(super) fn weighing_beta(self) -> Self {
        Inspector {
            weighs_beta: true,
            ..self
        }
    }

    fn value(&mut self, store: &mut Store, term: Term, component: usize) -> Option<BigUint> {
        if let Some(known) = self.values.get(&(term, component)) {
            return known.clone();
        }
        let node = store.node(term);
        let is_huge_index = node.symbol().arity() == 0
            && !node.symbol().is_named()
            && u64::from(node.slot::<u32>(0)) > MAX_BITS;
        let below = store
            .deeper(|store| {
                node.children()
                    .map(|child| self.value(store, child, component))
                    .collect::<Option<Vec<_>>>()
            })
            .ok()?;
        let interpret = self.stress.calculus.definition.measure[component];
        let value = below
            .filter(|_| !is_huge_index)
            .map(|below| interpret(node, &below))
            .filter(|value| value.bits() <= MAX_BITS);
        if self.values.len() > MAX_VALUES {
            self.values
                .retain(|&(known, _), _| store.capped_size(known) > COSTLY_NODES);
        }
        self.values.insert((term, component), value.clone());
        value
    }
}

impl Watcher for Inspector<'_> {
    fn weight(&self, rule: usize) -> u64 {
        (!self.weighs_beta || self.stress.is_beta(rule)).into()
    }

    fn expects_confluence(&self) -> bool {
        match self.stress.calculus.definition.confluence {
            _ if self.is_open => false,
            Confluence::Whole => true,
            Confluence::Subsystem => !self.stress.has_beta(),
            Confluence::Unknown => false,
        }
    }

    fn approves(&mut self, store: &mut Store, term: Term, rule: usize, reduct: Term) -> bool {
        let components = if self.stress.is_beta(rule) {
            0
        } else {
            self.stress.calculus.definition.measure.len()
        };
        for component in 0..components {
            match [term, reduct].map(|term| self.value(store, term, component)) {
                [Some(before), Some(after)] if before == after => {}
                [Some(before), Some(after)] => return after < before,
                _ => return true,
            }
        }
        components == 0
    }
}
