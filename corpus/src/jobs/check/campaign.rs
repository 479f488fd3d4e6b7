//! Checks a property on terms of its own making, in parallel and within a budget.

use crate::batch::Batch;
use ateb_calculi::Property;
use ateb_calculi::internal::{Cases, Checker, Finding};
use ateb_calculi::{Calculus, Refusal, Verdict};
use ateb_engine::{Store, Term};
use std::time::{Duration, Instant};

/// No one case may hold up the rest for longer.
const CASE_TIME: Duration = Duration::from_secs(1);
/// How many reducts of a random term are tried too.
const REDUCTS: usize = 3;

/// A search for a counterexample: all small terms first, then random typed ones.
pub struct Campaign<'a> {
    /// The threads and the memory.
    pub batch: &'a Batch,
    /// The calculus of the terms.
    pub calculus: &'a Calculus,
    /// The terms.
    pub cases: &'a Cases,
    /// Fixes the random terms.
    pub seed: u64,
    /// How many random terms to try, at most.
    pub random_terms: u64,
}

/// What a campaign found, and how far it came.
#[derive(Default)]
pub struct Coverage {
    /// The cases together.
    pub finding: Finding,
    /// Every term of up to so many nodes was tried.
    pub nodes: usize,
    /// How many terms were tried.
    pub terms: u64,
}

impl Campaign<'_> {
    /// Stops at the first counterexample. The small terms get at most half of `time`.
    pub fn run(&self, checker: &Checker, property: Property, time: Option<Duration>) -> Coverage {
        let started = Instant::now();
        let mut coverage = Coverage::default();
        let until = |share: f64| time.and_then(|time| started.checked_add(time.mul_f64(share)));
        let try_term = |store: &mut Store, term: Result<Option<Term>, Refusal>, reducts, number| {
            let Some(term) = term? else {
                return Ok(Finding::default());
            };
            // Only a typable term is sure to have a normal form.
            if property == Property::Meaning && !self.calculus.is_typable(store, term)? {
                return Ok(Finding::default());
            }
            Ok::<_, Refusal>(checker.check(store, term, reducts, number))
        };
        let check =
            |store: &mut Store, term, reducts, number| match try_term(store, term, reducts, number)
            {
                Ok(finding) => finding,
                Err(Refusal::Stopped(_)) => Finding::skipped(),
                Err(_) => Finding::default(),
            };
        self.phase(
            &mut coverage,
            self.cases.small_count(),
            until(0.5),
            |store, number| {
                let term = self.cases.small(store, number);
                check(store, term, 0, number)
            },
        );
        coverage.nodes = self.cases.size_covered(coverage.terms);
        self.phase(
            &mut coverage,
            self.random_terms,
            until(1.0),
            |store, number| {
                let term = self.cases.random(store, self.seed, number).map(Some);
                check(store, term, REDUCTS, number)
            },
        );
        coverage
    }

    fn phase(
        &self,
        coverage: &mut Coverage,
        terms: u64,
        deadline: Option<Instant>,
        case: impl Fn(&mut Store, u64) -> Finding + Sync,
    ) {
        if coverage.finding.verdict() == Verdict::Refuted {
            return;
        }
        let limits = self.batch.limits().with_time(Some(CASE_TIME));
        let batch = self.batch.clone().with_limits(limits);
        let _ended_early = batch.over_numbers(terms, case, |finding| {
            coverage.finding.merge(finding);
            coverage.terms += 1;
            let is_late = deadline.is_some_and(|deadline| Instant::now() > deadline);
            if is_late || coverage.finding.verdict() == Verdict::Refuted {
                Err(())
            } else {
                Ok(())
            }
        });
    }
}
