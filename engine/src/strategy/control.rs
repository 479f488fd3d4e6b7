//! What every recursive strategy holds: the rules in force, and the guard on its stack.
//!
//! None of them returns an error. To stop, a strategy switches every rule off: the recursion then
//! unwinds and hands back the term reached so far, which is the only root that a collection needs.

use super::RuleSet;
use super::watch::Watch;
use crate::platform::stack::{advise_deep_stack, stack_limit, stack_position};
use crate::store::Store;
use crate::term::{Node, Term};

pub(crate) struct Control<'a> {
    pub(crate) store: &'a mut Store,
    pub(crate) set: &'a RuleSet,
    /// The rules in force; none once suspended.
    pub(crate) enabled: u64,
    /// The flag of normal nodes; 0 once suspended.
    pub(crate) normal: u16,
    stack_limit: usize,
}

impl<'a> Control<'a> {
    pub(crate) fn new(store: &'a mut Store, set: &'a RuleSet, normal: u16) -> Self {
        Control {
            store,
            set,
            enabled: set.enabled,
            normal,
            stack_limit: stack_limit(),
        }
    }

    #[inline(always)]
    pub(crate) fn is_suspended(&self) -> bool {
        self.normal == 0
    }

    pub(crate) fn suspend(&mut self) {
        self.enabled = 0;
        self.normal = 0;
    }

    #[inline(always)]
    pub(crate) fn is_enabled(&self, rule: usize) -> bool {
        self.enabled & RuleSet::bit(rule) != 0
    }

    #[inline(always)]
    pub(crate) fn is_normal(&self, term: Term) -> bool {
        self.store.flags(term) & self.normal != 0
    }

    /// Notes that `term` is normal, unless the strategy is suspended.
    #[inline(always)]
    pub(crate) fn mark_normal(&mut self, term: Term) {
        self.store.set_flags(term, self.normal);
    }

    /// The slot of the child that outermost reduces next, if it goes on and one is not known to be normal.
    #[inline(always)]
    pub(crate) fn pending_slot(&self, node: Node) -> Option<usize> {
        let slot = node.children().position(|child| !self.is_normal(child));
        slot.filter(|_| !self.is_suspended())
    }

    /// What `node` and its ancestors, which `watch` it, must watch in its child at `slot`.
    #[inline(always)]
    pub(crate) fn watch_of_child(&self, node: Node, slot: usize, watch: Watch) -> Watch {
        let own = self.set.watches.of(self.store, node, slot);
        if watch.looks_below_root() {
            own.join(watch.below())
        } else {
            own
        }
    }

    #[inline(always)]
    pub(crate) fn stack_is_low(&self) -> bool {
        stack_position() < self.stack_limit
    }
}

/// A strategy that recurses on terms.
pub(crate) trait Recursive<'a> {
    fn control(&mut self) -> &mut Control<'a>;

    /// Called at the top of each new stack segment.
    fn entered_segment(&mut self) {}
}

/// Runs `level` on a new stack segment.
#[cold]
#[inline(never)]
pub(crate) fn on_new_segment<'a, S: Recursive<'a>>(
    strategy: &mut S,
    level: impl FnOnce(&mut S) -> Term,
) -> Term {
    let outer = strategy.control().stack_limit;
    let term = stacker::grow(strategy.control().store.segment_bytes(), || {
        let control = strategy.control();
        control.stack_limit = stack_limit();
        control.store.charge_segment(true);
        advise_deep_stack();
        strategy.entered_segment();
        level(strategy)
    });
    let control = strategy.control();
    control.stack_limit = outer;
    control.store.charge_segment(false);
    term
}
