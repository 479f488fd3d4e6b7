//! Looks through the reducts of a term for one with a property, smallest first.

use super::{Square, Verdict};
use crate::calculus::Calculus;
use ahash::AHashSet;
use ateb_engine::{Position, Redex, RuleSet, Stop, Store, Term};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub(super) calculus: &'a Calculus,
    pub(super) rules: &'a RuleSet,
    /// Only the subterm at these slots is reduced.
    pub(super) within: &'a [u8],
    /// How many reducts may be tried.
    pub(super) budget: usize,
}

impl Search<'_> {
    /// A reduction of one step or more from `start` to a `goal`. It is refuted if there is none.
    pub(super) fn run(
        self,
        store: &mut Store,
        start: Term,
        goal: impl Fn(&mut Store, Term) -> Result<bool, Stop>,
    ) -> Result<Square, Stop> {
        let mut reached: Vec<(Term, Option<(usize, Redex)>)> = vec![(start, None)];
        let mut seen = AHashSet::new();
        let mut pending = BinaryHeap::from([Reverse((0, 0))]);
        let place = Position::new(self.within);
        let mut tries_left = self.budget * 8;
        let failure = |verdict, searched| Square {
            verdict,
            term: start,
            steps: Vec::new(),
            searched,
        };
        while let Some(Reverse((_, from))) = pending.pop() {
            let term = reached[from].0;
            let part = place.subterm(store, term).unwrap_or(term);
            for redex in self.rules.redexes(store, part, tries_left + 1) {
                if tries_left == 0 || seen.len() >= self.budget {
                    return Ok(failure(Verdict::Undecided, seen.len()));
                }
                tries_left -= 1;
                let redex = Redex::new(redex.rule(), [self.within, redex.slots()].concat());
                let Some(reduct) = self.rules.apply(store, term, &redex) else {
                    continue;
                };
                if !seen.insert(self.calculus.canonical(store, reduct)) {
                    continue;
                }
                reached.push((reduct, Some((from, redex))));
                if goal(store, reduct)? {
                    let links = std::iter::successors(
                        reached[reached.len() - 1].1.as_ref(),
                        |(from, _)| reached[*from].1.as_ref(),
                    );
                    let mut steps: Vec<Redex> = links.map(|(_, redex)| redex.clone()).collect();
                    steps.reverse();
                    return Ok(Square {
                        verdict: Verdict::Holds,
                        term: reduct,
                        steps,
                        searched: seen.len(),
                    });
                }
                pending.push(Reverse((store.capped_size(reduct), reached.len() - 1)));
            }
        }
        store
            .check()
            .map(|()| failure(Verdict::Refuted, seen.len()))
    }
}
