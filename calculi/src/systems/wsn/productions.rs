//! The well-scoped terms of λwsn, for the generator.

use crate::calculus::production::{Bounds, Class, Naming, Parts, Production, named_lambda};
use crate::kernel::binding::set;
use crate::kernel::symbols::{Clo, Sets, Sub, With};
use crate::systems::wsn::kinds::Weak;
use ateb_engine::{Store, Term, build};

pub(super) fn productions(
    Class { scope, .. }: Class,
    Bounds { bound, .. }: Bounds,
) -> Vec<Production> {
    let mut productions = named_lambda(scope);
    let sizes = 0..=bound.min(scope);
    for d in sizes.clone() {
        productions.push(Production::new(&[Class::terms(scope - d)], weakening).dropping([d, 0]));
        for g in sizes.clone() {
            let children = [Class::terms(scope - d + 1), Class::terms(scope - g)];
            productions.push(
                Production::new(&children, closure)
                    .dropping([d, g])
                    .named(Naming::Binds(scope)),
            );
        }
    }
    productions
}

fn dropped(store: &mut Store, parts: &Parts, child: usize) -> Term {
    set::of(store, parts.dropped[child].iter().copied())
}

fn weakening(store: &mut Store, parts: &Parts) -> Term {
    build!(
        store,
        Weak({ parts.children[0] }, { dropped(store, parts, 0) })
    )
}

fn closure(store: &mut Store, parts: &Parts) -> Term {
    let [t, u] = parts.children;
    let x = parts.name;
    build!(
        store,
        Clo(
            t,
            With(
                Sub(u, x),
                Sets({ dropped(store, parts, 1) }, { dropped(store, parts, 0) })
            )
        )
    )
}
