//! Tests of the technique's properties.

mod campaign;
mod record;

pub use record::{CheckRecord, Counterexample};

use super::{RuleChoice, options};
use crate::batch::Batch;
use crate::input::{Corpus, Entry, Failure};
use crate::results::getters;
use ateb_calculi::internal::{Cases, Checker, Finding};
use ateb_calculi::{Calculus, Notation, Property, Refusal};
use ateb_engine::{Role, Store};
use campaign::Campaign;
use std::time::{Duration, Instant};

/// How many reducts of a given term are tried too.
const REDUCTS: usize = 50;
/// The default budgets of a search: on a given term, and on one of many that the check makes.
const GIVEN_BUDGET: usize = 20_000;
const OWN_BUDGET: usize = 1000;
const DEFAULT_TIME: Duration = Duration::from_secs(5);

options! {
    /// Tests the properties that the paper claims, and shrinks a counterexample.
    ///
    /// ```
    /// use ateb_calculi::{Calculus, Property, Verdict};
    /// use ateb_corpus::{Batch, jobs::Check};
    ///
    /// let printed = Calculus::named("upsilon").unwrap().as_printed();
    /// let job = Check::new().with_properties(vec![Property::Initialisation]).with_size(Some(4));
    /// let checked = job.search(&Batch::new(), &printed)?;
    /// assert_eq!(*checked.records()[0].verdict(), Verdict::Refuted);
    /// # Ok::<(), ateb_calculi::Refusal>(())
    /// ```
    Check {
        /// What to test. With none, all are.
        with_properties(properties: Vec<Property> = Vec::new());
        /// Tries only the steps of these rules.
        with_rules(rules: RuleChoice = RuleChoice::default());
        /// A search tries all terms of up to so many nodes. By default they are about 30,000 terms.
        with_size(size: Option<u32> = None);
        /// A search tries so many random terms.
        with_count(count: Option<u64> = None);
        /// The time for a whole search; zero for no limit. The default is 5 seconds, unless a size
        /// or a count is given.
        with_time(time: Option<Duration> = None);
        /// Fixes every random choice.
        with_seed(seed: u64 = 0);
        /// Gives up looking for a reduct after so many terms.
        with_max_terms(max_terms: Option<usize> = None);
        /// Writes counterexamples in `notation`.
        with_notation(notation: Notation = Notation::Ascii);
    }
}

getters! {
    /// The result of a check.
    Checked {
        /// One record for each property.
        records: Vec CheckRecord,
        /// Why some of the given terms could not be tried.
        failures: Vec Failure,
    }
}

/// One lemma of a property. Simulation has one for B and one for the other rules.
struct Lemma {
    property: Property,
    checker: Checker,
    finding: Finding,
    /// Every term of up to so many nodes was tried.
    covered: Option<u64>,
}

impl Check {
    /// Tries the terms of `corpus`, read in `calculus`, and some of their reducts.
    pub fn run(
        &self,
        batch: &Batch,
        calculus: &Calculus,
        corpus: Corpus,
    ) -> Result<Checked, Refusal> {
        let mut lemmas = self.lemmas(calculus, GIVEN_BUDGET)?;
        let checkers: Vec<Checker> = lemmas.iter().map(|lemma| lemma.checker.clone()).collect();
        let work = |store: &mut Store, entry: &Entry| -> Result<Vec<Finding>, Failure> {
            let term = entry.read_in(calculus, store)?.term();
            entry.answer(calculus.refuse_metavariables(store, term, "the paper's technique"))?;
            let check = |checker: &Checker| {
                checker.check(&mut store.with_fresh_clock(), term, REDUCTS, self.seed)
            };
            Ok(checkers.iter().map(check).collect())
        };
        let mut failures = Vec::new();
        batch.run(corpus, work, |findings| match findings {
            Ok(findings) => {
                for (lemma, finding) in lemmas.iter_mut().zip(findings) {
                    lemma.finding.merge(finding);
                }
            }
            Err(failure) => failures.push(failure),
        });
        Ok(Checked {
            records: self.records(calculus, &lemmas),
            failures,
        })
    }

    /// Tries all small terms of `calculus`, and then random typed ones.
    pub fn search(&self, batch: &Batch, calculus: &Calculus) -> Result<Checked, Refusal> {
        let mut lemmas = self.lemmas(calculus, OWN_BUDGET)?;
        if !lemmas.is_empty() {
            self.run_campaigns(batch, calculus, &mut lemmas)?;
        }
        Ok(Checked {
            records: self.records(calculus, &lemmas),
            failures: Vec::new(),
        })
    }

    fn run_campaigns(
        &self,
        batch: &Batch,
        calculus: &Calculus,
        lemmas: &mut [Lemma],
    ) -> Result<(), Refusal> {
        let cases = &Cases::new(calculus, &mut batch.store(), self.size)?;
        let is_counted = self.size.is_some() || self.count.is_some();
        let time = self.time.unwrap_or(if is_counted {
            Duration::ZERO
        } else {
            DEFAULT_TIME
        });
        let random_terms = self.count.unwrap_or(if time.is_zero() && is_counted {
            0
        } else {
            u64::MAX
        });
        let campaign = Campaign {
            batch,
            calculus,
            cases,
            seed: self.seed,
            random_terms,
        };
        let started = Instant::now();
        let count = lemmas.len();
        for (at, lemma) in lemmas.iter_mut().enumerate() {
            let share = time.saturating_sub(started.elapsed()) / (count - at) as u32;
            let coverage = campaign.run(
                &lemma.checker,
                lemma.property,
                (!time.is_zero()).then_some(share),
            );
            lemma.finding = coverage.finding;
            lemma.covered = Some(coverage.nodes as u64);
        }
        Ok(())
    }

    fn chosen(&self) -> impl Iterator<Item = Property> {
        let is_chosen =
            |property: &Property| self.properties.is_empty() || self.properties.contains(property);
        Property::ALL.iter().copied().filter(is_chosen)
    }

    fn lemmas(&self, calculus: &Calculus, budget: usize) -> Result<Vec<Lemma>, Refusal> {
        let rules = self.rules.rules_of(calculus)?.with_rules_on_request();
        let mut lemmas = Vec::new();
        for property in self.chosen() {
            let Ok(checker) = Checker::new(calculus, property) else {
                continue;
            };
            let checker = checker
                .with_budget(self.max_terms.unwrap_or(budget))
                .with_notation(self.notation);
            let parts = if property == Property::Simulation && !self.rules.is_substitution_only() {
                vec![
                    rules.with_roles(&[Role::Beta]),
                    rules.with_roles(&[Role::Subst]),
                ]
            } else {
                vec![rules.clone()]
            };
            for steps in parts {
                let checker = checker.clone().with_steps(steps);
                lemmas.push(Lemma {
                    property,
                    checker,
                    finding: Finding::default(),
                    covered: None,
                });
            }
        }
        Ok(lemmas)
    }

    fn records(&self, calculus: &Calculus, lemmas: &[Lemma]) -> Vec<CheckRecord> {
        let record = |property| {
            let own = || lemmas.iter().filter(|lemma| lemma.property == property);
            let findings: Vec<&Finding> = own().map(|lemma| &lemma.finding).collect();
            let mut record = CheckRecord::new(calculus, property, &findings);
            record.exhaustive_size = own().filter_map(|lemma| lemma.covered).min();
            record.exhaustive_bound = record
                .exhaustive_size
                .map(|_| Cases::bound(calculus).into());
            record.reason = match Checker::new(calculus, property) {
                Err(refusal) => Some(refusal.to_string()),
                Ok(_) if record.cases == 0 => Some("no term given meets its premise".into()),
                Ok(_) => None,
            };
            record
        };
        self.chosen().map(record).collect()
    }
}
