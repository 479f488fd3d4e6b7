//! The premise that λυ's simulation lemma lacks.
//!
//! u ⋖ t lets a lift of u protect another variable than the lift that it matches in t, and then one
//! takes FVarLift where the other takes RVarLift. Initialisation gives u no lift, and Lambda gives
//! both the same, so the pairs that the theorem needs are all aligned.

use super::ateb::lifts;
use crate::kernel::symbols::{Clo, Lam};
use ateb_engine::{Reservation, Stop, Store, Term};

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    Free(usize),
    /// Related terms have the same binders in the same order.
    Bound(usize),
}

/// The variables that the indices stand for, from index 1 on.
#[derive(Clone, Copy)]
enum Scope {
    /// The free variables from this one on.
    Free(usize),
    /// The entry at this place in [`Walk::entries`].
    Entry(usize),
}

#[derive(Default)]
struct Walk {
    /// Scopes share their ends: each entry is a first variable and the rest.
    entries: Vec<(Variable, Scope)>,
    /// For each binder, the variables that its lifts protect.
    binders: Vec<Vec<Variable>>,
    held: Reservation,
}

/// For u ⋖ t: whether the lifts of each `⇑^j(v/)` in u protect the first j variables that its match
/// in t protects.
pub(super) fn is_aligned(store: &mut Store, u: Term, t: Term) -> Result<bool, Stop> {
    let of_u = Walk::of(store, u)?;
    let of_t = Walk::of(store, t)?;
    let mut pairs = of_u.binders.iter().zip(&of_t.binders);
    Ok(pairs.all(|(own, other)| other.starts_with(own)))
}

impl Walk {
    fn of(store: &mut Store, term: Term) -> Result<Walk, Stop> {
        const BYTES_FOR_EACH_ENTRY: usize = 128;
        let mut walk = Walk::default();
        let mut pending = vec![(term, Scope::Free(0))];
        while let Some((term, scope)) = pending.pop() {
            walk.held
                .set(store, walk.entries.len() * BYTES_FOR_EACH_ENTRY);
            store.tick()?;
            walk.visit(store, term, scope, &mut pending);
        }
        Ok(walk)
    }

    fn visit(&mut self, store: &Store, term: Term, scope: Scope, pending: &mut Vec<(Term, Scope)>) {
        let node = store.node(term);
        let new = Variable::Bound(self.binders.len());
        if let Some((body, _)) = Lam.open(node) {
            self.binders.push(Vec::new());
            return pending.push((body, self.prepend(&[new], scope)));
        }
        let Some((body, s)) = Clo.open(node) else {
            return pending.extend(node.children().map(|child| (child, scope)));
        };
        let (lift_count, argument) = lifts(store, s);
        let (protected, outer) = self.split(scope, lift_count as usize);
        let inner = match argument {
            None => self.split(outer, 1).1,
            Some(argument) => {
                self.binders.push(protected.clone());
                pending.push((argument, outer));
                self.prepend(&[new], outer)
            }
        };
        pending.push((body, self.prepend(&protected, inner)));
    }

    fn prepend(&mut self, variables: &[Variable], mut scope: Scope) -> Scope {
        for &variable in variables.iter().rev() {
            self.entries.push((variable, scope));
            scope = Scope::Entry(self.entries.len() - 1);
        }
        scope
    }

    /// The first `count` variables of `scope`, and the rest.
    fn split(&self, mut scope: Scope, count: usize) -> (Vec<Variable>, Scope) {
        let mut variables = Vec::new();
        for _ in 0..count {
            let (first, rest) = match scope {
                Scope::Free(number) => (Variable::Free(number), Scope::Free(number + 1)),
                Scope::Entry(at) => self.entries[at],
            };
            variables.push(first);
            scope = rest;
        }
        (variables, scope)
    }
}
