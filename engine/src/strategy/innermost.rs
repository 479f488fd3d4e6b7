//! Leftmost-innermost reduction: each node of a right-hand side is normalised as it is built, so
//! no redex is ever stored.

use super::Run;
use super::control::{Control, Recursive, on_new_segment};
use crate::rules::{Build, Rules};
use crate::store::Store;
use crate::store::{Cost, Layout};
use crate::term::{Node, Symbol, Term};

/// No watch has this bit, so the two strategies share a memo.
const TAG: u16 = 1 << 15;

pub(crate) struct Innermost<'a, 'r, R> {
    run: Run<'a>,
    rules: &'r R,
}

impl<'a, R> Recursive<'a> for Innermost<'a, '_, R> {
    fn control(&mut self) -> &mut Control<'a> {
        &mut self.run.control
    }

    fn entered_segment(&mut self) {
        self.run.meter_segment();
    }
}

impl<'a, 'r, R: Rules> Innermost<'a, 'r, R> {
    pub(crate) fn reduce(run: Run<'a>, rules: &'r R, term: Term) -> (Term, Run<'a>) {
        let mut strategy = Innermost { run, rules };
        (strategy.normal_form(term), strategy.run)
    }

    #[inline(always)]
    fn layout(&self) -> Layout {
        Layout::new(self.rules.count())
    }

    #[inline(always)]
    fn normal_form(&mut self, term: Term) -> Term {
        if self.run.control.is_normal(term) {
            term
        } else {
            self.normalize(term)
        }
    }

    /// Normalises a term that is not known to be normal.
    fn normalize(&mut self, term: Term) -> Term {
        if self.run.control.stack_is_low() {
            return on_new_segment(self, move |this| this.normalize(term));
        }
        if self.run.control.is_suspended() {
            return term;
        }
        let layout = self.layout();
        let node = self.run.control.store.node(term);
        if node.symbol.arity() == 0 && !self.rules.defines(node.symbol) {
            self.run.control.mark_normal(term);
            return term;
        }
        if let Some(known) = self.run.recall(layout, node, TAG) {
            return self.normal_form(known);
        }
        let outer = self.run.enter(Cost::ZERO);
        let reduced = node.map(|child| self.normal_form(child));
        let result = self.node(reduced);
        self.run.remember(layout, (node, TAG), result, outer);
        result
    }

    /// Normalises a node whose children are normal. It is taken apart to travel in registers.
    fn reduce_root(&mut self, symbol: Symbol, first: u32, second: u32) -> Term {
        if self.run.control.stack_is_low() {
            return on_new_segment(self, move |this| this.reduce_root(symbol, first, second));
        }
        let node = Node::new(symbol, [first, second]);
        self.run.heed_preference(node);
        match self.rules.rewrite(self, node) {
            Some(result) => result,
            None => self.as_it_is(node),
        }
    }
}

impl<R: Rules> Build for Innermost<'_, '_, R> {
    #[inline(always)]
    fn wants(&self, rule: usize) -> bool {
        self.run.may_fire(rule)
    }

    #[inline(always)]
    fn as_it_is(&mut self, node: Node) -> Term {
        let control = &mut self.run.control;
        control.store.intern_flagged(node, control.normal)
    }

    #[inline(always)]
    fn store(&mut self) -> &mut Store {
        self.run.control.store
    }

    #[inline(always)]
    fn node(&mut self, node: Node) -> Term {
        if self
            .rules
            .defines_among(node.symbol, self.run.control.enabled)
        {
            self.reduce_root(node.symbol, node.slots[0], node.slots[1])
        } else {
            self.as_it_is(node)
        }
    }

    #[inline(always)]
    fn computed(&mut self, term: Term) -> Term {
        self.run.heed_work_limit();
        self.normal_form(term)
    }

    #[inline(always)]
    fn fire(
        &mut self,
        rule: usize,
        redex: Node,
        collapses: bool,
        reduct: impl FnOnce(&mut Self) -> Term,
    ) -> Option<Term> {
        if !self.run.may_fire(rule) {
            return None;
        }
        let layout = self.layout();
        if collapses {
            self.run.step(layout, rule);
            return Some(reduct(self));
        }
        if let Some(known) = self.run.recall(layout, redex, TAG) {
            return Some(self.normal_form(known));
        }
        let unit = self.run.memo.ledger.unit(layout, rule);
        let outer = self.run.enter(unit);
        self.run.burn();
        let result = reduct(self);
        self.run.remember(layout, (redex, TAG), result, outer);
        Some(result)
    }
}
