//! The search for long and endless reductions.

mod record;
mod survey;

pub use record::{Loop, StressRecord};

use super::{Job, RuleChoice, options};
use crate::batch::Batch;
use crate::input::{Entry, Failure};
use ateb_calculi::internal::{self, Effort};
use ateb_calculi::{Calculus, Refusal};
use ateb_engine::{RuleSet, Store};
use survey::Survey;

/// The longest walk, unless the limit on steps says otherwise.
const DEFAULT_STEPS: u64 = 100_000;
/// How many walks are taken where no limit on time ends them.
const UNTIMED_WALKS: u64 = 10_000;

options! {
    /// Searches for long or endless reductions: of each term of a corpus, or in a [hunt](Stress::hunt).
    ///
    /// ```
    /// use ateb_corpus::{Corpus, jobs::{Job, Stress}};
    ///
    /// let terms = Corpus::new().with_text("terms", "-- calculus: sigma\n(\\\\1)[id]");
    /// let record = &Stress::new().collect(terms)[0];
    /// assert!(record.terminates());
    /// assert_eq!(record.steps().unwrap().to_u64(), Some(6));
    /// ```
    Stress {
        /// The rules under test. The default is the substitution subsystem, where there is one.
        with_rules(rules: Option<RuleChoice> = None);
        /// Fixes every random choice.
        with_seed(seed: u64 = 0);
        /// In a hunt, the most nodes. The default is ten more than can be searched exhaustively.
        with_size(size: Option<u32> = None);
        /// In a hunt, as in [`Space::with_bound`](ateb_calculi::Space::with_bound).
        with_bound(bound: Option<u32> = None);
    }
}

/// The worst terms that a hunt found.
#[derive(Clone, Debug)]
pub struct Hunt {
    champions: Vec<StressRecord>,
    pub(crate) calculus: Calculus,
    /// Whether only the steps outside the subsystem count.
    pub(crate) counts_beta: bool,
}

impl Hunt {
    /// The worst term of each size, from the smallest up.
    pub fn champions(&self) -> &[StressRecord] {
        &self.champions
    }
}

impl Stress {
    fn choice(&self, calculus: &Calculus) -> RuleChoice {
        match &self.rules {
            Some(choice) => choice.clone(),
            None if calculus.is_pure_lambda() => RuleChoice::default(),
            None => RuleChoice::substitution(),
        }
    }

    fn rules_of(&self, calculus: &Calculus) -> Result<RuleSet, Refusal> {
        Ok(self.choice(calculus).rules_of(calculus)?.into_owned())
    }

    /// Hunts for the worst term of each size. The limit on time is for the whole hunt.
    pub fn hunt(&self, batch: &Batch, calculus: &Calculus) -> Result<Hunt, Refusal> {
        self.hunt_watched(batch, calculus, &|_| {})
    }

    /// Like [`Stress::hunt`], telling `watch` each size that it comes to.
    pub fn hunt_watched(
        &self,
        batch: &Batch,
        calculus: &Calculus,
        watch: &(dyn Fn(u32) + Sync),
    ) -> Result<Hunt, Refusal> {
        let time = batch.limits().time();
        if time.is_none() && self.size.is_none() {
            return Err(Refusal::Undefined(
                "a hunt with no limit on time needs a size to end".into(),
            ));
        }
        let rules = &self.rules_of(calculus)?;
        let stress = internal::Stress { calculus, rules };
        let survey = Survey {
            batch,
            stress,
            size: self.size,
            bound: self.bound,
            seed: self.seed,
            time,
            watch,
        };
        let mut champions = Vec::new();
        for champion in survey.run()?.into_vec() {
            let mut record = StressRecord::new(
                stress,
                self.choice(calculus).name(),
                &mut Store::new(),
                champion.find,
            )?;
            record.subject.index = champions.len() as u64 + 1;
            record.exact = Some(champion.is_exact);
            champions.push(record);
        }
        Ok(Hunt {
            champions,
            calculus: calculus.clone(),
            counts_beta: stress.has_beta(),
        })
    }

    fn stress(&self, store: &mut Store, entry: &Entry) -> Result<StressRecord, Failure> {
        let calculus = entry.calculus();
        let term = entry.read(store)?.term();
        let rules = &entry.answer(self.rules_of(calculus))?;
        let limits = store.limits();
        let effort = Effort {
            seed: self.seed ^ entry.index() << 32,
            terms: u64::MAX,
            walks: if limits.time().is_some() {
                u64::MAX
            } else {
                UNTIMED_WALKS
            },
            // One step more shows that the limit is exceeded.
            steps: limits
                .steps()
                .map_or(DEFAULT_STEPS, |steps| steps.saturating_add(1)),
        };
        let stress = internal::Stress { calculus, rules };
        let find = stress.hunt(store, term, effort)?;
        Ok(StressRecord::new(
            stress,
            self.choice(calculus).name(),
            store,
            find,
        )?)
    }
}

impl Job for Stress {
    type Record = StressRecord;

    fn answer(&self, store: &mut Store, entry: &Entry) -> StressRecord {
        StressRecord::of(entry, self.stress(store, entry))
    }

    fn validate(&self, calculus: &Calculus) -> Result<(), Refusal> {
        self.rules_of(calculus).map(drop)
    }
}
