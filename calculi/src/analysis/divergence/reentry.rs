//! For any rules: follows a strategy, and looks for a redex that comes back inside its own reduct.

use super::arena::{Arena, Attempt, Failed};
use crate::analysis::certificate::divergence::{Divergence, Order, Reentry};
use crate::calculus::{Calculus, Variables};
use ahash::AHashMap;
use ateb_engine::{Graph, Name, Position, RuleSet, Slot, Stepper, Store, Strategy, Term};

/// A step, or a term of a graph, takes about as long as so many units of the budget.
const STEP_COST: u64 = 4;
const GRAPH_TERM_COST: u64 = 64;

/// A redex that was contracted, with every step since then at or below its place.
struct Call {
    key: Term,
    depth: usize,
    after: u64,
}

/// The first call that comes back and is `accepted`: under outermost, a redex above may interfere.
pub(super) fn search(
    arena: &mut Arena,
    calculus: &Calculus,
    rules: &RuleSet,
    store: &mut Store,
    mut term: Term,
    order: Order,
    accepted: impl Fn(&mut Store, &Divergence) -> bool,
) -> Attempt<Divergence> {
    let mut stepper = Stepper::new(match order {
        Order::Outermost => Strategy::Outermost,
        Order::Innermost => Strategy::Innermost,
    });
    let mut open: Vec<Call> = Vec::new();
    let mut places: AHashMap<Term, usize> = AHashMap::new();
    let mut last_slots: Vec<u8> = Vec::new();
    let mut next_offer = 0;
    let mut taken = 0;
    while let Some((redex, reduct)) = stepper.step(rules, store, term)? {
        let slots = redex.slots();
        arena.spend(store, STEP_COST + slots.len() as u64)?;
        let shared = slots
            .iter()
            .zip(&last_slots)
            .take_while(|(a, b)| a == b)
            .count();
        while let Some(ended) = open.pop_if(|call| call.depth > shared) {
            places.remove(&ended.key);
        }
        let call = redex.subterm(store, term).unwrap_or(term);
        let key = key_of(arena, calculus, store, call, order)?;
        if let Some(earlier) = places
            .get(&key)
            .map(|&at| &open[at])
            .filter(|_| taken >= next_offer)
        {
            let path = Position::new(&slots[..earlier.depth]).path(store, term);
            let inner = redex.position(store, term).split_off(path.len());
            let proof = Divergence::Reentry(Reentry {
                strategy: order,
                after: earlier.after,
                path,
                period: taken - earlier.after,
                inner,
            });
            if accepted(store, &proof) {
                return Ok(proof);
            }
            // Each offer replays the reduction, so they must grow rare.
            next_offer = taken * 2;
        }
        places.insert(key, open.len());
        open.push(Call {
            key,
            depth: slots.len(),
            after: taken,
        });
        last_slots = slots.into();
        term = reduct;
        taken += 1;
    }
    Err(Failed::ForGood)
}

/// Equal for calls that are α-equal, and under innermost for those that differ in their free names.
fn key_of(
    arena: &mut Arena,
    calculus: &Calculus,
    store: &mut Store,
    call: Term,
    order: Order,
) -> Attempt<Term> {
    if calculus.definition.variables != Variables::Names {
        return Ok(call);
    }
    let nodes = store.capped_size(call);
    arena.spend(store, nodes.into())?;
    let key = calculus.canonical(store, call);
    match order {
        Order::Outermost => Ok(key),
        Order::Innermost => number_names(store, key, &mut AHashMap::new()),
    }
}

fn number_names(store: &mut Store, term: Term, numbers: &mut AHashMap<Name, u32>) -> Attempt<Term> {
    let mut node = store.node(term);
    if node.symbol().arity() == 0 && node.symbol().is_named() {
        let next = numbers.len() as u32;
        node = node.with(
            0,
            Name::from_bits(*numbers.entry(node.slot(0)).or_insert(next)),
        );
    }
    for (slot, child) in store.node(term).children().enumerate() {
        node = node.with(
            slot,
            store.deeper(|store| number_names(store, child, numbers))??,
        );
    }
    Ok(store.intern(node))
}

/// For a strategy that may take any step: it fails for good once a reduct is normal.
pub(super) fn search_graph(
    arena: &mut Arena,
    calculus: &Calculus,
    rules: &RuleSet,
    store: &mut Store,
    term: Term,
) -> Attempt<Divergence> {
    let before = store.work();
    let key = |store: &mut Store, term| calculus.canonical(store, term);
    let graph = Graph::explore(
        rules,
        store,
        term,
        &key,
        (arena.budget / GRAPH_TERM_COST) as usize,
    );
    arena.spent += store.work() - before;
    if graph.normal_forms().next().is_some() {
        return Err(Failed::ForGood);
    }
    match graph.cutoff() {
        None => Ok(Divergence::FiniteGraph {
            terms: graph.terms().len() as u64,
        }),
        Some(_) => Err(Failed::OutOfBudget),
    }
}
