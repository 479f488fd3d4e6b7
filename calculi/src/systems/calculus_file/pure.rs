//! How a calculus file meets pure λ: the translations, and a quick test of `implements beta`.

use super::numerals::Series;
use crate::calculus::{Calculus, Definition};
use crate::kernel::convert::convert_children;
use crate::kernel::indices::{is_pure, map_variables};
use crate::kernel::symbols::Index;
use crate::syntax::Numerals;
use ateb_engine::{Function, Limits, Slot, Stop, Store, Strategy, Term, build, cases};
use std::sync::Arc;
use std::time::Duration;

/// `term` with `change` applied to each index.
fn map_indices(store: &mut Store, term: Term, change: impl Fn(&mut Store, u32) -> Term) -> Term {
    map_variables(
        store,
        term,
        &mut |store, variable, _| cases!(store, variable; Index(n) => change(store, n), _ => variable),
    )
}

pub(super) fn count_from_zero(definition: &mut Definition) {
    definition.first_index = 0;
    definition.embed = Arc::new(|store, pure| {
        map_indices(store, pure, |store, n| build!(store, Index({ n - 1 })))
    });
    definition.denote = Arc::new(|store, term| {
        is_pure(store, term).then(|| {
            map_indices(store, term, |store, n| {
                build!(store, Index({ n.saturating_add(1) }))
            })
        })
    });
}

/// `id` tells this file's entries in a store's cache from another's.
pub(super) fn use_numerals(definition: &mut Definition, series: Arc<Series>, id: u32) {
    let numerals = series.clone();
    definition.embed =
        Arc::new(move |store, pure| map_indices(store, pure, |store, n| numerals.spell(store, n)));
    definition.denote = Arc::new(move |store, term| fold_numerals(store, term, &series, id));
}

fn fold_numerals(store: &mut Store, term: Term, series: &Series, id: u32) -> Option<Term> {
    static FOLDED: Function = Function::new();
    const REFUSED: u32 = 0;
    let bits = store.memoized(&FOLDED, (term, id.into()), REFUSED, |store| {
        let folded = match series.fold(store, term) {
            Some(n) => Some(build!(store, Index(n))),
            None => convert_children(store, term, &mut |store, child| {
                fold_numerals(store, child, series, id)
            }),
        };
        folded.map_or(REFUSED, Term::to_bits)
    });
    (bits != REFUSED).then(|| Term::from_bits(bits))
}

/// Terms that pass variables under binders and past each other, smallest first.
const TRIALS: [&str; 12] = [
    r"(\x.x) y",
    r"(\x.y) z",
    r"(\x.x x) y",
    r"(\x y.x) y",
    r"(\x y.y) z",
    r"(\x y.z) w",
    r"\u v.(\x y z.x y z u v) (v u)",
    r"\u.(\x y.x) (\z.z u) u",
    r"\u v.(\x.(\y z.y x v z) (\w.x u w)) (\w.v w u)",
    r"(\x y z.x z (y z)) (\x y.x) (\x y.x)",
    r"(\f x.f (f x)) (\f x.f (f x))",
    r"(\n f x.n (\g h.h (g f)) (\u.x) (\u.u)) (\f x.f (f (f x)))",
];

/// A pure term on which `calculus` does not implement β, in words.
pub(super) fn refute_claim(calculus: &Calculus) -> Option<String> {
    let store = &mut Store::new();
    let strategies = [Strategy::Outermost, Strategy::Innermost];
    let mut trials = TRIALS
        .into_iter()
        .flat_map(|text| strategies.map(|strategy| (text, strategy)));
    let limits = Limits::default()
        .with_steps(Some(20_000))
        .with_time(Some(Duration::from_secs(1)));
    trials.find_map(|(text, strategy)| {
        store.begin(limits);
        match fault_on(calculus, store, text, strategy) {
            Ok(fault) => fault.map(|fault| format!("`{text}` {fault}")),
            Err(stop @ Stop::BelowBound) => Some(format!("on `{text}`, {}", store.explain(stop))),
            Err(_) => Some(format!(
                "`{text}` reaches no normal form within the limits of the test"
            )),
        }
    })
}

fn fault_on(
    calculus: &Calculus,
    store: &mut Store,
    text: &str,
    strategy: Strategy,
) -> Result<Option<String>, Stop> {
    let lambda = Calculus::lambda();
    let stopped = |error: crate::syntax::SyntaxError| error.stop().unwrap_or(Stop::Memory);
    let pure = lambda.parse(store, text).map_err(stopped)?;
    let term = calculus.translate(store, pure).map_err(stopped)?.term();
    let denoted = calculus.denotation(store, term).unwrap_or(pure);
    let wanted = lambda.evaluate(store, denoted, lambda.rules())?;
    let wanted = (calculus.definition.embed)(store, wanted);
    let reached = calculus
        .normalize(store, term, calculus.rules(), strategy)?
        .term();
    if calculus.canonical(store, reached) == calculus.canonical(store, wanted) {
        return store.check().map(|()| None);
    }
    let [reached, wanted] = [reached, wanted].map(|term| calculus.print_exactly(store, term));
    Ok(Some(format!(
        "reaches `{}`, but its β-normal form is `{}`",
        reached?, wanted?
    )))
}
