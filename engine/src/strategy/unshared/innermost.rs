//! Leftmost-innermost reduction on loose nodes.

use super::Stretch;

use crate::rules::{Build, Rules};
use crate::store::Store;
use crate::strategy::control::{Control, Recursive, on_new_segment};
use crate::term::{Node, Symbol, Term};

pub(super) struct Innermost<'a, 'r, R> {
    pub(super) stretch: Stretch<'a>,
    pub(super) rules: &'r R,
}

impl<'a, R> Recursive<'a> for Innermost<'a, '_, R> {
    fn control(&mut self) -> &mut Control<'a> {
        &mut self.stretch.control
    }
}

impl<R: Rules> Innermost<'_, '_, R> {
    #[inline(always)]
    pub(super) fn normal_form(&mut self, term: Term) -> Term {
        let symbol = self.stretch.control.store.node(term).symbol;
        let is_constant = (symbol.arity() == 0) & !self.rules.defines(symbol);
        if is_constant | self.stretch.control.is_normal(term) {
            term
        } else {
            self.normalize(term)
        }
    }

    fn normalize(&mut self, term: Term) -> Term {
        if self.stretch.control.stack_is_low() {
            return on_new_segment(self, move |this| this.normalize(term));
        }
        if self.stretch.control.is_suspended() {
            return term;
        }
        self.stretch.burn();
        let node = self
            .stretch
            .control
            .store
            .node(term)
            .map(|child| self.normal_form(child));
        self.node(node)
    }

    /// Normalises a node whose children are normal. It is taken apart to travel in registers.
    fn reduce_root(&mut self, symbol: Symbol, first: u32, second: u32) -> Term {
        if self.stretch.control.stack_is_low() {
            return on_new_segment(self, move |this| this.reduce_root(symbol, first, second));
        }
        let node = Node::new(symbol, [first, second]);
        match self.rules.rewrite(self, node) {
            Some(result) => result,
            None => self.as_it_is(node),
        }
    }
}

impl<R: Rules> Build for Innermost<'_, '_, R> {
    const IS_PLAIN_INNERMOST: bool = true;

    #[inline(always)]
    fn as_it_is(&mut self, node: Node) -> Term {
        let control = &mut self.stretch.control;
        control.store.push_loose(node, control.normal)
    }

    #[inline(always)]
    fn store(&mut self) -> &mut Store {
        self.stretch.control.store
    }

    #[inline(always)]
    fn node(&mut self, node: Node) -> Term {
        if self
            .rules
            .defines_among(node.symbol, self.stretch.control.enabled)
        {
            self.reduce_root(node.symbol, node.slots[0], node.slots[1])
        } else {
            self.as_it_is(node)
        }
    }

    fn computed(&mut self, term: Term) -> Term {
        self.normal_form(term)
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
