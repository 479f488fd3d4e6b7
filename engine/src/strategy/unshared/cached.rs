//! Leftmost-innermost reduction of a small term in the scratch arena, with a [memo that may forget](Recent).
//! Its nodes stay when the arena ends, since the small terms of a corpus have much in common.

use super::Stretch;
use super::sweep::sweep;
use crate::rules::{Build, Rules};
use crate::store::{Memo, Recent, SmallTally, Store};
use crate::strategy::control::{Control, Recursive, on_new_segment};
use crate::term::{Node, Symbol, Term};

/// How a cached reduction ended.
pub(super) enum Ending {
    Normal(Term),
    /// No step is counted.
    OutOfWork,
    /// The term cannot be [swept](sweep), or takes more steps than the memo can count. None is counted.
    Unfit,
}

struct Cached<'a, 'r, R> {
    stretch: Stretch<'a>,
    rules: &'r R,
    recent: Recent,
    tally: SmallTally,
}

/// Reduces `term`, which fills the scratch arena, and hands `stretch` back.
pub(super) fn reduce<'a, R: Rules>(
    stretch: Stretch<'a>,
    rules: &R,
    term: Term,
) -> (Ending, Stretch<'a>) {
    let Some(first) = stretch.control.store.scratch_start() else {
        return (Ending::Unfit, stretch);
    };
    let memo = Memo::locate(stretch.control.store, stretch.control.set.key());
    let recent = stretch.control.store.memos[memo].recent.take();
    let mut cached = Cached {
        stretch,
        rules,
        recent: recent.unwrap_or_default(),
        tally: SmallTally::default(),
    };
    let reached = sweep(&mut cached, first, term);
    let Cached {
        stretch,
        mut recent,
        tally,
        ..
    } = cached;
    let is_cut_off = stretch.control.is_suspended();
    let store = &mut *stretch.control.store;
    if is_cut_off || !tally.is_exact() || store.check().is_err() {
        recent.clear();
    } else {
        store.keep_scratch();
    }
    store.memos[memo].recent = Some(recent);
    let ending = match reached.filter(|_| tally.is_exact()) {
        _ if is_cut_off => Ending::OutOfWork,
        None => Ending::Unfit,
        Some(normal) => {
            for (rule, count) in stretch.counts[..rules.count()].iter_mut().enumerate() {
                *count = tally.count(rule).into();
            }
            Ending::Normal(normal)
        }
    };
    (ending, stretch)
}

impl<'a, R> Recursive<'a> for Cached<'a, '_, R> {
    fn control(&mut self) -> &mut Control<'a> {
        &mut self.stretch.control
    }
}

impl<R: Rules> Cached<'_, '_, R> {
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

impl<R: Rules> Build for Cached<'_, '_, R> {
    #[inline(always)]
    fn as_it_is(&mut self, node: Node) -> Term {
        let control = &mut self.stretch.control;
        self.recent.make(control.store, node, control.normal)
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

    /// Plain rules make no terms by functions. One that hands back a subterm is left to another route.
    fn computed(&mut self, term: Term) -> Term {
        self.stretch.control.suspend();
        term
    }

    #[inline(always)]
    fn fire(
        &mut self,
        rule: usize,
        redex: Node,
        collapses: bool,
        reduct: impl FnOnce(&mut Self) -> Term,
    ) -> Option<Term> {
        if !self.stretch.control.is_enabled(rule) {
            return None;
        }
        let before = self.tally;
        if collapses {
            self.tally = before.plus(SmallTally::of_step(rule));
            return Some(reduct(self));
        }
        if let Some((normal, tally)) = self.recent.recall(redex) {
            self.tally = before.plus(tally);
            return Some(normal);
        }
        self.tally = before.plus(SmallTally::of_step(rule));
        self.stretch.burn();
        let normal = reduct(self);
        self.recent
            .remember(redex, normal, self.tally.since(before));
        Some(normal)
    }
}
