//! The hunt for a pure term that is strongly normalising for β, and has an infinite reduction in a calculus.

use super::{Case, Refutation, embedded};
use crate::analysis::certificate::properties::Flaw;
use crate::analysis::certificate::{Certificate, Claim};
use crate::analysis::generate::{Enumerator, Space};
use crate::analysis::stress::{Ending, Stress};
use crate::calculus::{Calculus, SizeModel};
use crate::kernel::Refusal;
use crate::kernel::beta::BETA;
use ateb_engine::{Extent, Longest, Store, Term};

/// Terms that break PSN in λσ, in λσ⇑ and in λsₑ.
pub const KNOWN_COUNTEREXAMPLES: [&str; 3] = [
    r"\(\(\1) ((\1) 1)) ((\1) 1)",
    r"\(\(\2) 1) ((\2) 1)",
    r"(\(\2) 1) ((\\2) (\1) (\1))",
];

const MAX_NODES: u32 = 20;
/// A search of all reductions looks at so many terms.
const GRAPH_TERMS: u64 = 300;
/// A known term gets each of these efforts in turn, and any other the first.
const EFFORTS: [usize; 2] = [100, 1500];
/// A term with fewer redexes gets only the search of its graph. All known counterexamples have so many.
const MANY_REDEXES: f64 = 3.0;

/// The closed pure terms, numbered by their nodes.
pub struct PreservationHunt<'a> {
    lambda: &'a Calculus,
    calculus: &'a Calculus,
    by_size: Vec<Enumerator>,
}

impl<'a> PreservationHunt<'a> {
    /// A hunt in `calculus`. `lambda` is pure λ.
    pub fn new(
        calculus: &'a Calculus,
        lambda: &'a Calculus,
        store: &mut Store,
    ) -> Result<Self, Refusal> {
        let space = |size| {
            Space::new(lambda, size)
                .with_closed(true)
                .with_model(SizeModel::Var1)
        };
        let by_size = (0..=MAX_NODES)
            .map(|size| space(size).enumerator(store))
            .collect::<Result<_, _>>()?;
        Ok(PreservationHunt {
            lambda,
            calculus,
            by_size,
        })
    }

    /// The nodes of the term numbered `number`, and its rank among those. `None` after the last.
    pub fn place(&self, mut number: u64) -> Option<(usize, u64)> {
        for (size, terms) in self.by_size.iter().enumerate() {
            match number.checked_sub(terms.count()) {
                Some(later) => number = later,
                None => return Some((size, number)),
            }
        }
        None
    }

    /// Tries one of the [`KNOWN_COUNTEREXAMPLES`].
    pub fn known_case(&self, store: &mut Store, number: usize) -> Result<Case, Refusal> {
        let pure = self
            .lambda
            .parse_without_hints(store, KNOWN_COUNTEREXAMPLES[number]);
        let pure = pure.map_err(|error| Refusal::Undefined(error.to_string()))?;
        self.try_term(store, pure, &EFFORTS)
    }

    /// Tries the term numbered `number`.
    pub fn case(&self, store: &mut Store, number: u64) -> Result<Case, Refusal> {
        let Some(pure) = self
            .place(number)
            .map(|(size, rank)| self.by_size[size].term(store, rank))
            .transpose()?
            .flatten()
        else {
            return Ok(Case::Skipped);
        };
        let redexes = BETA.redex_count(store, pure);
        let is_strongly_normalising = |store: &mut Store| {
            matches!(
                Longest::new(&BETA, &|_, term| term).of(store, pure, &mut (), GRAPH_TERMS),
                Extent::Finite(_)
            )
        };
        if redexes == 0.0 || !is_strongly_normalising(store) {
            return Ok(Case::Skipped);
        }
        self.try_term(
            store,
            pure,
            &EFFORTS[..usize::from(redexes >= MANY_REDEXES)],
        )
    }

    fn try_term(
        &self,
        store: &mut Store,
        pure: Term,
        mut efforts: &[usize],
    ) -> Result<Case, Refusal> {
        let (calculus, rules) = (self.calculus, self.calculus.rules());
        let term = embedded(calculus, store, pure)?;
        let key = |store: &mut Store, term| calculus.canonical(store, term);
        match Longest::new(rules, &key).of(store, term, &mut (), GRAPH_TERMS) {
            Extent::Finite(_) => return Ok(Case::Passed),
            Extent::Endless(_) => efforts = &EFFORTS,
            _ => store.check()?,
        }
        for &effort in efforts {
            let Some(find) = (Stress { calculus, rules }).diverging(store, term, effort)? else {
                continue;
            };
            if let Ending::Diverges(certificate, _) = find.ending
                && let Claim::InfiniteReduction { term, start, proof } = certificate.claim
            {
                let claim = Claim::Counterexample {
                    term,
                    flaw: Flaw::NotPreserved { start, proof },
                };
                let command = (&["stress", "--rules", "all"][..], vec![find.term]);
                return Ok(Case::Failed(Box::new(Refutation {
                    certificate: Certificate::new(calculus, rules, claim)?,
                    command,
                    suspects: Vec::new(),
                })));
            }
        }
        Ok(Case::Passed)
    }
}
