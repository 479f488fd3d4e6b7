//! Ateb for λx, which is Beta backwards.

use crate::calculus::{Proof, ProofSteps, Technique};
use crate::kernel::symbols::{App, Clo, Lam, Sub};
use ateb_engine::{Function, Store, Term, build, cases};

const BETA: usize = super::X::rule_number("Beta");

pub(super) const TECHNIQUE: Technique = Technique::Proof(Proof {
    ateb: |store, term, _| ateb(store, term),
    initialise,
    order: None,
});

fn ateb(store: &mut Store, term: Term) -> Term {
    static ATEB: Function = Function::new();
    store.memoized(&ATEB, (term, 0), term, |store| {
        cases!(store, term;
            Clo(t, Sub(u, x)) => build!(store, App(Lam({ ateb(store, t) }, x), { ateb(store, u) })),
            _ => store.map(term, ateb),
        )
    })
}

fn initialise(walk: &mut ProofSteps, store: &mut Store, u: Term, t: Term) -> Term {
    let u = cases!(store, t; Clo(_, _) => walk.fire(store, u, &[(BETA, &[])]), _ => u);
    walk.follow_children(store, u, store.node(t).children())
}
