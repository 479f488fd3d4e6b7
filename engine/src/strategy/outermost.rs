//! Leftmost-outermost reduction, memoised in runs: the steps of a subterm up to the first one that
//! its ancestors [watch](super::watch).

use super::Run;
use super::control::{Control, Recursive, on_new_segment};
use super::watch::Watch;
use crate::rules::{Build, Rules};
use crate::store::Store;
use crate::store::{Cost, Layout};
use crate::term::{Node, Term};

pub(crate) struct Outermost<'a, 'r, R> {
    pub(super) run: Run<'a>,
    rules: &'r R,
    /// The root of the last reduct, if that was [`UNSTORED`].
    root: Node,
}

/// Stands for a reduct whose root is not in the store. Most are rewritten again at once.
const UNSTORED: Term = Term(0);

impl<'a, R> Recursive<'a> for Outermost<'a, '_, R> {
    fn control(&mut self) -> &mut Control<'a> {
        &mut self.run.control
    }

    fn entered_segment(&mut self) {
        self.run.meter_segment();
    }
}

impl<'a, 'r, R: Rules> Outermost<'a, 'r, R> {
    pub(super) fn new(run: Run<'a>, rules: &'r R, term: Term) -> Self {
        let root = run.control.store.node(term);
        Outermost { run, rules, root }
    }

    pub(crate) fn reduce(run: Run<'a>, rules: &'r R, mut term: Term) -> (Term, Run<'a>) {
        let mut strategy = Outermost::new(run, rules, term);
        while !strategy.run.control.is_normal(term) && !strategy.run.control.is_suspended() {
            term = strategy.advance(term, Watch::NOTHING);
        }
        (term, strategy.run)
    }

    #[inline(always)]
    pub(super) fn layout(&self) -> Layout {
        Layout::new(self.rules.count())
    }

    /// Takes one step at the root of `node`, if a rule in force fits.
    #[inline(never)]
    pub(super) fn rewrite_and_store(&mut self, node: Node) -> Option<Term> {
        self.run.heed_preference(node);
        match self.rules.rewrite(self, node)? {
            UNSTORED => Some(self.run.control.store.intern(self.root)),
            reduct => Some(reduct),
        }
    }

    /// Reduces `term`, and returns no later than the first step that `watch` covers.
    pub(super) fn advance(&mut self, term: Term, watch: Watch) -> Term {
        if self.run.control.stack_is_low() {
            return on_new_segment(self, move |this| this.advance(term, watch));
        }
        let layout = self.layout();
        let node = self.run.control.store.node(term);
        if let Some(known) = self.run.recall(layout, node, watch.0) {
            return known;
        }
        let outer = self.run.enter(Cost::ZERO);
        let result = self.take_steps(term, watch);
        self.run.remember(layout, (node, watch.0), result, outer);
        result
    }

    #[inline(always)]
    fn take_steps(&mut self, start: Term, watch: Watch) -> Term {
        let mut node = self.run.control.store.node(start);
        // The handle of `node`, unless a child has changed since it was interned.
        let mut handle = Some(start);
        loop {
            self.run.heed_preference(node);
            if let Some(reduct) = self.rules.rewrite(self, node) {
                handle = (reduct != UNSTORED).then_some(reduct);
                node = handle.map_or(self.root, |reduct| self.run.control.store.node(reduct));
                if watch.wakes_on(node.symbol)
                    || handle.is_some_and(|reduct| self.run.control.is_normal(reduct))
                {
                    return handle
                        .unwrap_or_else(|| self.run.control.store.intern_flagged(node, 0));
                }
                if let Some(known) = self.run.recall(self.layout(), node, watch.0) {
                    return known;
                }
                continue;
            }
            let Some(slot) = self.run.control.pending_slot(node) else {
                let term = handle.unwrap_or_else(|| self.run.control.store.intern(node));
                self.run.control.mark_normal(term);
                return term;
            };
            let inner = self.run.control.watch_of_child(node, slot, watch);
            let child: Term = node.slot(slot);
            let reduced = self.advance(child, inner);
            if reduced != child {
                node = node.with(slot, reduced);
                handle = None;
                if watch.looks_below_root() {
                    let term = self.run.control.store.intern(node);
                    if watch.depth() > 0 || self.summary_changed(watch, start, term) {
                        return term;
                    }
                }
            }
        }
    }

    fn summary_changed(&mut self, watch: Watch, before: Term, after: Term) -> bool {
        let store = &mut *self.run.control.store;
        watch.reads_summary()
            && self.rules.summary(store, before) != self.rules.summary(store, after)
    }
}

impl<R: Rules> Build for Outermost<'_, '_, R> {
    #[inline(always)]
    fn wants(&self, rule: usize) -> bool {
        self.run.may_fire(rule)
    }

    #[inline(always)]
    fn store(&mut self) -> &mut Store {
        self.run.control.store
    }

    #[inline(always)]
    fn node(&mut self, node: Node) -> Term {
        self.run.control.store.intern_flagged(node, 0)
    }

    #[inline(always)]
    fn root(&mut self, node: Node) -> Term {
        self.root = node;
        UNSTORED
    }

    #[inline(always)]
    fn computed(&mut self, term: Term) -> Term {
        self.run.heed_work_limit();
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
        if !self.run.may_fire(rule) {
            return None;
        }
        self.run.step(self.layout(), rule);
        Some(reduct(self))
    }
}
