//! Initialisation, and keeping u ⋖ t while t is reduced.

use super::Verdict;
use super::relation::Relater;
use super::search::Search;
use crate::calculus::{Calculus, Edition};
use crate::calculus::{Proof, ProofSteps};
use crate::kernel::Refusal;
use ateb_engine::{Redex, Role, Stop, Store, Term};

/// A reduction of u that answers a step of t, or the want of one.
#[derive(Clone, Debug)]
pub struct Square {
    pub(super) verdict: Verdict,
    pub(super) term: Term,
    pub(super) steps: Vec<Redex>,
    pub(super) searched: usize,
}

impl Square {
    fn closed(term: Term, steps: Vec<Redex>) -> Self {
        Square {
            verdict: Verdict::Holds,
            term,
            steps,
            searched: 0,
        }
    }

    /// Whether it closes. It is refuted only if every reduct of u was tried.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Where u ends.
    pub fn term(&self) -> Term {
        self.term
    }

    /// The steps of u.
    pub fn steps(&self) -> &[Redex] {
        &self.steps
    }

    /// How many terms a search went through; 0 where the proof's own construction served.
    pub fn searched(&self) -> usize {
        self.searched
    }
}

/// The lemmas of initialisation and simulation in one calculus.
#[derive(Clone, Copy)]
pub struct Simulation<'a> {
    calculus: &'a Calculus,
    proof: Proof,
    budget: usize,
    wants_alignment: bool,
}

/// A search near the redex gives up after so many terms.
const NEARBY: usize = 32;

impl<'a> Simulation<'a> {
    /// Searches give up after 20,000 terms.
    pub fn new(calculus: &'a Calculus) -> Result<Self, Refusal> {
        Ok(Simulation {
            calculus,
            proof: calculus.proof()?,
            budget: 20_000,
            wants_alignment: false,
        })
    }

    /// Searches give up after `terms` terms.
    pub fn with_budget(self, terms: usize) -> Self {
        Simulation {
            budget: terms.min(u32::MAX as usize),
            ..self
        }
    }

    /// The lemmas in full: repaired, they also keep pairs aligned, which takes a walk over both.
    pub(super) fn in_full(self) -> Self {
        Simulation {
            wants_alignment: self.calculus.edition == Edition::Repaired,
            ..self
        }
    }

    /// Whether Ateb(t) reduces to t itself, so that nothing needs simulating.
    pub fn is_direct(&self) -> bool {
        self.proof.order.is_none()
    }

    fn relater(&self) -> Option<Relater<'a>> {
        self.proof.order.map(|order| Relater {
            calculus: self.calculus,
            order,
        })
    }

    fn search(&self) -> Search<'a> {
        Search {
            calculus: self.calculus,
            rules: self.calculus.rules(),
            within: &[],
            budget: self.budget,
        }
    }

    pub(super) fn is_related(&self, store: &mut Store, u: Term, t: Term) -> Result<bool, Stop> {
        let Some(relater) = self.relater() else {
            let is_equal =
                u == t || self.calculus.canonical(store, u) == self.calculus.canonical(store, t);
            return store.check().map(|()| is_equal);
        };
        Ok(relater.holds(store, u, t)?
            && (!self.wants_alignment || (relater.order.is_aligned)(store, u, t)?))
    }

    /// A reduction from Ateb(`t`) to `t` in a direct proof, and to some u ⋖ `t` otherwise.
    pub fn initialise(&self, store: &mut Store, t: Term) -> Result<Square, Refusal> {
        let is_repaired = self.calculus.edition == Edition::Repaired;
        let freely = self
            .proof
            .order
            .is_none_or(|order| order.initialises_freely && is_repaired);
        let rules = self.calculus.rules().with_roles(if freely {
            &[Role::Beta, Role::Subst]
        } else {
            &[Role::Beta]
        });
        let expanded = self.calculus.expand(store, t)?;
        let mut walk = ProofSteps::new(self.proof, &rules);
        let u = walk.follow(store, expanded, t);
        let goal = |store: &mut Store, u| self.is_related(store, u, t);
        if goal(store, u)? {
            return Ok(Square::closed(u, walk.steps));
        }
        if goal(store, expanded)? {
            return Ok(Square::closed(expanded, Vec::new()));
        }
        let search = Search {
            rules: &rules,
            ..self.search()
        };
        let onward = Search {
            budget: self.budget / 8,
            ..search
        }
        .run(store, u, goal)?;
        if onward.verdict == Verdict::Holds {
            return Ok(Square {
                steps: [walk.steps, onward.steps].concat(),
                ..onward
            });
        }
        Ok(search.run(store, expanded, goal)?)
    }

    /// For `u` ⋖ `t`, and `t` reduced at `redex` to `reduct`: a reduction from `u` to some u′ ⋖ `reduct`,
    /// of at least one step if the rule is B.
    pub fn answer(
        &self,
        store: &mut Store,
        u: Term,
        t: Term,
        (redex, reduct): (&Redex, Term),
    ) -> Result<Square, Stop> {
        let rules = self.calculus.rules();
        let goal = |store: &mut Store, u| self.is_related(store, u, reduct);
        let slots = self.relater().map_or_else(
            || redex.slots().into(),
            |relater| relater.align(store, u, t, redex.slots()),
        );
        let same = Redex::new(redex.rule(), slots.clone());
        if let Some(stepped) = rules.apply(store, u, &same)
            && (self.is_direct() || goal(store, stepped)?)
        {
            return Ok(Square::closed(stepped, vec![same]));
        }
        if rules.rules()[redex.rule()].role() != Role::Beta && goal(store, u)? {
            return Ok(Square::closed(u, Vec::new()));
        }
        // With fewer lifts than t, u may need another rule there.
        for other in (0..rules.rules().len()).map(|rule| Redex::new(rule, slots.clone())) {
            if let Some(stepped) = rules.apply(store, u, &other)
                && goal(store, stepped)?
            {
                return Ok(Square::closed(stepped, vec![other]));
            }
        }
        for depth in (1..=slots.len()).rev().take(3) {
            let nearby = Search {
                within: &slots[..depth],
                budget: NEARBY,
                ..self.search()
            }
            .run(store, u, goal)?;
            if nearby.verdict == Verdict::Holds {
                return Ok(nearby);
            }
        }
        self.search().run(store, u, goal)
    }
}
