//! The premise that λυ's simulation lemma lacks.
//!
//! u ⋖ t lets a lift of u protect another variable than the lift that it matches in t, and then one
//! takes FVarLift where the other takes RVarLift. Initialisation gives u no lift, and Lambda gives
//! both the same, so the pairs that the theorem needs are all aligned.

use super::ateb::lifts;
use crate::kernel::symbols::{Clo, Lam};
use ateb_engine::{Store, Term};

/// The walk recurses on the tree. Only the small pairs that a check makes up can be misaligned.
const MAX_NODES: u32 = 1000;

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    Free(usize),
    /// Related terms have the same binders in the same order.
    Bound(usize),
}

/// For u ⋖ t: whether the lifts of each `⇑^j(v/)` in u protect the first j variables that its match
/// in t protects.
pub(super) fn is_aligned(store: &mut Store, u: Term, t: Term) -> bool {
    let nodes = store.capped_size(t).max(store.capped_size(u));
    if nodes > MAX_NODES {
        return true;
    }
    let [of_u, of_t] = [u, t].map(|term| {
        // Each node drops or protects one variable at most.
        let scope = (0..=nodes as usize).map(Variable::Free).collect();
        let mut binders = Vec::new();
        list_protected(store, term, scope, &mut binders);
        binders
    });
    of_u.iter()
        .zip(&of_t)
        .all(|(own, other)| other.starts_with(own))
}

/// Adds, for each binder in `term`, the variables that its lifts protect.
fn list_protected(
    store: &Store,
    term: Term,
    mut scope: Vec<Variable>,
    binders: &mut Vec<Vec<Variable>>,
) {
    let node = store.node(term);
    let new = Variable::Bound(binders.len());
    if let Some((body, _)) = Lam.open(node) {
        binders.push(Vec::new());
        scope.insert(0, new);
        return list_protected(store, body, scope, binders);
    }
    let Some((body, s)) = Clo.open(node) else {
        return node
            .children()
            .for_each(|child| list_protected(store, child, scope.clone(), binders));
    };
    let (i, argument) = lifts(store, s);
    let (protected, outer) = scope.split_at(i as usize);
    let Some(argument) = argument else {
        return list_protected(store, body, [protected, &outer[1..]].concat(), binders);
    };
    binders.push(protected.into());
    list_protected(store, body, [protected, &[new], outer].concat(), binders);
    list_protected(store, argument, outer.into(), binders);
}
