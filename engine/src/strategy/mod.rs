//! Strategies, and the loop that runs one to a normal form within the limits.

mod innermost;
mod redexes;
mod rule_set;
mod side_search;
mod stepper;

mod outermost;
mod run;
mod watch;

pub use rule_set::RuleSet;
pub(crate) use run::Run;
pub use side_search::SideSearch;
pub use stepper::Stepper;
pub(crate) use watch::WatchTable;

use crate::store::Layout;
use crate::store::{Collector, Generations, Stop, Store};
use crate::store::{Cost, Memo};
use crate::term::{Count, Tally, Term};
use run::Report;

/// Which redex to contract.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// The first in pre-order.
    Outermost,
    /// The first in post-order.
    Innermost,
    /// Uniform over all pairs of position and rule. The two numbers fix the run.
    Random {
        /// The user's seed.
        seed: u64,
        /// Tells apart the runs made with one seed.
        stream: u64,
    },
}

/// A normal form, and how it was reached.
#[derive(Clone, Debug)]
pub struct Reduction {
    term: Term,
    tally: Option<Tally>,
}

impl Reduction {
    /// The result of an evaluator, with its tally if it kept one.
    #[doc(hidden)]
    pub fn new(term: Term, tally: Option<Tally>) -> Self {
        Reduction { term, tally }
    }

    /// The normal form.
    pub fn term(&self) -> Term {
        self.term
    }

    /// The rule counts, unless the route took no steps.
    pub fn tally(&self) -> Option<&Tally> {
        self.tally.as_ref()
    }

    /// Like [`Reduction::tally`], without a copy.
    pub fn into_tally(self) -> Option<Tally> {
        self.tally
    }
}

impl RuleSet {
    /// Reduces `term` to its normal form, within the limits given to [`Store::begin`].
    pub fn normalize(
        &self,
        store: &mut Store,
        term: Term,
        strategy: Strategy,
    ) -> Result<Reduction, Stop> {
        let mut normalization = Normalization::new(self, term, strategy);
        while !normalization.advance(store, u64::MAX)? {}
        Ok(normalization.into_reduction())
    }

    /// Like [`RuleSet::normalize`], with turns for `side`. `None` if that ended the reduction.
    #[doc(hidden)]
    pub fn normalize_beside(
        &self,
        store: &mut Store,
        term: Term,
        strategy: Strategy,
        side: &mut dyn SideSearch,
    ) -> Result<Option<Reduction>, Stop> {
        let mut normalization = Normalization::new(self, term, strategy);
        let is_normal = normalization.advance_beside(store, u64::MAX, side)?;
        Ok(is_normal.then(|| normalization.into_reduction()))
    }
}

/// A reduction that can be run a slice at a time.
pub struct Normalization<'a> {
    rules: &'a RuleSet,
    strategy: Strategy,
    stepper: Option<Stepper>,
    term: Term,
    tally: Tally,
}

impl<'a> Normalization<'a> {
    /// A reduction of `term` that has taken no step.
    pub fn new(rules: &'a RuleSet, term: Term, strategy: Strategy) -> Self {
        let stepper = matches!(strategy, Strategy::Random { .. }).then(|| Stepper::new(strategy));
        let tally = Tally(vec![Count::ZERO; rules.rules().len()]);
        Normalization {
            rules,
            strategy,
            stepper,
            term,
            tally,
        }
    }

    /// The term reached, and the steps taken.
    pub fn into_reduction(self) -> Reduction {
        Reduction::new(self.term, Some(self.tally))
    }

    /// Does about `work` units of work, and says whether the normal form was reached.
    pub fn advance(&mut self, store: &mut Store, work: u64) -> Result<bool, Stop> {
        self.advance_beside(store, work, &mut ())
    }

    fn advance_beside(
        &mut self,
        store: &mut Store,
        work: u64,
        side: &mut dyn SideSearch,
    ) -> Result<bool, Stop> {
        store.check()?;
        let collector = Collector::new(store);
        let work_limit = store.work().saturating_add(work);
        if self.stepper.is_some() {
            return self.step(store, collector, work_limit, side);
        }
        let mut memo = Memo::take(store, self.rules.key());
        let outcome = self.run(store, &mut memo, collector, work_limit, side);
        memo.restore(store);
        outcome
    }

    /// One more than the steps that the limit still allows.
    fn steps_left(&self, store: &Store) -> Result<u64, Stop> {
        let Some(limit) = store.limits().steps() else {
            return Ok(u64::MAX);
        };
        let taken = self.tally.steps().to_u64().filter(|&taken| taken <= limit);
        taken.map(|taken| limit - taken + 1).ok_or(Stop::Steps)
    }

    fn run(
        &mut self,
        store: &mut Store,
        memo: &mut Memo,
        collector: Collector,
        work_limit: u64,
        side: &mut dyn SideSearch,
    ) -> Result<bool, Stop> {
        let layout = Layout::new(self.tally.0.len());
        let mut steps_left = self.steps_left(store)?;
        let mut generations = Generations::new(collector);
        loop {
            let mut report = Report::default();
            let collector = generations.outermost();
            let run = Run::new(
                (store, memo, &mut report),
                self.rules,
                collector,
                steps_left,
                work_limit,
                side,
            );
            self.term = self.rules.system.reduce(run, self.strategy, self.term);
            // After a halt inside a rule, the steps that follow are not steps of this term.
            store.check()?;
            memo.ledger.add_to(layout, report.cost, &mut self.tally);
            steps_left = self.steps_left(store)?;
            if store.flags(self.term) & memo.normal_flag != 0 {
                return Ok(true);
            }
            if store.work() >= work_limit || report.is_ended_by_side {
                return Ok(false);
            }
            self.collect(store, memo, &mut generations, report.out_of_memory);
            let stuck = report.cost == Cost::ZERO;
            let crowded = store.spare_bytes() < memo.bytes() + store.memory_limit() / 4;
            if report.out_of_memory && (stuck || crowded) {
                store.halt(Stop::Memory);
                return Err(Stop::Memory);
            }
        }
    }

    fn collect(
        &mut self,
        store: &mut Store,
        memo: &mut Memo,
        generations: &mut Generations,
        urgent: bool,
    ) {
        if urgent {
            memo.forget_long();
        }
        let collector = generations.choose(store, memo.bytes(), urgent);
        let mut survivors = store.mark(&collector, &[self.term]);
        memo.mark_results(&mut survivors);
        store.mark_descendants(&mut survivors);
        store.compact(&mut survivors);
        memo.relocate(Layout::new(self.tally.0.len()), &survivors);
        self.term = survivors.moved(self.term);
        generations.note(store, collector, memo.bytes());
    }

    /// Takes the steps one at a time, for a strategy that no memo can follow.
    fn step(
        &mut self,
        store: &mut Store,
        mut collector: Collector,
        work_limit: u64,
        side: &mut dyn SideSearch,
    ) -> Result<bool, Stop> {
        let mut steps_left = self.steps_left(store)?;
        while store.work() < work_limit && !side.ends_the_reduction(store) {
            let Some(stepper) = &mut self.stepper else {
                break;
            };
            let Some((redex, reduct)) = stepper.step(self.rules, store, self.term)? else {
                return Ok(true);
            };
            self.tally.0[redex.rule()] += &1.into();
            self.term = reduct;
            steps_left -= 1;
            if steps_left == 0 {
                return Err(Stop::Steps);
            }
            collector.collect_if_due(store, std::slice::from_mut(&mut self.term));
        }
        Ok(false)
    }
}
