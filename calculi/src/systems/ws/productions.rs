//! The terms of λws, for the generator.

use crate::calculus::production::{Bounds, Class, Parts, Production, indexed_lambda, widened};
use crate::kernel::symbols::{Clo, Index, With};
use crate::systems::ws::kinds::{Gap, Label};
use ateb_engine::build;

pub(super) fn productions(
    Class { scope, .. }: Class,
    Bounds { bound, .. }: Bounds,
) -> Vec<Production> {
    let mut productions = indexed_lambda(scope);
    productions[0] = Production::variable(
        scope,
        |store,
         &Parts {
             numbers: [n, _], ..
         }| { build!(store, Index({ n - 1 })) },
    );
    let without = |count: u32| widened(scope, -i64::from(count));
    for (i, rest) in (0..=bound).filter_map(|i| Some((i, without(i)?))) {
        let label = Production::new(
            &[Class::terms(rest)],
            |store,
             &Parts {
                 children: [t, _],
                 numbers: [k, _],
                 ..
             }| build!(store, Label(t, k)),
        );
        productions.push(label.numbered([i, 0]));
        for (j, outer) in (0..=bound).filter_map(|j| Some((j, without(i + j)?))) {
            let children = [
                Class::terms(outer.saturating_add(i + 1)),
                Class::terms(rest),
            ];
            let closure = Production::new(
                &children,
                |store,
                 &Parts {
                     children: [t, u],
                     numbers: [i, j],
                     ..
                 }| { build!(store, Clo(t, With(u, Gap(i, j)))) },
            );
            productions.push(closure.numbered([i, j]));
        }
    }
    productions
}
