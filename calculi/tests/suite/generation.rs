//! Counting, listing and sampling.

use crate::support::*;
use ateb_calculi::SizeModel::{Binary, Natural, Var0, Var1};
use ateb_calculi::{Calculus, Space};
use ateb_engine::{Store, Strategy, Term};
use std::collections::{HashMap, HashSet};

fn all(space: &Space, store: &mut Store) -> Vec<Term> {
    let terms = space.enumerator(store).unwrap();
    (0..terms.count())
        .map(|rank| terms.term(store, rank).unwrap().unwrap())
        .collect()
}

#[test]
fn published_counts() {
    let store = &mut Store::new();
    for (name, model, counts) in [
        (
            "lambda",
            Var0,
            "0 1 3 14 82 579 4741 43977 454283 5159441 63782411",
        ),
        (
            "lambda",
            Var1,
            "0 0 1 2 4 13 42 139 506 1915 7558 31092 132170",
        ),
        ("lambda", Natural, "0 0 1 1 3 6 17 41 116 313 895 2550 7450"),
        ("lambda", Binary, "0 0 0 0 1 0 1 1 2 1 6 5 13 14 37 44 101"),
        (
            "upsilon",
            Natural,
            "0 1 2 5 14 42 132 429 1430 4862 16796 58786",
        ),
    ] {
        for (size, count) in (0..).zip(counts.split(' ')) {
            let space = Space::new(calculus(name), size)
                .with_model(model)
                .with_closed(name == "lambda");
            assert_eq!(space.count(store).unwrap().to_string(), count);
            assert_eq!(space.enumerator(store).unwrap().count().to_string(), count);
        }
    }
    let catalan_100 = "896519947090131496687170070074100632420837521538745909320";
    assert_eq!(
        Space::new(calculus("upsilon"), 100)
            .count(store)
            .unwrap()
            .to_string(),
        catalan_100
    );
}

#[test]
fn published_counts_of_typable_terms() {
    let store = &mut Store::new();
    for (model, counts) in [
        (Var0, "0 1 2 9 40 238 1564 11807 98529 904318 9006364"),
        (Natural, "0 0 1 1 2 5 13 27 74 198 508 1371 3809"),
    ] {
        for (size, count) in (0..).zip(counts.split(' ')) {
            let space = Space::new(Calculus::lambda(), size)
                .with_model(model)
                .with_closed(true);
            assert_eq!(
                (0..3)
                    .map(|part| space.count_typable(store, part, 3).unwrap().unwrap())
                    .sum::<u64>()
                    .to_string(),
                count
            );
        }
    }
}

#[test]
fn the_quick_count_of_typable_terms_agrees_with_typing_each() {
    let store = &mut Store::new();
    for (model, size) in [(Var0, 4), (Var1, 8), (Natural, 10), (Binary, 22)] {
        for closed in [false, true] {
            let space = Space::new(Calculus::lambda(), size)
                .with_model(model)
                .with_closed(closed);
            let typable = all(&space, store)
                .into_iter()
                .filter(|&term| Calculus::lambda().is_typable(store, term).unwrap())
                .count();
            assert_eq!(
                space.count_typable(store, 0, 1),
                Some(Ok(typable as u64)),
                "{model:?}"
            );
        }
    }
}

#[test]
fn the_lengths_of_all_small_upsilon_terms() {
    let calculus = calculus("upsilon");
    let store = &mut Store::new();
    let mut lengths = |size| -> Vec<u64> {
        let terms = all(&Space::new(calculus, size), store).into_iter();
        let reductions = terms.map(|term| {
            calculus
                .substitution_rules()
                .normalize(store, term, Strategy::Outermost)
                .unwrap()
        });
        reductions
            .map(|reduction| reduction.tally().unwrap().steps().to_u64().unwrap())
            .collect()
    };
    assert_eq!(
        (1..=11)
            .map(|size| lengths(size).into_iter().max().unwrap())
            .collect::<Vec<_>>(),
        [0, 0, 1, 2, 4, 5, 8, 11, 14, 19, 24]
    );
    let eleven = lengths(11);
    assert_eq!(
        [0, 1, 2, 3, 4, 5].map(|steps| eleven.iter().filter(|&&own| own == steps).count()),
        [10455, 11731, 7427, 5250, 5223, 3859]
    );
}

#[test]
fn listed_terms_are_well_formed_distinct_up_to_alpha_and_of_their_size() {
    for calculus in Calculus::built_in() {
        for closed in [false, true] {
            let store = &mut Store::new();
            let size = if closed { 6 } else { 5 };
            let terms = all(
                &Space::new(calculus, size)
                    .with_model(Var1)
                    .with_closed(closed)
                    .with_bound(2),
                store,
            );
            assert!(terms.len() > 10, "{calculus:?}");
            assert_eq!(
                terms
                    .iter()
                    .map(|&term| calculus.canonical(store, term))
                    .collect::<HashSet<_>>()
                    .len(),
                terms.len()
            );
            for term in terms {
                let text = show(calculus, store, term);
                assert_eq!(
                    (parse(calculus, store, &text), store.size(term).unwrap()),
                    (term, u64::from(size).into()),
                    "{text}"
                );
                if let ateb_calculi::Typing::Typable(judgement) =
                    calculus.infer(store, term, Default::default()).unwrap()
                {
                    assert!(!closed || judgement.context().is_empty(), "{text}");
                }
            }
        }
    }
}

#[test]
fn samples_are_uniform() {
    const EXPECTED: f64 = 40.0;
    let open = |name, size| Space::new(calculus(name), size);
    let spaces = Calculus::built_in().iter().map(|calculus| {
        (
            Space::new(calculus, 7).with_closed(true).with_bound(1),
            None,
        )
    });
    for (space, typed) in spaces.chain([
        (open("upsilon", 7), None),
        (open("lambda", 8), Some(Calculus::lambda())),
    ]) {
        let store = &mut Store::new();
        let mut terms = all(&space, store);
        terms
            .retain(|&term| typed.is_none_or(|calculus| calculus.is_typable(store, term).unwrap()));
        let plain = space.sampler(store).unwrap();
        let typable = space.typed_sampler(store).unwrap();
        let mut drawn: HashMap<Term, f64> = terms.iter().map(|&term| (term, 0.0)).collect();
        for number in 0..terms.len() as u64 * EXPECTED as u64 {
            let term = if typed.is_some() {
                typable.term(store, 5, number).unwrap()
            } else {
                plain.term(store, 5, number).unwrap()
            };
            *drawn.get_mut(&term).unwrap() += 1.0;
        }
        let chi_squared = drawn
            .values()
            .map(|count| (count - EXPECTED).powi(2) / EXPECTED)
            .sum::<f64>();
        let freedom = terms.len() as f64 - 1.0;
        assert!(
            (chi_squared - freedom).abs() < 4.0 * (2.0 * freedom).sqrt(),
            "{space:?}: {chi_squared} on {freedom}"
        );
    }
}

#[test]
fn large_samples_have_their_size() {
    let store = &mut Store::new();
    for (space, size) in [
        (Space::new(calculus("upsilon"), 10_000), 10_000),
        (Space::new(Calculus::lambda(), 1000).with_closed(true), 1000),
    ] {
        let term = space
            .with_model(Var1)
            .sampler(store)
            .unwrap()
            .term(store, 0, 0)
            .unwrap();
        assert_eq!(store.size(term).unwrap(), size.into());
    }
    for calculus in Calculus::built_in() {
        let sampler = Space::new(calculus, 300)
            .with_model(Var1)
            .with_closed(true)
            .typed_sampler(store)
            .unwrap();
        let term = sampler.term(store, 0, 0).unwrap();
        assert!(!sampler.is_uniform() && calculus.is_typable(store, term).unwrap());
        assert_eq!(store.size(term).unwrap(), 300.into(), "{calculus:?}");
    }
}
