//! The two deterministic strategies by plain recursion on loose nodes, with no memo. Where nothing is
//! shared, hash-consing and remembering cost more than the steps do.
//!
//! As in a memoised run, stopping switches the rules off, and the term reached so far comes back.

use super::watch::Watch;
use super::{RuleSet, Strategy};
use crate::platform::stack::{advise_deep_stack, stack_limit, stack_position};
use crate::rules::{Build, Rules};
use crate::store::Store;
use crate::term::{Node, Symbol, Term};

/// Units of work between two looks at the limits.
const POLL_INTERVAL: u64 = 1024;

/// A stretch of a reduction.
pub(crate) struct Stretch<'a> {
    store: &'a mut Store,
    set: &'a RuleSet,
    /// How often each rule has fired.
    counts: &'a mut [u64],
    /// The rules in force; none once suspended.
    enabled: u64,
    /// The flag of normal nodes; 0 once suspended.
    normal: u16,
    fuel: u64,
    /// The work that is allowed after the fuel is gone.
    reserve: u64,
    stack_limit: usize,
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
        let reserve = work.saturating_sub(fuel);
        Stretch {
            store,
            set,
            counts,
            enabled: set.enabled,
            normal,
            fuel,
            reserve,
            stack_limit: stack_limit(),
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
            return (
                innermost.normal_form(term),
                !innermost.stretch.is_suspended(),
            );
        }
        let mut outermost = Outermost {
            stretch: self,
            rules,
        };
        (
            outermost.advance(term, Watch::NOTHING),
            !outermost.stretch.is_suspended(),
        )
    }

    #[inline(always)]
    fn is_suspended(&self) -> bool {
        self.normal == 0
    }

    #[inline(always)]
    fn is_normal(&self, term: Term) -> bool {
        self.store.flags(term) & self.normal != 0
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
        if self.reserve == 0 || self.store.poll().is_err() {
            self.enabled = 0;
            self.normal = 0;
        }
        self.fuel = self.reserve.clamp(1, POLL_INTERVAL);
        self.reserve = self.reserve.saturating_sub(self.fuel);
    }

    /// Counts a step of `rule`, unless it may not fire at `redex`.
    #[inline(always)]
    fn takes(&mut self, rule: usize, redex: Node) -> bool {
        if self.enabled & RuleSet::bit(rule) == 0 || self.set.yields(self.store, rule, redex) {
            return false;
        }
        self.counts[rule] += 1;
        self.burn();
        true
    }

    #[inline(always)]
    fn stack_is_low(&self) -> bool {
        stack_position() < self.stack_limit
    }

    #[cold]
    #[inline(never)]
    fn on_new_segment<S: AsMut<Stretch<'a>>>(
        strategy: &mut S,
        level: impl FnOnce(&mut S) -> Term,
    ) -> Term {
        let outer = strategy.as_mut().stack_limit;
        let term = stacker::grow(strategy.as_mut().store.segment_bytes(), || {
            let stretch = strategy.as_mut();
            stretch.stack_limit = stack_limit();
            stretch.store.charge_segment(true);
            advise_deep_stack();
            level(strategy)
        });
        let stretch = strategy.as_mut();
        stretch.stack_limit = outer;
        stretch.store.charge_segment(false);
        term
    }
}

struct Innermost<'a, 'r, R> {
    stretch: Stretch<'a>,
    rules: &'r R,
}

impl<'a, R> AsMut<Stretch<'a>> for Innermost<'a, '_, R> {
    fn as_mut(&mut self) -> &mut Stretch<'a> {
        &mut self.stretch
    }
}

impl<R: Rules> Innermost<'_, '_, R> {
    #[inline(always)]
    fn normal_form(&mut self, term: Term) -> Term {
        let symbol = self.stretch.store.node(term).symbol;
        let is_constant = (symbol.arity() == 0) & !self.rules.defines(symbol);
        if is_constant | self.stretch.is_normal(term) {
            term
        } else {
            self.normalize(term)
        }
    }

    fn normalize(&mut self, term: Term) -> Term {
        if self.stretch.stack_is_low() {
            return Stretch::on_new_segment(self, |this| this.normalize(term));
        }
        if self.stretch.is_suspended() {
            return term;
        }
        self.stretch.burn();
        let node = self
            .stretch
            .store
            .node(term)
            .map(|child| self.normal_form(child));
        self.node(node)
    }

    /// Normalises a node whose children are normal. It is taken apart to travel in registers.
    fn reduce_root(&mut self, symbol: Symbol, first: u32, second: u32) -> Term {
        if self.stretch.stack_is_low() {
            return Stretch::on_new_segment(self, |this| this.reduce_root(symbol, first, second));
        }
        let node = Node::new(symbol, [first, second]);
        match self.rules.rewrite(self, node) {
            Some(result) => result,
            None => self.stretch.store.push_loose(node, self.stretch.normal),
        }
    }
}

impl<R: Rules> Build for Innermost<'_, '_, R> {
    const IS_PLAIN_INNERMOST: bool = true;

    #[inline(always)]
    fn as_it_is(&mut self, node: Node) -> Term {
        self.stretch.store.push_loose(node, self.stretch.normal)
    }

    #[inline(always)]
    fn store(&mut self) -> &mut Store {
        self.stretch.store
    }

    #[inline(always)]
    fn node(&mut self, node: Node) -> Term {
        if self.rules.defines(node.symbol) {
            self.reduce_root(node.symbol, node.slots[0], node.slots[1])
        } else {
            self.stretch.store.push_loose(node, self.stretch.normal)
        }
    }

    fn computed(&mut self, term: Term) -> Term {
        self.normal_form(term)
    }

    #[inline(always)]
    fn fire(
        &mut self,
        rule: usize,
        redex: Node,
        _: bool,
        reduct: impl FnOnce(&mut Self) -> Term,
    ) -> Option<Term> {
        if self.stretch.takes(rule, redex) {
            Some(reduct(self))
        } else {
            None
        }
    }
}

struct Outermost<'a, 'r, R> {
    stretch: Stretch<'a>,
    rules: &'r R,
}

impl<'a, R> AsMut<Stretch<'a>> for Outermost<'a, '_, R> {
    fn as_mut(&mut self) -> &mut Stretch<'a> {
        &mut self.stretch
    }
}

impl<R: Rules> Outermost<'_, '_, R> {
    /// Reduces `term`, and returns no later than the first step that `watch` covers.
    fn advance(&mut self, mut term: Term, watch: Watch) -> Term {
        if self.stretch.stack_is_low() {
            return Stretch::on_new_segment(self, |this| this.advance(term, watch));
        }
        self.stretch.burn();
        loop {
            let node = self.stretch.store.node(term);
            if let Some(reduct) = self.rules.rewrite(self, node) {
                term = reduct;
                if watch.wakes_on(self.stretch.store.node(term).symbol)
                    || self.stretch.is_normal(term)
                {
                    return term;
                }
                continue;
            }
            let pending = node
                .children()
                .position(|child| !self.stretch.is_normal(child));
            let Some(slot) = pending.filter(|_| !self.stretch.is_suspended()) else {
                self.stretch.store.set_flags(term, self.stretch.normal);
                return term;
            };
            let mut inner = self.stretch.set.watches.of(self.stretch.store, node, slot);
            if watch.looks_below_root() {
                inner = inner.join(watch.below());
            }
            let child: Term = node.slot(slot);
            let reduced = self.advance(child, inner);
            if reduced != child {
                term = self.stretch.store.push_loose(node.with(slot, reduced), 0);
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
        self.stretch.store
    }

    #[inline(always)]
    fn node(&mut self, node: Node) -> Term {
        self.stretch.store.push_loose(node, 0)
    }

    fn computed(&mut self, term: Term) -> Term {
        term
    }

    #[inline(always)]
    fn fire(
        &mut self,
        rule: usize,
        redex: Node,
        _: bool,
        reduct: impl FnOnce(&mut Self) -> Term,
    ) -> Option<Term> {
        if self.stretch.takes(rule, redex) {
            Some(reduct(self))
        } else {
            None
        }
    }
}
