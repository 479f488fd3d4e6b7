//! Runs innermost on pure terms. It looks for a call that is re-entered while it is open, or else for
//! an open call whose term has no normal form.

use super::arena::{Arena, Attempt, Failed, Id};
use super::{flow, loops};
use crate::analysis::certificate::divergence::{
    Demand, Divergence, NoNormalForm, OpenCalls, PureNode,
};
use crate::calculus::Calculus;
use ahash::{AHashMap, AHashSet};
use ateb_engine::{Role, RuleSet, Stepper, Store, Strategy, Term};

/// The depths of flow analysis that an open call gets.
const FLOW_DEPTHS: u32 = 3;

struct Search<'a> {
    arena: &'a mut Arena,
    normal_forms: AHashMap<Id, Id>,
    values: Vec<[Id; 2]>,
    open: Vec<Id>,
    /// The open calls that are redexes with normal parts: closed, and as places in `open`.
    open_redexes: AHashSet<Id>,
    redex_places: Vec<usize>,
}

/// It fails for good if innermost ends on `term`.
pub(super) fn search(
    arena: &mut Arena,
    calculus: &Calculus,
    rules: &RuleSet,
    store: &mut Store,
    mut term: Term,
) -> Attempt<Divergence> {
    let mut search = Search {
        arena,
        normal_forms: AHashMap::new(),
        values: Vec::new(),
        open: Vec::new(),
        open_redexes: AHashSet::new(),
        redex_places: Vec::new(),
    };
    if let Some(pure) = calculus.denotation(store, term) {
        let calls = search.prove(store, pure)?.ok_or(Failed::ForGood)?;
        return Ok(Divergence::Innermost {
            after: 0,
            path: Vec::new(),
            calls,
        });
    }
    // The parts of a β-redex that innermost fires are normal, so it is a pure term.
    let mut stepper = Stepper::new(Strategy::Innermost);
    let mut after = 0;
    while let Some((redex, reduct)) = stepper.step(rules, store, term)? {
        search.arena.spend(store, 4 + redex.slots().len() as u64)?;
        if rules.rules()[redex.rule()].role() == Role::Beta
            && let Some(call) = redex.subterm(store, term)
            && let Some(pure) = calculus.denotation(store, call)
            && let Some(calls) = search.prove(store, pure)?
        {
            return Ok(Divergence::Innermost {
                after,
                path: redex.position(store, term),
                calls,
            });
        }
        term = reduct;
        after += 1;
    }
    Err(Failed::ForGood)
}

impl Search<'_> {
    /// `None` if innermost ends on `pure`.
    fn prove(&mut self, store: &mut Store, pure: Term) -> Attempt<Option<OpenCalls>> {
        let term = self.arena.import(store, pure)?;
        let last = match self.normalize(store, term) {
            Ok(Some(_)) => return Ok(None),
            Ok(None) => None,
            Err(_) => Some(self.find_call_with_no_normal_form(store)?),
        };
        Ok(Some(OpenCalls {
            nodes: self.arena.nodes.clone(),
            values: self.values.clone(),
            calls: self.open.clone(),
            last,
        }))
    }

    /// The normal form, or `None` at a call that is re-entered.
    fn normalize(&mut self, store: &mut Store, term: Id) -> Attempt<Option<Id>> {
        if let PureNode::Free | PureNode::Var(_) = self.arena.node(term) {
            return Ok(Some(term));
        }
        if let Some(&normal) = self.normal_forms.get(&term) {
            return Ok(Some(normal));
        }
        self.arena.spend(store, 2)?;
        self.open.push(term);
        let Some(normal) = store.deeper(|store| self.work_on(store, term))?? else {
            return Ok(None);
        };
        self.open.pop();
        self.normal_forms.insert(term, normal);
        self.values.push([term, normal]);
        Ok(Some(normal))
    }

    fn work_on(&mut self, store: &mut Store, term: Id) -> Attempt<Option<Id>> {
        let (function, argument) = match self.arena.node(term) {
            PureNode::App(function, argument) => (function, argument),
            PureNode::Lam(body) => {
                let body = self.normalize(store, body)?;
                return Ok(body.map(|body| self.arena.intern(PureNode::Lam(body))));
            }
            _ => return Ok(Some(term)),
        };
        let Some(function) = self.normalize(store, function)? else {
            return Ok(None);
        };
        let Some(argument) = self.normalize(store, argument)? else {
            return Ok(None);
        };
        let application = self.arena.intern(PureNode::App(function, argument));
        let PureNode::Lam(body) = self.arena.node(function) else {
            return Ok(Some(application));
        };
        if application != term {
            return self.normalize(store, application);
        }
        let closed = self.arena.close(store, term)?;
        if !self.open_redexes.insert(closed) {
            self.open.pop();
            return Ok(None);
        }
        self.redex_places.push(self.open.len() - 1);
        let reduct = self.arena.substitute(store, body, argument)?;
        let Some(normal) = self.normalize(store, reduct)? else {
            return Ok(None);
        };
        self.redex_places.pop();
        self.open_redexes.remove(&closed);
        Ok(Some(normal))
    }

    /// Tries the 1st, 2nd, 4th… open redex, and cuts the open calls off at one that it proves.
    fn find_call_with_no_normal_form(&mut self, store: &mut Store) -> Attempt<NoNormalForm> {
        let share = self.arena.budget / 4;
        let ranks = (0..usize::BITS).map(|power| (1 << power) - 1);
        let places: Vec<usize> = ranks
            .map_while(|rank| self.redex_places.get(rank).copied())
            .collect();
        for place in places {
            self.arena.budget = self.arena.spent + share;
            let call = self.arena.close(store, self.open[place])?;
            let mut found = loops::search(self.arena, store, call);
            if found == Err(Failed::ForGood) {
                continue;
            }
            for depth in 0..FLOW_DEPTHS {
                self.arena.budget = self.arena.spent + share;
                found = found.or_else(|_| {
                    flow::search(
                        self.arena,
                        store,
                        call,
                        flow::Addressing::Cut(depth),
                        Demand::Normal,
                    )
                });
            }
            if found.is_ok() {
                self.open.truncate(place + 1);
                return found;
            }
        }
        Err(Failed::OutOfBudget)
    }
}
