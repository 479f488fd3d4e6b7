//! The terms, contexts and commands of λ̄μμ̃, for the generator.

use crate::calculus::production::{
    Bounds, Class, Naming, Parts, Production, named_abstraction, named_closure, named_variable,
    pair,
};
use crate::syntax::Sort;
use crate::systems::mu_mu::kinds::{CoDot, CoLam, CoMu, CoVar, Cut, Dot, Mu};
use ateb_engine::build;

pub(super) fn productions(class: Class, _: Bounds) -> Vec<Production> {
    let Class {
        scope, co_scope, ..
    } = class;
    let [v, e, c] = [Sort::TERM, Sort::CONTEXT, Sort::COMMAND].map(|sort| Class { sort, ..class });
    let with_x = |class| Class {
        scope: scope + 1,
        ..class
    };
    let with_a = |class| Class {
        co_scope: co_scope + 1,
        ..class
    };
    let x = Naming::Binds(scope);
    let a = Naming::CoBinds(co_scope);
    let mut productions = match class.sort {
        Sort::TERM => vec![
            named_variable(scope),
            named_abstraction(scope, with_x(v)),
            pair!(CoDot, e, v),
            Production::new(
                &[with_a(c)],
                |store,
                 &Parts {
                     children: [c, _],
                     name,
                     ..
                 }| { build!(store, Mu(c, name)) },
            )
            .named(a),
        ],
        Sort::CONTEXT => vec![
            Production::variable(co_scope, |store, &Parts { name, .. }| {
                build!(store, CoVar(name))
            })
            .named(Naming::CoVariable),
            Production::new(
                &[with_a(e)],
                |store,
                 &Parts {
                     children: [e, _],
                     name,
                     ..
                 }| { build!(store, CoLam(e, name)) },
            )
            .named(a),
            pair!(Dot, v, e),
            Production::new(
                &[with_x(c)],
                |store,
                 &Parts {
                     children: [c, _],
                     name,
                     ..
                 }| { build!(store, CoMu(c, name)) },
            )
            .named(x),
        ],
        _ => vec![pair!(Cut, v, e)],
    };
    productions.extend([
        named_closure(with_x(class), v).named(x),
        named_closure(with_a(class), e).named(a),
    ]);
    productions
}
