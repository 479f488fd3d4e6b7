//! Runs normal order on finitely many closures, to find all that a term may do.
//!
//! An argument is put at an *address*: its closure, with a part of the environment forgotten. A
//! variable may be anything that was put at its address.

use super::arena::{Arena, Attempt, Failed, Id};
use crate::analysis::certificate::divergence::{Closure, Demand, NoNormalForm, PureNode};
use ahash::{AHashMap, AHashSet};
use ateb_engine::Store;
use std::collections::VecDeque;
use std::rc::Rc;

/// A place in [`Search::cells`]: a closure or an address.
type Place = u32;

/// The address of •.
const FREE: Place = 0;
/// The value that is no abstraction.
const NEUTRAL: Place = Place::MAX;
/// Making a cell takes about as long as so many units of the budget.
const CELL_COST: u64 = 6;

/// What an address forgets, so that there are finitely many.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Addressing {
    /// All that lies deeper than so many levels of environments.
    Cut(u32),
    /// A closure of a node that is nested so many times in its own environment gets the address of the inner one.
    /// This keeps what a chain of closures started from, which is what a cut forgets first.
    Folded(u32),
}

/// What to do with each value of a cell.
#[derive(Clone, Copy)]
enum Use {
    CopyTo(Place),
    /// It is the function of this application.
    ApplyIn(Place),
    /// It decides whether this closure may have a normal form.
    Normalize(Place),
}

enum Task {
    Evaluate(Place),
    Pass(Use, Place),
    /// The closure may have the kind of normal form that is demanded.
    Normal(Place),
    /// This application calls this abstraction.
    Call(Place, Place),
}

#[derive(Default)]
struct Cell {
    /// A node, and then an address for each of its free indices. An address may lack those.
    key: Rc<[u32]>,
    is_closure: bool,
    is_evaluated: bool,
    is_normalized: bool,
    is_normal: bool,
    address: Option<Place>,
    /// For an address: the closures that were put there, until it is first evaluated.
    members: Vec<Place>,
    values: Vec<Place>,
    uses: Vec<Use>,
    /// What follows once it may have a normal form.
    if_normal: Vec<Task>,
}

struct Search<'a> {
    arena: &'a mut Arena,
    addressing: Addressing,
    demand: Demand,
    free: AHashMap<Id, Rc<[u32]>>,
    cells: Vec<Cell>,
    /// Addresses, and then closures, by key.
    places: [AHashMap<Rc<[u32]>, Place>; 2],
    cuts: AHashMap<(Place, u32), Place>,
    /// By address and node, what [`Search::nesting`] found.
    nestings: AHashMap<(Place, Id), (u32, Place)>,
    has_value: AHashSet<(Place, Place)>,
    tasks: VecDeque<Task>,
}

/// It fails for good with this `addressing` once the closed `term` may have a normal form.
pub(super) fn search(
    arena: &mut Arena,
    store: &mut Store,
    term: Id,
    addressing: Addressing,
    demand: Demand,
) -> Attempt<NoNormalForm> {
    let free = Cell {
        is_evaluated: true,
        values: vec![NEUTRAL],
        ..Cell::default()
    };
    let mut search = Search {
        arena,
        addressing,
        demand,
        nestings: AHashMap::new(),
        free: AHashMap::new(),
        cells: vec![free],
        places: Default::default(),
        cuts: AHashMap::new(),
        has_value: AHashSet::new(),
        tasks: VecDeque::new(),
    };
    let root = search.cell(store, &[term], true)?;
    search.normalize(root);
    while let Some(task) = search.tasks.pop_front() {
        search.arena.spend(store, 1)?;
        store.tick()?;
        match task {
            Task::Evaluate(closure) => search.evaluate(store, closure)?,
            Task::Pass(usage, value) => search.pass(store, usage, value)?,
            Task::Call(application, abstraction) => search.call(store, application, abstraction)?,
            Task::Normal(closure) if closure == root => return Err(Failed::ForGood),
            Task::Normal(closure) => {
                let cell = &mut search.cells[closure as usize];
                cell.is_normal = true;
                search.tasks.extend(cell.if_normal.drain(..));
            }
        }
    }
    Ok(search.into_proof())
}

impl Search<'_> {
    fn cell(&mut self, store: &Store, key: &[u32], is_closure: bool) -> Attempt<Place> {
        self.arena.spend(store, 1 + key.len() as u64 / 4)?;
        let places = &mut self.places[usize::from(is_closure)];
        if let Some(&place) = places.get(key) {
            return Ok(place);
        }
        self.arena.spend(store, CELL_COST)?;
        let key: Rc<[u32]> = key.into();
        let place = self.cells.len() as Place;
        places.insert(key.clone(), place);
        self.cells.push(Cell {
            key,
            is_closure,
            ..Cell::default()
        });
        Ok(place)
    }

    /// The free indices of `term`, ascending.
    fn free_in(&mut self, store: &mut Store, term: Id) -> Attempt<Rc<[u32]>> {
        if let Some(known) = self.free.get(&term) {
            return Ok(known.clone());
        }
        let mut indices = Vec::new();
        let node = self.arena.node(term);
        let mut of = |part| store.deeper(|store| self.free_in(store, part))?;
        match node {
            PureNode::Free => {}
            PureNode::Var(n) => indices.push(n),
            PureNode::Lam(body) => {
                indices.extend(of(body)?.iter().filter(|&&n| n > 1).map(|n| n - 1))
            }
            PureNode::App(t, u) => indices.extend(of(t)?.iter().chain(&*of(u)?)),
        }
        indices.sort_unstable();
        indices.dedup();
        self.arena.spend(store, 2 + indices.len() as u64 / 4)?;
        Ok(self.free.entry(term).or_insert(indices.into()).clone())
    }

    /// The closure of `part`, a child of `whole`. Under a λ, its variable is at `bound`.
    fn part(
        &mut self,
        store: &mut Store,
        whole: Place,
        part: Id,
        bound: Option<Place>,
    ) -> Attempt<Place> {
        let outer = self.cells[whole as usize].key.clone();
        let outer_indices = self.free_in(store, outer[0])?;
        let mut key = vec![part];
        for &index in &*self.free_in(store, part)? {
            let outer_index = index - u32::from(bound.is_some());
            let at = outer_indices.binary_search(&outer_index).ok();
            key.extend(at.map(|at| outer[at + 1]).or(bound));
        }
        self.cell(store, &key, true)
    }

    fn node_of(&self, closure: Place) -> PureNode {
        self.arena.node(self.cells[closure as usize].key[0])
    }

    /// The address of a closure, or of an address, with `depth` levels of its environment.
    fn cut(&mut self, store: &Store, place: Place, depth: u32) -> Attempt<Place> {
        if place == FREE {
            return Ok(FREE);
        }
        if let Some(&address) = self.cuts.get(&(place, depth)) {
            return Ok(address);
        }
        let whole = self.cells[place as usize].key.clone();
        let mut key = vec![whole[0]];
        if depth > 0 {
            for &inner in &whole[1..] {
                key.push(self.cut(store, inner, depth - 1)?);
            }
        }
        let address = self.cell(store, &key, false)?;
        self.cuts.insert((place, depth), address);
        Ok(address)
    }

    /// How often `node` is nested in the environment of `place`, and the outermost address of that chain.
    fn nesting(&mut self, store: &mut Store, place: Place, node: Id) -> Attempt<(u32, Place)> {
        if let Some(&known) = self.nestings.get(&(place, node)) {
            return Ok(known);
        }
        let key = self.cells[place as usize].key.clone();
        self.arena.spend(store, 1 + key.len() as u64 / 4)?;
        let mut deepest = (0, FREE);
        for &address in key[1..].iter().filter(|&&address| address != FREE) {
            let mut found = store.deeper(|store| self.nesting(store, address, node))??;
            if self.cells[address as usize].key[0] == node {
                found = (found.0 + 1, address);
            }
            if found.0 > deepest.0 {
                deepest = found;
            }
        }
        self.nestings.insert((place, node), deepest);
        Ok(deepest)
    }

    fn fold(&mut self, store: &mut Store, closure: Place, repeats: u32) -> Attempt<Place> {
        let key = self.cells[closure as usize].key.clone();
        match self.nesting(store, closure, key[0])? {
            (count, inner) if count >= repeats => Ok(inner),
            _ => self.cell(store, &key, false),
        }
    }

    /// Puts the closure `argument` at its address. A variable keeps the one that it has.
    fn put(&mut self, store: &mut Store, argument: Place) -> Attempt<Place> {
        let cell = &self.cells[argument as usize];
        if let PureNode::Var(_) = self.node_of(argument) {
            return Ok(cell.key[1]);
        }
        if let Some(address) = cell.address {
            return Ok(address);
        }
        let address = match self.addressing {
            Addressing::Cut(depth) => self.cut(store, argument, depth)?,
            Addressing::Folded(repeats) => self.fold(store, argument, repeats)?,
        };
        self.cells[argument as usize].address = Some(address);
        if self.cells[address as usize].is_evaluated {
            self.add_use(argument, Use::CopyTo(address));
        } else {
            self.cells[address as usize].members.push(argument);
        }
        Ok(address)
    }

    /// Evaluates the cell at `place`, if it was not, and passes each of its values to `usage`.
    fn add_use(&mut self, place: Place, usage: Use) {
        let cell = &mut self.cells[place as usize];
        if !cell.is_evaluated {
            cell.is_evaluated = true;
            self.tasks.push_back(Task::Evaluate(place));
        }
        cell.uses.push(usage);
        self.tasks
            .extend(cell.values.iter().map(|&value| Task::Pass(usage, value)));
    }

    fn add_value(&mut self, place: Place, value: Place) {
        if self.has_value.insert((place, value)) {
            let cell = &mut self.cells[place as usize];
            cell.values.push(value);
            self.tasks
                .extend(cell.uses.iter().map(|&usage| Task::Pass(usage, value)));
        }
    }

    fn normalize(&mut self, closure: Place) {
        if !std::mem::replace(&mut self.cells[closure as usize].is_normalized, true) {
            self.add_use(closure, Use::Normalize(closure));
        }
    }

    fn once_normal(&mut self, closure: Place, task: Task) {
        self.normalize(closure);
        let cell = &mut self.cells[closure as usize];
        if cell.is_normal {
            self.tasks.push_back(task)
        } else {
            cell.if_normal.push(task)
        }
    }

    fn evaluate(&mut self, store: &mut Store, place: Place) -> Attempt<()> {
        let cell = &mut self.cells[place as usize];
        if !cell.is_closure {
            for member in std::mem::take(&mut cell.members) {
                self.add_use(member, Use::CopyTo(place));
            }
            return Ok(());
        }
        match self.node_of(place) {
            PureNode::Free => self.add_value(place, NEUTRAL),
            PureNode::Lam(_) => self.add_value(place, place),
            PureNode::Var(_) => self.add_use(self.cells[place as usize].key[1], Use::CopyTo(place)),
            PureNode::App(function, _) => {
                let function = self.part(store, place, function, None)?;
                self.add_use(function, Use::ApplyIn(place));
            }
        }
        Ok(())
    }

    fn body(&mut self, store: &mut Store, abstraction: Place, address: Place) -> Attempt<Place> {
        let PureNode::Lam(body) = self.node_of(abstraction) else {
            unreachable!("a value that is not neutral is an abstraction")
        };
        self.part(store, abstraction, body, Some(address))
    }

    fn pass(&mut self, store: &mut Store, usage: Use, value: Place) -> Attempt<()> {
        match usage {
            Use::CopyTo(place) => self.add_value(place, value),
            Use::Normalize(closure) if value == NEUTRAL || !self.demand.goes_under_lambda() => {
                self.tasks.push_back(Task::Normal(closure))
            }
            Use::Normalize(closure) => {
                let body = self.body(store, value, FREE)?;
                self.once_normal(body, Task::Normal(closure));
            }
            Use::ApplyIn(application) => {
                let (task, waits) = match value {
                    NEUTRAL => (
                        Task::Pass(Use::CopyTo(application), NEUTRAL),
                        self.demand.needs_stuck_arguments(),
                    ),
                    _ => (Task::Call(application, value), self.demand == Demand::Value),
                };
                match task {
                    _ if waits => {
                        let argument = self.argument(store, application)?;
                        self.once_normal(argument, task);
                    }
                    Task::Call(..) => self.call(store, application, value)?,
                    _ => self.tasks.push_back(task),
                }
            }
        }
        Ok(())
    }

    fn argument(&mut self, store: &mut Store, application: Place) -> Attempt<Place> {
        let PureNode::App(_, argument) = self.node_of(application) else {
            unreachable!("only an application has a function")
        };
        self.part(store, application, argument, None)
    }

    fn call(&mut self, store: &mut Store, application: Place, abstraction: Place) -> Attempt<()> {
        let argument = self.argument(store, application)?;
        let address = self.put(store, argument)?;
        let body = self.body(store, abstraction, address)?;
        self.add_use(body, Use::CopyTo(application));
        Ok(())
    }

    fn into_proof(self) -> NoNormalForm {
        let mut numbers = Vec::new();
        let mut count = 0;
        for cell in &self.cells {
            numbers.push(count);
            count += u32::from(cell.is_closure);
        }
        let closure = |cell: &Cell| {
            let abstractions = cell.values.iter().filter(|&&value| value != NEUTRAL);
            Closure {
                node: cell.key[0],
                env: cell.key[1..].into(),
                address: cell.address,
                values: cell
                    .is_evaluated
                    .then(|| abstractions.map(|&value| numbers[value as usize]).collect()),
                neutral: cell.values.contains(&NEUTRAL),
                endless: cell.is_normalized && !cell.is_normal,
            }
        };
        let closures = self
            .cells
            .iter()
            .filter(|cell| cell.is_closure)
            .map(closure)
            .collect();
        NoNormalForm::Flow {
            nodes: self.arena.nodes.clone(),
            closures,
        }
    }
}
