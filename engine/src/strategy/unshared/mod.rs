//! The two deterministic strategies on loose nodes. Where little is shared, hash-consing and the store's
//! memo cost more than the steps do.

mod innermost;
mod outermost;

use super::control::Control;
use super::watch::Watch;
use super::{RuleSet, Strategy};
use crate::rules::Rules;
use crate::store::{Store};
use crate::term::Term;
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
        self,
        rules: &R,
        strategy: Strategy,
        term: Term,
    ) -> (Term, bool) {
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
