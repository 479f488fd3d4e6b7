//! Infinite reductions that never loop. For a subterm f(a, b) of a reduct, it guesses a set S that
//! holds a and b, such that each f(S, S) reaches another. Where a case fails, S gets a production more.

use super::Stress;
use super::reach::Reach;
use crate::analysis::certificate::infinite::{
    Infinite, Passage, Pattern, is_member_variable, member,
};
use crate::syntax::first_order::signature::{apply, arguments};
use ahash::AHashMap;
use ateb_engine::{Redex, Stop, Store, Symbol, Term};
use std::rc::Rc;

const MAX_PRODUCTIONS: usize = 4;
const MAX_PRODUCTION_NODES: u32 = 24;
const MAX_ARITY: usize = 4;
/// How many ways to mend a case are tried.
const MAX_GUESSES: usize = 4;
/// A case looks at one subterm for every so many that the start may.
const CASE_SHARE: usize = 6;

/// A term with the root f that a case reaches, and how.
struct Ending {
    term: Term,
    redexes: Vec<Redex>,
    slots: Vec<u8>,
}

/// The function, the argument that is split into cases, and a production.
type Case = (Symbol, usize, Term);

struct Search<'a> {
    stress: Stress<'a>,
    /// In a production, each member of S is this variable.
    any: Term,
    effort: usize,
    /// How many more subterms the cases may look at.
    budget: usize,
    endings: AHashMap<Case, (Term, Rc<[Ending]>)>,
}

/// The steps to a term of the set, its slots there, and the proof.
type Found = (Vec<Redex>, Vec<u8>, Infinite);

pub(super) fn find(
    stress: Stress,
    store: &mut Store,
    term: Term,
    effort: usize,
) -> Result<Option<Found>, Stop> {
    const CASES_FOR_EACH_START: usize = 8;
    let mut search = Search {
        stress,
        any: member(store, 0),
        effort: effort / CASE_SHARE,
        budget: effort * CASES_FOR_EACH_START,
        endings: AHashMap::new(),
    };
    let mut starts = Reach::new(stress.rules, term);
    for _ in 0..effort {
        let Some((place, candidate, _)) = starts.next(store)?.filter(|_| search.budget > 0) else {
            break;
        };
        if let Some(proof) = search.start_from(store, candidate)? {
            let (redexes, slots) = starts.way_to(place);
            return Ok(Some((redexes, slots, proof)));
        }
    }
    Ok(None)
}

impl Search<'_> {
    fn start_from(&mut self, store: &mut Store, candidate: Term) -> Result<Option<Infinite>, Stop> {
        let function = store.node(candidate).symbol();
        let parts = arguments(store, candidate);
        let rules = self.stress.rules;
        let is_defined = rules
            .rules()
            .iter()
            .any(|rule| rule.levels_read(function) != Some(0));
        if !is_defined
            || parts.len() > MAX_ARITY
            || store.capped_size(candidate) > 2 * MAX_PRODUCTION_NODES
        {
            return Ok(None);
        }
        let mut by_size = parts.clone();
        by_size.sort_by_cached_key(|&part| store.capped_size(part));
        let mut productions = Vec::new();
        for part in by_size {
            if !self.has(store, &productions, part) {
                productions.push(self.generalise(store, &productions, part));
            }
        }
        // A set that starts from one term, and grows around it, is the kind that feeds itself.
        let grows_around_one = productions
            .iter()
            .skip(1)
            .all(|&production| self.mentions_members(store, production));
        if !grows_around_one {
            return Ok(None);
        }
        for split in 0..parts.len() {
            let mut cases = Vec::new();
            if self.close(
                store,
                function,
                parts.len(),
                split,
                &mut productions,
                &mut cases,
            )? {
                let calculus = self.stress.calculus;
                let Pattern::Apply(function, _) = Pattern::of(calculus, store, candidate) else {
                    break;
                };
                let productions = productions
                    .iter()
                    .map(|&production| Pattern::of(calculus, store, production))
                    .collect();
                return Ok(Some(Infinite::Grammar {
                    productions,
                    function,
                    split,
                    cases,
                }));
            }
        }
        Ok(None)
    }

    /// Finds a case for each production that has none, and says whether it did. If not, it leaves
    /// both lists as they were.
    fn close(
        &mut self,
        store: &mut Store,
        function: Symbol,
        arity: usize,
        split: usize,
        productions: &mut Vec<Term>,
        cases: &mut Vec<Passage>,
    ) -> Result<bool, Stop> {
        let Some(&production) = productions.get(cases.len()) else {
            return Ok(true);
        };
        let (general, endings) = self.endings(store, (function, split, production), arity)?;
        let mut guesses: Vec<(&Ending, Option<Term>)> = Vec::new();
        for ending in endings.iter() {
            let mut outside = arguments(store, ending.term);
            outside.retain(|&part| !self.has(store, productions, part));
            match outside[..] {
                [] => {
                    guesses = vec![(ending, None)];
                    break;
                }
                [part] if productions.len() < MAX_PRODUCTIONS && guesses.len() < MAX_GUESSES => {
                    let new = self.generalise(store, productions, part);
                    let is_useful = self.mentions_members(store, new)
                        && store.capped_size(new) <= MAX_PRODUCTION_NODES;
                    if is_useful && guesses.iter().all(|(_, guess)| *guess != Some(new)) {
                        guesses.push((ending, Some(new)));
                    }
                }
                _ => {}
            }
        }
        let known = productions.len();
        for (ending, new) in guesses {
            productions.extend(new);
            cases.push(Passage::new(
                self.stress.rules,
                store,
                general,
                &ending.redexes,
                &ending.slots,
            ));
            if self.close(store, function, arity, split, productions, cases)? {
                return Ok(true);
            }
            productions.truncate(known);
            cases.pop();
        }
        Ok(false)
    }

    /// The most general term of `case`, and the terms with its root that it reaches.
    fn endings(
        &mut self,
        store: &mut Store,
        case: Case,
        arity: usize,
    ) -> Result<(Term, Rc<[Ending]>), Stop> {
        if let Some(known) = self.endings.get(&case) {
            return Ok(known.clone());
        }
        let (function, split, production) = case;
        let mut parts = vec![self.any; arity];
        parts[split] = production;
        let shape = apply(store, function, &parts);
        let general = number_members(store, shape, &mut 0);
        let mut reach = Reach::new(self.stress.rules, general);
        let mut endings = Vec::new();
        // Unless the production takes part in a step at the root, the case only pushes the question down.
        let effort = if self
            .stress
            .rules
            .redexes(store, general, 1)
            .first()
            .is_some_and(|redex| redex.slots().is_empty())
        {
            self.effort
        } else {
            0
        };
        for _ in 0..effort.min(self.budget) {
            let Some((place, term, steps)) = reach.next(store)? else {
                break;
            };
            self.budget -= 1;
            if steps > 0 && store.node(term).symbol() == function {
                let (redexes, slots) = reach.way_to(place);
                endings.push(Ending {
                    term,
                    redexes,
                    slots,
                });
            }
        }
        let found = (general, Rc::from(endings));
        self.endings.insert(case, found.clone());
        Ok(found)
    }

    fn has(&self, store: &Store, productions: &[Term], term: Term) -> bool {
        is_member_variable(store, term)
            || productions
                .iter()
                .any(|&production| self.fits(store, productions, production, term))
    }

    fn fits(&self, store: &Store, productions: &[Term], pattern: Term, term: Term) -> bool {
        if pattern == self.any {
            return self.has(store, productions, term);
        }
        let wanted = store.node(pattern);
        let given = store.node(term);
        let is_alike = wanted.symbol().arity() > 0 && wanted.symbol() == given.symbol();
        pattern == term
            || (is_alike
                && wanted
                    .children()
                    .zip(given.children())
                    .all(|(pattern, term)| self.fits(store, productions, pattern, term)))
    }

    /// `term` with the variable for each largest part of it that is in S.
    fn generalise(&self, store: &mut Store, productions: &[Term], term: Term) -> Term {
        store.map(term, |store, part| {
            if self.has(store, productions, part) {
                self.any
            } else {
                self.generalise(store, productions, part)
            }
        })
    }

    fn mentions_members(&self, store: &Store, term: Term) -> bool {
        term == self.any
            || store
                .node(term)
                .children()
                .any(|part| self.mentions_members(store, part))
    }
}

/// `term` with a variable of its own for each member, from left to right.
fn number_members(store: &mut Store, term: Term, count: &mut usize) -> Term {
    if is_member_variable(store, term) {
        *count += 1;
        return member(store, *count);
    }
    store.map(term, |store, part| number_members(store, part, count))
}
