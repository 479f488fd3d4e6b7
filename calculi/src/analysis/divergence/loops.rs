//! Runs normal order on closed terms, and looks for a goal that is met while it is still open.

use super::arena::{Arena, Attempt, FREE, Failed, Id};
use crate::analysis::certificate::divergence::{Goal, NoNormalForm, PureNode};
use ahash::AHashMap;
use ateb_engine::Store;

/// Why a goal gave no value.
enum Interruption {
    Loop,
    Failed(Failed),
}

impl<T: Into<Failed>> From<T> for Interruption {
    fn from(failure: T) -> Self {
        Interruption::Failed(failure.into())
    }
}

struct Search<'a> {
    arena: &'a mut Arena,
    /// `None` while the goal is open.
    results: AHashMap<Goal, Option<Id>>,
    open: Vec<Goal>,
    values: Vec<[Id; 2]>,
}

/// It fails for good if the closed `term` has a normal form.
pub(super) fn search(arena: &mut Arena, store: &mut Store, term: Id) -> Attempt<NoNormalForm> {
    let mut search = Search {
        arena,
        results: AHashMap::new(),
        open: Vec::new(),
        values: Vec::new(),
    };
    match search.pursue(store, Goal::Norm(term)) {
        Ok(_) => Err(Failed::ForGood),
        Err(Interruption::Failed(failure)) => Err(failure),
        Err(Interruption::Loop) => Ok(NoNormalForm::Loop {
            nodes: search.arena.nodes.clone(),
            values: search.values,
            goals: search.open,
        }),
    }
}

impl Search<'_> {
    /// The λ that `term` evaluates to, or • if it is neutral.
    fn eval(&mut self, store: &mut Store, term: Id) -> Result<Id, Interruption> {
        match self.arena.node(term) {
            PureNode::App(..) => self.pursue(store, Goal::Eval(term)),
            _ => Ok(term),
        }
    }

    fn pursue(&mut self, store: &mut Store, goal: Goal) -> Result<Id, Interruption> {
        if let Some(&result) = self.results.get(&goal) {
            return result.ok_or(Interruption::Loop);
        }
        self.arena.spend(store, 2)?;
        self.results.insert(goal, None);
        self.open.push(goal);
        let result = store.deeper(|store| self.work_on(store, goal))??;
        self.open.pop();
        self.results.insert(goal, Some(result));
        if let Goal::Eval(term) = goal {
            self.values.push([term, result]);
        }
        Ok(result)
    }

    fn work_on(&mut self, store: &mut Store, goal: Goal) -> Result<Id, Interruption> {
        let (Goal::Eval(term) | Goal::Norm(term)) = goal;
        if let (Goal::Eval(_), PureNode::App(function, argument)) = (goal, self.arena.node(term)) {
            let function = self.eval(store, function)?;
            if let PureNode::Lam(body) = self.arena.node(function) {
                let reduct = self.arena.substitute(store, body, argument)?;
                return self.eval(store, reduct);
            }
            return self.pursue(store, Goal::Norm(argument));
        }
        let value = self.eval(store, term)?;
        if let PureNode::Lam(body) = self.arena.node(value) {
            let body = self.arena.substitute(store, body, FREE)?;
            self.pursue(store, Goal::Norm(body))?;
        }
        Ok(FREE)
    }
}
