//! The paper's technique: the expansion Ateb, the relation ⋖, and simulation.

mod cases;
#[cfg(test)]
mod planted;
mod property;
mod relation;
mod search;
mod simulation;
mod walk;

pub use cases::Cases;
pub use property::{Checker, Counterexample, Finding, Property, Verdict};
pub(crate) use relation::Order;
pub use relation::{Difference, Relation};
pub use simulation::{Simulation, Square};
pub(crate) use walk::Walk;

use crate::definition::Edition;
use crate::{Calculus, Refusal};
use ateb_engine::{Store, Term};

/// What the paper does for a calculus.
#[derive(Clone, Copy)]
pub(crate) enum Technique {
    /// Nothing, for this reason.
    Absent(&'static str),
    /// There is no substitution to expand.
    Pure,
    Proof(Proof),
}

#[derive(Clone, Copy)]
pub(crate) struct Proof {
    pub(crate) ateb: fn(&mut Store, Term, Edition) -> Term,
    /// Reduces u, which is Ateb(t) but for its indices, towards t as the paper's proof does.
    pub(crate) initialise: fn(&mut Walk, &mut Store, Term, Term) -> Term,
    /// None in a direct proof, which reaches t itself.
    pub(crate) order: Option<Order>,
}

impl Calculus {
    pub(crate) fn proof(&self) -> Result<Proof, Refusal> {
        let missing =
            |reason| Refusal::Undefined(format!("{} has no Ateb: {reason}", self.title()));
        match self.definition.technique {
            Technique::Absent(reason) => Err(missing(reason)),
            Technique::Pure => Err(missing("it has no substitutions; choose a calculus with -c")),
            Technique::Proof(proof) => Ok(proof),
        }
    }

    /// Ateb: `term` with its substitutions expanded into redexes.
    pub fn expand(&self, store: &mut Store, term: Term) -> Result<Term, Refusal> {
        if let Technique::Pure = self.definition.technique {
            return Ok(term);
        }
        let expanded = (self.proof()?.ateb)(store, term, self.edition);
        Ok(store.check().map(|()| expanded)?)
    }
}
