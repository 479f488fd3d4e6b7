//! The two deterministic strategies on loose nodes. Where little is shared, hash-consing and the store's
//! memo cost more than the steps do.

mod cached;
mod innermost;
mod outermost;
mod sweep;

use super::control::Control;
use super::watch::Watch;
use super::{RuleSet, Strategy};
use crate::rules::Rules;
use crate::store::{SmallTally, Store};
use crate::term::Term;
use cached::Ending;
use innermost::Innermost;
use outermost::Outermost;

/// Units of work between two looks at the limits.
const POLL_INTERVAL: u64 = 1024;

/// A stretch of a reduction by [plain](RuleSet::is_plain) rules.
pub(crate) struct Stretch<'a> {
    control: Control<'a>,
    /// How often each rule has fired.
    counts: &'a mut [u64],
    fuel: u64,
    /// The work that is allowed after the fuel is gone.
    reserve: u64,
}

impl<'a> Stretch<'a> {
    /// At most about `work` steps.
    pub(crate) fn new(
        store: &'a mut Store,
        set: &'a RuleSet,
        counts: &'a mut [u64],
        normal: u16,
        work: u64,
    ) -> Self {
        let fuel = work.clamp(1, POLL_INTERVAL);
        Stretch {
            control: Control::new(store, set, normal),
            counts,
            fuel,
            reserve: work.saturating_sub(fuel),
        }
    }

    /// The term reached, and whether it is known to be normal.
    pub(crate) fn reduce<R: Rules>(
        mut self,
        rules: &R,
        strategy: Strategy,
        term: Term,
    ) -> (Term, bool) {
        if let Some(first) = self.control.store.scratch_start()
            && self.control.set.is_cached_in_scratch(strategy)
        {
            let ending;
            (ending, self) = cached::reduce(self, rules, first, term);
            match ending {
                Ending::Normal(normal) => return (normal, true),
                Ending::OutOfWork => return (term, false),
                Ending::Unfit => {}
            }
        }
        if strategy == Strategy::Innermost {
            let mut innermost = Innermost {
                stretch: self,
                rules,
            };
            let reached = innermost.reduce(term);
            return (reached, !innermost.stretch.control.is_suspended());
        }
        let mut outermost = Outermost {
            stretch: self,
            rules,
        };
        let reached = outermost.advance(term, Watch::NOTHING);
        (reached, !outermost.stretch.control.is_suspended())
    }

    #[inline(always)]
    fn burn(&mut self) {
        self.fuel -= 1;
        if self.fuel == 0 {
            self.refuel();
        }
    }

    #[cold]
    #[inline(never)]
    fn refuel(&mut self) {
        if self.reserve == 0 || self.control.store.poll().is_err() {
            self.control.suspend();
        }
        self.fuel = self.reserve.clamp(1, POLL_INTERVAL);
        self.reserve = self.reserve.saturating_sub(self.fuel);
    }

    /// Counts a step of `rule`, if it is in force.
    #[inline(always)]
    fn takes(&mut self, rule: usize) -> bool {
        if !self.control.is_enabled(rule) {
            return false;
        }
        self.counts[rule] += 1;
        self.burn();
        true
    }
}

impl RuleSet {
    fn is_cached_in_scratch(&self, strategy: Strategy) -> bool {
        strategy == Strategy::Innermost
            && !self.is_interpreted
            && self.rules().len() <= SmallTally::RULES
    }

    /// The work that a term written in so many `bytes` gets in a scratch arena, before it starts again
    /// with the store's memo. `None` if it should start there.
    #[doc(hidden)]
    pub fn scratch_work(&self, strategy: Strategy, bytes: usize) -> Option<u64> {
        /// A larger term has enough in common with itself and with others for a memo to pay.
        const MAX_BYTES: usize = 512;
        /// A larger term often takes more steps than the small memo can count.
        const MAX_BYTES_IF_CACHED: usize = 1536;
        const LEAST_WORK: u64 = 1500;
        const WORK_FOR_EACH_BYTE: u64 = 8;
        if !self.is_plain() || matches!(strategy, Strategy::Random { .. }) {
            return None;
        }
        if !self.is_cached_in_scratch(strategy) {
            return (bytes <= MAX_BYTES).then_some(LEAST_WORK);
        }
        (bytes <= MAX_BYTES_IF_CACHED).then(|| LEAST_WORK.max(bytes as u64 * WORK_FOR_EACH_BYTE))
    }
}
