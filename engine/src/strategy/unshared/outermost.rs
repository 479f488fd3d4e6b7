//! Leftmost-outermost reduction on loose nodes.

use super::Stretch;
use crate::rules::{Build, Rules};
use crate::store::Store;
use crate::strategy::control::{Control, Recursive, on_new_segment};
use crate::strategy::watch::Watch;
use crate::term::{Node, Term};

pub(super) struct Outermost<'a, 'r, R> {
    pub(super) stretch: Stretch<'a>,
    pub(super) rules: &'r R,
}

impl<'a, R> Recursive<'a> for Outermost<'a, '_, R> {
    fn control(&mut self) -> &mut Control<'a> {
        &mut self.stretch.control
    }
}

impl<R: Rules> Outermost<'_, '_, R> {
    /// Reduces `term`, and returns no later than the first step that `watch` covers.
    pub(super) fn advance(&mut self, mut term: Term, watch: Watch) -> Term {
        if self.stretch.control.stack_is_low() {
            return on_new_segment(self, move |this| this.advance(term, watch));
        }
        self.stretch.burn();
        loop {
            let node = self.stretch.control.store.node(term);
            if let Some(reduct) = self.rules.rewrite(self, node) {
                term = reduct;
                if watch.wakes_on(self.stretch.control.store.node(term).symbol)
                    || self.stretch.control.is_normal(term)
                {
                    return term;
                }
                continue;
            }
            let Some(slot) = self.stretch.control.pending_slot(node) else {
                self.stretch.control.mark_normal(term);
                return term;
            };
            let inner = self.stretch.control.watch_of_child(node, slot, watch);
            let child: Term = node.slot(slot);
            let reduced = self.advance(child, inner);
            if reduced != child {
                term = self
                    .stretch
                    .control
                    .store
                    .push_loose(node.with(slot, reduced), 0);
                if watch.looks_below_root() {
                    return term;
                }
            }
        }
    }
}

impl<R: Rules> Build for Outermost<'_, '_, R> {
    #[inline(always)]
    fn store(&mut self) -> &mut Store {
        self.stretch.control.store
    }

    #[inline(always)]
    fn node(&mut self, node: Node) -> Term {
        self.stretch.control.store.push_loose(node, 0)
    }

    fn computed(&mut self, term: Term) -> Term {
        term
    }

    #[inline(always)]
    fn fire(
        &mut self,
        rule: usize,
        _: Node,
        _: bool,
        reduct: impl FnOnce(&mut Self) -> Term,
    ) -> Option<Term> {
        if self.stretch.takes(rule) {
            Some(reduct(self))
        } else {
            None
        }
    }
}
