//! Runs a named strategy on a pure term. It looks for a call that is re-entered while it is open, or else
//! for an open call that flow analysis shows to have no end.

use super::arena::{Arena, Attempt, Failed, Id};
use super::flow;
use crate::analysis::certificate::divergence::{
    Demand, NoNormalForm, PureNode, StrategyCalls, StrategyName,
};
use ahash::{AHashMap, AHashSet};
use ateb_engine::{NamedStrategy, Store};

/// The depths of flow analysis that an open call gets.
const FLOW_DEPTHS: [u32; 3] = [1, 0, 2];

type Call = (NamedStrategy, Id);

/// Why a call gave no result.
enum Interruption {
    Reentered,
    Failed(Failed),
}

impl<T: Into<Failed>> From<T> for Interruption {
    fn from(failure: T) -> Self {
        Interruption::Failed(failure.into())
    }
}

struct Search<'a> {
    arena: &'a mut Arena,
    results: AHashMap<Call, Id>,
    values: Vec<(StrategyName, Id, Id)>,
    open: Vec<Call>,
    /// The open calls on applications, closed.
    applications: AHashSet<Call>,
}

/// The proof that consists of flow analysis of the closed `term` alone.
pub(super) fn by_flow(
    arena: &mut Arena,
    store: &mut Store,
    (strategy, term): Call,
    addressing: flow::Addressing,
) -> Attempt<StrategyCalls> {
    let last = flow::search(arena, store, term, addressing, Demand::of(strategy))?;
    Ok(StrategyCalls {
        nodes: arena.nodes[..=term as usize].into(),
        values: Vec::new(),
        calls: vec![(StrategyName(strategy), term)],
        last: Some(last),
    })
}

/// It fails for good if the strategy ends on the closed term.
pub(super) fn search(
    arena: &mut Arena,
    store: &mut Store,
    (strategy, term): Call,
) -> Attempt<StrategyCalls> {
    let mut search = Search {
        arena,
        results: AHashMap::new(),
        values: Vec::new(),
        open: Vec::new(),
        applications: AHashSet::new(),
    };
    let last = match search.reduce(store, Some(strategy), term) {
        Ok(_) => return Err(Failed::ForGood),
        Err(Interruption::Reentered) => None,
        Err(Interruption::Failed(failure)) if Demand::describes_all_of(strategy) => {
            return Err(failure);
        }
        Err(Interruption::Failed(_)) => Some(search.find_endless_call(store)?),
    };
    let calls = search
        .open
        .iter()
        .map(|&(strategy, term)| (StrategyName(strategy), term));
    Ok(StrategyCalls {
        nodes: search.arena.nodes.clone(),
        calls: calls.collect(),
        values: search.values,
        last,
    })
}

impl Search<'_> {
    fn reduce(
        &mut self,
        store: &mut Store,
        strategy: Option<NamedStrategy>,
        term: Id,
    ) -> Result<Id, Interruption> {
        let node = self.arena.node(term);
        let strategy = match (strategy, node) {
            (None, _) | (_, PureNode::Free | PureNode::Var(_)) => return Ok(term),
            (Some(own), PureNode::Lam(_)) if !own.recipe().goes_under_lambda => return Ok(term),
            (Some(own), _) => own,
        };
        if let Some(&result) = self.results.get(&(strategy, term)) {
            return Ok(result);
        }
        self.arena.spend(store, 2)?;
        let mut key = None;
        if let PureNode::App(..) = node {
            key = Some((strategy, self.arena.close(store, term)?));
        }
        if key.is_some_and(|key| !self.applications.insert(key)) {
            return Err(Interruption::Reentered);
        }
        self.open.push((strategy, term));
        let result = store.deeper(|store| self.work_on(store, strategy, node))??;
        self.open.pop();
        key.inspect(|key| _ = self.applications.remove(key));
        self.results.insert((strategy, term), result);
        self.values.push((StrategyName(strategy), term, result));
        Ok(result)
    }

    fn work_on(
        &mut self,
        store: &mut Store,
        strategy: NamedStrategy,
        node: PureNode,
    ) -> Result<Id, Interruption> {
        let recipe = strategy.recipe();
        let result = match node {
            PureNode::Free | PureNode::Var(_) => node,
            PureNode::Lam(body) => PureNode::Lam(self.reduce(store, Some(strategy), body)?),
            PureNode::App(function, argument) => {
                let function = self.reduce(store, Some(recipe.function), function)?;
                let argument = self.reduce(store, recipe.argument, argument)?;
                if let PureNode::Lam(body) = self.arena.node(function) {
                    let reduct = self.arena.substitute(store, body, argument)?;
                    return self.reduce(store, Some(strategy), reduct);
                }
                let function = self.reduce(store, recipe.stuck_function, function)?;
                PureNode::App(
                    function,
                    self.reduce(store, recipe.stuck_argument, argument)?,
                )
            }
        };
        Ok(self.arena.intern(result))
    }

    /// Tries the 2nd, 4th, 8th… open call, and cuts the open calls off at one that it proves.
    fn find_endless_call(&mut self, store: &mut Store) -> Attempt<NoNormalForm> {
        let share = self.arena.budget / 4;
        let open = self.open.len();
        for place in (1..usize::BITS)
            .map(|power| (1 << power) - 1)
            .take_while(|&place| place < open)
        {
            let (strategy, term) = self.open[place];
            for depth in FLOW_DEPTHS {
                self.arena.budget = self.arena.spent + share;
                let call = self.arena.close(store, term)?;
                if let Ok(proof) = flow::search(
                    self.arena,
                    store,
                    call,
                    flow::Addressing::Cut(depth),
                    Demand::of(strategy),
                ) {
                    self.open.truncate(place + 1);
                    return Ok(proof);
                }
            }
        }
        Err(Failed::OutOfBudget)
    }
}
