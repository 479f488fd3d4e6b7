//! Checks that a table of closures is closed under the evaluation that a demand asks for.
//!
//! Each closure that a real evaluation meets is then stood for by one of the table, with a member of
//! the right address for each variable. So what the table rules out cannot happen.

use super::pure::terms;
use super::{Checked, item, refusal, require};
use crate::analysis::certificate::divergence::{Closure, Demand, PureNode};
use ahash::{AHashMap, AHashSet};
use ateb_engine::{Reservation, Store, Term};
use std::collections::{BTreeMap, BTreeSet};

/// The address of •.
const FREE: u32 = 0;

/// From indices to addresses.
type Env = BTreeMap<u32, u32>;

struct Table<'a> {
    nodes: &'a [PureNode],
    closures: &'a [Closure],
    /// By node, its free indices.
    free: Vec<BTreeSet<u32>>,
    places: AHashMap<(u32, Vec<u32>), u32>,
    members: AHashMap<u32, Vec<&'a Closure>>,
}

pub(super) fn check(
    store: &mut Store,
    closed: Term,
    demand: Demand,
    nodes: &[PureNode],
    closures: &[Closure],
) -> Checked {
    let terms = terms(store, nodes)?;
    let table = Table::new(store, nodes, closures)?;
    let root = terms.iter().position(|&term| term == closed);
    let root = root.ok_or_else(|| refusal("the term is not in the table"))?;
    require(
        table.find(root as u32, &Env::new())?.endless,
        "the term is not claimed to be endless",
    )?;
    for (closure, place) in closures.iter().zip(0..) {
        if closure.values.is_some() {
            table.check_values(closure, place, demand)?;
        }
        if closure.endless {
            table.check_endless(closure, demand)?;
        }
        store.tick()?;
    }
    Ok(())
}

fn values(closure: &Closure) -> Checked<&[u32]> {
    closure
        .values
        .as_deref()
        .ok_or_else(|| refusal("a closure that is evaluated has no values"))
}

/// `whole` may do all that `part` may.
fn includes(whole: &Closure, part: &Closure) -> Checked {
    let own: AHashSet<&u32> = values(whole)?.iter().collect();
    let has_values = values(part)?.iter().all(|value| own.contains(value));
    require(
        has_values && (whole.neutral || !part.neutral),
        "a closure lacks a value",
    )
}

impl<'a> Table<'a> {
    /// The children of each of `nodes` must come before it.
    fn new(store: &mut Store, nodes: &'a [PureNode], closures: &'a [Closure]) -> Checked<Self> {
        let mut free: Vec<BTreeSet<u32>> = Vec::new();
        let mut held = Reservation::default();
        let mut indices = 0;
        for &node in nodes {
            let own: BTreeSet<u32> = match node {
                PureNode::Free => BTreeSet::new(),
                PureNode::Var(n) => [n].into(),
                PureNode::Lam(body) => item(&free, body)?.range(2..).map(|n| n - 1).collect(),
                PureNode::App(t, u) => item(&free, t)? | item(&free, u)?,
            };
            indices += own.len();
            held.set(store, indices * size_of::<u64>());
            store.tick()?;
            free.push(own);
        }
        let mut table = Table {
            nodes,
            closures,
            free,
            places: AHashMap::new(),
            members: AHashMap::new(),
        };
        for (closure, place) in closures.iter().zip(0..) {
            require(
                item(&table.free, closure.node)?.len() == closure.env.len(),
                "an environment has the wrong length",
            )?;
            table
                .places
                .insert((closure.node, closure.env.clone()), place);
            if let Some(address) = closure.address {
                table.members.entry(address).or_default().push(closure);
            }
        }
        Ok(table)
    }

    fn env(&self, closure: &Closure) -> Env {
        self.free[closure.node as usize]
            .iter()
            .copied()
            .zip(closure.env.iter().copied())
            .collect()
    }

    /// The closure of `node`, whose free indices `env` must cover.
    fn find(&self, node: u32, env: &Env) -> Checked<&'a Closure> {
        let addresses = self.free[node as usize]
            .iter()
            .map(|index| env[index])
            .collect();
        let place = self.places.get(&(node, addresses));
        item(
            self.closures,
            *place.ok_or_else(|| refusal("a closure is missing"))?,
        )
    }

    /// The body of the abstraction at the place `value`, with its variable at `address`.
    fn body(&self, value: u32, address: u32) -> Checked<&'a Closure> {
        let abstraction = item(self.closures, value)?;
        let PureNode::Lam(body) = self.nodes[abstraction.node as usize] else {
            return Err(refusal("a value is no abstraction"));
        };
        let mut env: Env = self
            .env(abstraction)
            .into_iter()
            .map(|(index, address)| (index + 1, address))
            .collect();
        env.insert(1, address);
        self.find(body, &env)
    }

    fn address(&self, argument: u32, env: &Env) -> Checked<u32> {
        if let PureNode::Var(n) = self.nodes[argument as usize] {
            return Ok(env[&n]);
        }
        self.find(argument, env)?
            .address
            .ok_or_else(|| refusal("an argument has no address"))
    }

    fn check_values(&self, closure: &Closure, place: u32, demand: Demand) -> Checked {
        let env = self.env(closure);
        let mut is_neutral = false;
        match self.nodes[closure.node as usize] {
            PureNode::Free => is_neutral = true,
            PureNode::Lam(_) => require(
                values(closure)?.contains(&place),
                "an abstraction is not its own value",
            )?,
            PureNode::Var(n) => {
                is_neutral = env[&n] == FREE;
                for member in self.members.get(&env[&n]).into_iter().flatten() {
                    includes(closure, member)?;
                }
            }
            PureNode::App(function, argument) => {
                let function = self.find(function, &env)?;
                let is_endless = || Checked::Ok(self.find(argument, &env)?.endless);
                for &value in values(function)? {
                    if !(demand == Demand::Value && is_endless()?) {
                        includes(closure, self.body(value, self.address(argument, &env)?)?)?;
                    }
                }
                is_neutral = function.neutral && !(demand.needs_stuck_arguments() && is_endless()?);
            }
        }
        require(closure.neutral || !is_neutral, "a closure may be neutral")
    }

    fn check_endless(&self, closure: &Closure, demand: Demand) -> Checked {
        require(!closure.neutral, "an endless closure may be neutral")?;
        for &value in values(closure)? {
            require(
                demand.goes_under_lambda() && self.body(value, FREE)?.endless,
                "an endless closure may have a normal form",
            )?;
        }
        Ok(())
    }
}
