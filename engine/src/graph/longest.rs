//! The longest reduction alone. Below a root that no step can ever reach, the subterms are
//! independent, so their lengths add up where their graphs would multiply.

use super::successors::Successors;
use super::{ByHandle, Key};
use crate::rules::{Pattern, Redex};
use crate::store::{Reservation, Stop, Store};
use crate::strategy::RuleSet;
use crate::term::{Count, Term};

/// Sees what a search for the longest reduction does.
pub trait Watcher {
    /// What a step of `rule` adds to a length.
    fn weight(&self, _rule: usize) -> u64 {
        1
    }

    /// Whether all reductions of a term should end in one normal form.
    fn expects_confluence(&self) -> bool {
        false
    }

    /// Whether the search may go on after this step.
    fn approves(&mut self, _store: &mut Store, _term: Term, _rule: usize, _reduct: Term) -> bool {
        true
    }
}

impl Watcher for () {}

/// How far the reductions of a term go.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extent {
    /// All end, and the longest has this length.
    Finite(Count),
    /// This subterm of a reduct comes back in a reduct of its own.
    Endless(Term),
    /// The search gave up, by a limit or else by its budget, having seen a reduction this long.
    AtLeast(Count, Option<Stop>),
    /// The watcher disapproves of a step of this subterm of a reduct.
    Disapproved(Term),
    /// This subterm of a reduct has two normal forms, against the watcher's expectation.
    Forks(Term),
}

/// Finds longest reductions, and remembers them until its store is reset or collected.
pub struct Longest<'a> {
    rules: &'a RuleSet,
    key: Key<'a>,
    successors: Successors<'a>,
    /// Places in `entries`.
    known: ByHandle,
    /// A length and a normal form; `None` while the search is below the term.
    entries: Vec<Option<(Count, Term)>>,
    /// 1 for a term whose root never changes.
    stable: ByHandle,
    terms_left: u64,
    deepest: Count,
    held: Reservation,
}

impl<'a> Longest<'a> {
    /// A search that knows nothing yet.
    pub fn new(rules: &'a RuleSet, key: Key<'a>) -> Self {
        Longest {
            rules,
            key,
            successors: Successors::new(rules),
            known: Default::default(),
            entries: Default::default(),
            stable: Default::default(),
            terms_left: 0,
            held: Reservation::default(),
            deepest: Default::default(),
        }
    }

    /// How many terms it has looked at.
    pub fn visited(&self) -> usize {
        self.entries.len()
    }

    /// The extent of `term`, looking at no more than `budget` new terms. Use one kind of watcher.
    pub fn of(
        &mut self,
        store: &mut Store,
        term: Term,
        watcher: &mut impl Watcher,
        budget: u64,
    ) -> Extent {
        self.terms_left = budget;
        self.deepest = Count::ZERO;
        match self.visit(store, term, watcher, 0) {
            Ok((length, _)) => Extent::Finite(length),
            Err(extent) => extent,
        }
    }

    fn given_up(&self, stop: Option<Stop>) -> Extent {
        Extent::AtLeast(self.deepest.clone(), stop)
    }

    /// `before` is the length of the reduction that has led here.
    fn visit(
        &mut self,
        store: &mut Store,
        term: Term,
        watcher: &mut impl Watcher,
        before: u64,
    ) -> Result<(Count, Term), Extent> {
        let key = if self.known.get(term).is_some() {
            term
        } else {
            (self.key)(store, term)
        };
        store.check().map_err(|stop| self.given_up(Some(stop)))?;
        if let Some(at) = self.known.get(key) {
            self.known.set(term, at);
            return self.entries[at as usize]
                .clone()
                .ok_or(Extent::Endless(term));
        }
        self.deepest = std::mem::take(&mut self.deepest).max(before.into());
        if store.limits().steps().is_some_and(|limit| before > limit) {
            return Err(self.given_up(Some(Stop::Steps)));
        }
        self.terms_left = self
            .terms_left
            .checked_sub(1)
            .ok_or_else(|| self.given_up(None))?;
        let at = self.entries.len();
        self.entries.push(None);
        [key, term]
            .into_iter()
            .for_each(|handle| self.known.set(handle, at as u32));
        self.held.set(
            store,
            self.entries.len() * 64 + self.known.bytes() + self.stable.bytes(),
        );
        let found = store
            .deeper(|store| self.search(store, term, watcher, before))
            .unwrap_or_else(|stop| Err(self.given_up(Some(stop))));
        match &found {
            Ok((length, _)) => {
                let mut whole = Count::from(before);
                whole += length;
                self.deepest = std::mem::take(&mut self.deepest).max(whole);
            }
            Err(_) => [key, term]
                .into_iter()
                .for_each(|handle| self.known.0[handle.index()] = 0),
        }
        self.entries[at] = found.as_ref().ok().cloned();
        found
    }

    fn search(
        &mut self,
        store: &mut Store,
        term: Term,
        watcher: &mut impl Watcher,
        before: u64,
    ) -> Result<(Count, Term), Extent> {
        let mut node = store.node(term);
        let mut longest = Count::ZERO;
        if self.is_stable(store, term) {
            for (slot, child) in node.children().enumerate() {
                let (length, normal) = self.visit(store, child, watcher, before)?;
                longest += &length;
                node = node.with(slot, normal);
            }
            return Ok((
                longest,
                if watcher.expects_confluence() {
                    store.intern(node)
                } else {
                    term
                },
            ));
        }
        let mut reducts = Vec::new();
        let mut normal_form = None;
        self.successors
            .of(store, term, &mut reducts)
            .map_err(|stop| self.given_up(Some(stop)))?;
        for (reduct, rule) in reducts {
            if !watcher.approves(store, term, rule as usize, reduct) {
                return Err(Extent::Disapproved(term));
            }
            let weight = watcher.weight(rule as usize);
            let (mut length, normal) = self.visit(store, reduct, watcher, before + weight)?;
            length += &weight.into();
            longest = longest.max(length);
            let first = *normal_form.get_or_insert(normal);
            if watcher.expects_confluence()
                && first != normal
                && (self.key)(store, first) != (self.key)(store, normal)
            {
                return Err(store
                    .check()
                    .map_or_else(|stop| self.given_up(Some(stop)), |()| Extent::Forks(term)));
            }
        }
        Ok((longest, normal_form.unwrap_or(term)))
    }

    /// Whether no reduct of `term` is a redex at the root.
    fn is_stable(&mut self, store: &mut Store, term: Term) -> bool {
        // Where steps are restricted, those of a part are not those of the whole.
        if self.rules.is_restricted() {
            return false;
        }
        if let Some(known) = self.stable.get(term) {
            return known == 1;
        }
        let rules = self.rules;
        let symbol = store.node(term).symbol();
        let enabled = rules
            .rules()
            .iter()
            .enumerate()
            .filter(|&(rule, _)| rules.is_enabled(rule));
        let mut patterns = enabled
            .flat_map(|(_, rule)| &rule.patterns)
            .filter(|pattern| pattern.symbol == Some(symbol));
        let is_stable = store
            .deeper(|store| patterns.all(|pattern| self.clashes_below(store, pattern, term)))
            .unwrap_or(false);
        self.stable.set(term, is_stable.into());
        is_stable
    }

    fn clashes_below(&mut self, store: &mut Store, pattern: &Pattern, term: Term) -> bool {
        pattern
            .children
            .iter()
            .zip(store.node(term).children())
            .any(|(wanted, child)| {
                wanted.symbol.is_some_and(|symbol| {
                    self.is_stable(store, child)
                        && (symbol != store.node(child).symbol()
                            || self.clashes_below(store, wanted, child))
                })
            })
    }

    /// A reduction that has the length that [`Longest::of`] found for `term`, unless its positions
    /// would take more than `room` bytes.
    pub fn witness(
        &mut self,
        store: &mut Store,
        term: Term,
        watcher: &mut impl Watcher,
        mut room: usize,
    ) -> Result<Option<Vec<Redex>>, Stop> {
        let mut steps = Vec::new();
        let mut reducts = Vec::new();
        let mut pending = vec![(term, Vec::new())];
        let mut length = |this: &mut Self, store: &mut Store, term, rule: Option<u32>| {
            let Extent::Finite(mut length) = this.of(store, term, watcher, u64::MAX) else {
                return None;
            };
            length += &rule.map_or(0, |rule| watcher.weight(rule as usize)).into();
            Some(length)
        };
        while let Some((term, place)) = pending.pop() {
            store.tick()?;
            if self.rules.is_normal(store, term)? {
                continue;
            }
            if self.is_stable(store, term) {
                let children = store.node(term).children().enumerate().rev();
                pending.extend(
                    children.map(|(slot, child)| (child, [&place[..], &[slot as u8]].concat())),
                );
                continue;
            }
            reducts.clear();
            self.successors.of(store, term, &mut reducts)?;
            let wanted = length(self, store, term, None);
            let rank = reducts
                .iter()
                .position(|&(reduct, rule)| length(self, store, reduct, Some(rule)) == wanted);
            let Some((rank, redex)) =
                rank.and_then(|rank| Some((rank, self.rules.nth_redex(store, term, rank as f64)?)))
            else {
                break;
            };
            let slots = [&place[..], redex.slots()].concat();
            let Some(left) = room.checked_sub(32 + slots.len()) else {
                return Ok(None);
            };
            steps.push(redex.moved_to(slots));
            pending.push((reducts[rank].0, place));
            room = left;
        }
        store.check().map(|()| Some(steps))
    }
}
