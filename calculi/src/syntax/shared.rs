//! Finds the subterms that a shared printing should write once.

use crate::kernel::binding::{free, set};
use crate::kernel::symbols::{App, Lam, Var};
use ahash::AHashMap;
use ateb_engine::{Name, Reservation, Stop, Store, Term, build};

/// Smaller terms are shorter than a reference to them.
const WORTH_NAMING: u32 = 8;

/// The subterms of `term` that occur more than once, children before parents, and all its subterms.
fn repeated(store: &mut Store, term: Term) -> Result<(Vec<Term>, Vec<Term>), Stop> {
    /// In both tables and both lists, with the room that they have to grow.
    const BYTES_FOR_EACH_SUBTERM: usize = 64;
    let mut held = Reservation::default();
    let mut uses = AHashMap::<Term, u32>::new();
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        held.set(store, uses.len() * BYTES_FOR_EACH_SUBTERM);
        store.tick()?;
        let count = uses.entry(term).or_default();
        *count += 1;
        // What lies under a hidden node is written again wherever that node is.
        if *count == 1 || (*count == 2 && store.node(term).symbol().is_hidden()) {
            pending.extend(store.node(term).children());
        }
    }
    // Handles depend on what else the store has seen; the order of a walk does not.
    let mut order = Vec::new();
    let mut seen = ahash::AHashSet::new();
    let mut pending = vec![(term, false)];
    while let Some((term, children_done)) = pending.pop() {
        store.tick()?;
        if children_done {
            order.push(term);
        } else if seen.insert(term) {
            pending.push((term, true));
            pending.extend(
                store
                    .node(term)
                    .children()
                    .rev()
                    .map(|child| (child, false)),
            );
        }
    }
    let worth = |term: &Term| {
        uses[term] > 1
            && !store.node(*term).symbol().is_hidden()
            && store.capped_size(*term) >= WORTH_NAMING
    };
    let shared = order.iter().copied().filter(worth).collect();
    store.check()?;
    Ok((shared, order))
}

/// The subterms to write as `$1`, `$2`, …, in the order of their definitions.
pub(crate) fn abbreviate(store: &mut Store, term: Term) -> Result<Vec<Term>, Stop> {
    Ok(repeated(store, term)?.0)
}

/// The definitions and the body of a `let` that is β-equal to the pure named `term`. A definition
/// takes the bound variables that it uses as parameters.
pub(crate) fn lift_shared(
    store: &mut Store,
    term: Term,
) -> Result<(Vec<(Name, Term)>, Term), Stop> {
    let (shared, subterms) = repeated(store, term)?;
    let mut shared = shared.into_iter().peekable();
    let used: ahash::AHashSet<Name> = subterms
        .iter()
        .filter_map(|&term| {
            Var.open(store.node(term))
                .map(|(name, ())| name)
                .or(Lam.open(store.node(term)).map(|(_, name)| name))
        })
        .collect();
    let mut definitions = Vec::new();
    let mut rewritten = AHashMap::new();
    let mut number = 0;
    for subterm in subterms {
        store.tick()?;
        let mut value = store.map(subterm, |_, child| rewritten[&child]);
        if shared.next_if_eq(&subterm).is_some() {
            let name = loop {
                number += 1;
                let name = store.name(&format!("s{number}"));
                if !used.contains(&name) {
                    break name;
                }
            };
            let parameters = free(store, subterm);
            let parameters = set::sorted(store, parameters);
            definitions.push((
                name,
                parameters
                    .iter()
                    .rev()
                    .fold(value, |body, &x| build!(store, Lam(body, x))),
            ));
            value = parameters
                .iter()
                .fold(build!(store, Var(name)), |call, &x| {
                    build!(store, App(call, Var(x)))
                });
        }
        rewritten.insert(subterm, value);
    }
    Ok((definitions, rewritten[&term]))
}
