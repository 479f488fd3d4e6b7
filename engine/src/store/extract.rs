//! A store of its own for one term.

use super::{Limits, Stop, Store};
use crate::term::Term;
use ahash::AHashMap;

impl Store {
    /// A new store under `limits`, with the same names and the same interrupt, and `term` in it.
    pub fn extract(&self, term: Term, limits: Limits) -> Result<(Store, Term), Stop> {
        let mut other = Store::new();
        other.names = self.names.clone();
        other.meter.interrupts = self.meter.interrupts.clone();
        other.begin(limits);
        let copy = self.copy_into(&mut other, term, &mut AHashMap::new())?;
        Ok((other, copy))
    }

    fn copy_into(
        &self,
        other: &mut Store,
        term: Term,
        copies: &mut AHashMap<Term, Term>,
    ) -> Result<Term, Stop> {
        if let Some(&copy) = copies.get(&term) {
            return Ok(copy);
        }
        let mut node = self.node(term);
        for (slot, child) in self.node(term).children().enumerate() {
            let child = other.deeper(|other| self.copy_into(other, child, copies))??;
            node = node.with(slot, child);
        }
        let copy = other.intern(node);
        copies.insert(term, copy);
        Ok(copy)
    }
}
