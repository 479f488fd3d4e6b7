//! A rule at a place.

use super::Position;
use crate::store::Store;
use crate::term::Term;

/// A rule, and the place in a term where it fits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Redex {
    rule: usize,
    place: Position,
    way: u32,
}

impl Redex {
    /// `rule` at the node reached by following `slots`, each 0 or 1, from the root.
    pub fn new(rule: usize, slots: Vec<u8>) -> Self {
        let place = Position::new(slots);
        Redex {
            rule,
            place,
            way: 0,
        }
    }

    /// The same place, where the rule matches in its `way`th way, from 0. Only a rule with a context has several.
    pub fn in_way(self, way: u32) -> Self {
        Redex { way, ..self }
    }

    /// Which match of the rule it is. See [`Redex::in_way`].
    pub fn way(&self) -> u32 {
        self.way
    }

    /// The same match, at the place that `slots` lead to.
    pub fn moved_to(&self, slots: Vec<u8>) -> Self {
        Redex::new(self.rule, slots).in_way(self.way)
    }

    /// `rule` at `position` in `term`, if there is such a position. See [`Redex::position`].
    pub fn at(store: &Store, term: Term, rule: usize, position: &[usize]) -> Option<Self> {
        let place = Position::of_path(store, term, position)?;
        Some(Redex {
            rule,
            place,
            way: 0,
        })
    }

    /// The rule's number.
    pub fn rule(&self) -> usize {
        self.rule
    }

    /// The slots that lead from the root to the redex.
    pub fn slots(&self) -> &[u8] {
        self.place.slots()
    }

    /// The position as users write it: children are numbered from 1, and hidden nodes do not count.
    pub fn position(&self, store: &Store, term: Term) -> Vec<usize> {
        self.place.path(store, term)
    }

    /// The subterm of `term` at this place.
    pub fn subterm(&self, store: &Store, term: Term) -> Option<Term> {
        self.place.subterm(store, term)
    }
}
