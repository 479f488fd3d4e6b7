//! The named strategies, memoised as innermost is.
//!
//! They run under the memo of the substitution rules, whose outermost steps they take in a closure. Each
//! is idempotent in each of its parts, so a run that was cut off starts again from the root.

use super::Run;
use super::control::on_new_segment;
use super::outermost::Outermost;
use super::watch::Watch;
use crate::rules::{NamedStrategy, Rules, Spine};
use crate::store::Cost;
use crate::term::{Node, Term};

/// Above every watch, and above the tag of innermost.
const FIRST_TAG: u16 = (1 << 15) + 1;

impl<'a, 'r, R: Rules> Outermost<'a, 'r, R> {
    pub(super) fn reduce_by(
        mut run: Run<'a>,
        rules: &'r R,
        spine: Spine,
        strategy: NamedStrategy,
        term: Term,
    ) -> (Term, Run<'a>) {
        run.control.enabled &= run.control.set.substitution_bits;
        let mut own = Outermost::new(run, rules, term);
        (own.follow(spine, strategy, term), own.run)
    }

    #[inline(always)]
    fn follow(&mut self, spine: Spine, strategy: NamedStrategy, term: Term) -> Term {
        if self.run.memo.is_finished(term, strategy.bit()) || self.run.control.is_suspended() {
            return term;
        }
        self.follow_anew(spine, strategy, term)
    }

    fn follow_anew(&mut self, spine: Spine, strategy: NamedStrategy, term: Term) -> Term {
        if self.run.control.stack_is_low() {
            return on_new_segment(self, move |this| this.follow(spine, strategy, term));
        }
        let layout = self.layout();
        let tag = FIRST_TAG + strategy as u16;
        let node = self.run.control.store.node(term);
        if let Some(known) = self.run.recall(layout, node, tag) {
            return self.follow(spine, strategy, known);
        }
        let outer = self.run.enter(Cost::ZERO);
        let result = if node.symbol == spine.application {
            self.apply(spine, strategy, node)
        } else if node.symbol != spine.abstraction {
            self.expose(spine, strategy, term)
        } else if strategy.recipe().goes_under_lambda {
            let body = self.follow(spine, strategy, node.slot(0));
            self.run.control.store.intern(node.with(0, body))
        } else {
            term
        };
        self.run.remember(layout, (node, tag), result, outer);
        if !self.run.control.is_suspended() {
            self.run.memo.mark_finished(result, strategy.bit());
        }
        result
    }

    #[inline(always)]
    fn apply(&mut self, spine: Spine, strategy: NamedStrategy, node: Node) -> Term {
        let recipe = strategy.recipe();
        let mut reduce =
            |by: Option<NamedStrategy>, term| by.map_or(term, |by| self.follow(spine, by, term));
        let function = reduce(Some(recipe.function), node.slot(0));
        let argument = reduce(recipe.argument, node.slot(1));
        let call = node.with(0, function).with(1, argument);
        if self.run.control.store.node(function).symbol == spine.abstraction {
            // A call with these very parts may be in the memo, under another application.
            if call != node {
                let call = self.run.control.store.intern(call);
                return self.follow(spine, strategy, call);
            }
            if let Some(reduct) = self.contract(call) {
                return self.follow(spine, strategy, reduct);
            }
        }
        let mut reduce =
            |by: Option<NamedStrategy>, term| by.map_or(term, |by| self.follow(spine, by, term));
        let function = reduce(recipe.stuck_function, function);
        let argument = reduce(recipe.stuck_argument, argument);
        self.run
            .control
            .store
            .intern(node.with(0, function).with(1, argument))
    }

    /// Takes the step of a rule outside the subsystem at `call`.
    #[inline(always)]
    fn contract(&mut self, call: Node) -> Option<Term> {
        if self.run.control.is_suspended() {
            return None;
        }
        let set = self.run.control.set;
        let substitutions = std::mem::replace(&mut self.run.control.enabled, set.beta_bits);
        let reduct = self.rewrite_and_store(call);
        if !self.run.control.is_suspended() {
            self.run.control.enabled = substitutions;
        }
        reduct
    }

    /// Takes substitution steps until `term` is a λ or an application, and goes on from there.
    #[inline(always)]
    fn expose(&mut self, spine: Spine, strategy: NamedStrategy, mut term: Term) -> Term {
        let symbols = [spine.application, spine.abstraction];
        let watch = Watch(
            symbols
                .into_iter()
                .fold(0, |bits, symbol| bits | u16::from(symbol.class())),
        );
        while !self.run.control.is_normal(term) && !self.run.control.is_suspended() {
            term = self.advance(term, watch);
            if symbols.contains(&self.run.control.store.node(term).symbol) {
                return self.follow(spine, strategy, term);
            }
        }
        term
    }
}
