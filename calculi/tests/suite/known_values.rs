//! Published and computed lengths, and inputs that have tripped similar tools.

use crate::support::*;
use ateb_calculi::Calculus;
use ateb_engine::{Limits, Stop, Store, Strategy};

const TWICE: &str = r"(\f.\x.f (f x))";

fn length(name: &str, text: &str, strategy: Strategy) -> String {
    let calculus = calculus(name);
    let store = &mut Store::new();
    let term = parse(calculus, store, text);
    calculus
        .normalize(store, term, calculus.rules(), strategy)
        .unwrap()
        .tally()
        .unwrap()
        .steps()
        .to_string()
}

#[test]
fn the_tower_of_200_layers() {
    // 2^201 − 202.
    let exact = "3213876088517980551083924184682325205044405987565585670602550";
    for strategy in [Strategy::Outermost, Strategy::Innermost] {
        assert_eq!(
            length("upsilon", &format!("1{}", "[1 1/]".repeat(200)), strategy),
            exact
        );
        assert_eq!(
            length("x", &format!("x{}", "[x x/x]".repeat(200)), strategy),
            exact
        );
    }
}

#[test]
fn iterated_twice() {
    for (name, copies, steps) in [
        ("sigma", 3, "1224"),
        ("upsilon", 3, "2206"),
        ("sigma", 4, "11016173"),
        ("upsilon", 4, "55300486"),
    ] {
        assert_eq!(
            length(name, &TWICE.repeat(copies), Strategy::Outermost),
            steps
        );
    }
    assert_eq!(
        length("lambda", r"(\1 1 1 1) (\\2 (2 1))", Strategy::Outermost),
        "192757"
    );
}

#[test]
fn a_beta_length_beyond_a_word() {
    // Each layer takes a step, and copies its argument: L(n) = 2 L(n − 1) + 1.
    let text = format!("{}z{}", r"(\x.f x x) (".repeat(100), ")".repeat(100));
    assert_eq!(
        length("lambda", &text, Strategy::Outermost),
        ((1u128 << 100) - 1).to_string()
    );
}

#[test]
fn church_262144_prints_and_reads_back() {
    for name in ["lambda", "sigma", "x"] {
        let calculus = calculus(name);
        let store = &mut Store::new();
        let term = parse(
            calculus,
            store,
            &format!(r"(\t.\f.t t t t (t t f)) {TWICE}"),
        );
        let normal = calculus.evaluate(store, term, calculus.rules()).unwrap();
        let expected = format!(r"\f.\x.{}x{}", "f (".repeat(262_144), ")".repeat(262_144));
        assert_alpha_equal(calculus, store, normal, &expected, "");
        let printed = show(calculus, store, normal);
        assert_alpha_equal(calculus, store, normal, &printed, "");
    }
}

#[test]
fn memory_does_not_grow_with_the_steps_taken() {
    for (text, strategy) in [
        (r"(\x.x x) (\x.x x)", Strategy::Outermost),
        (r"(\x.x x) (\x.x x)", Strategy::Innermost),
        (
            r"(\f.(\x.f (x x)) (\x.f (x x))) (\y.y)",
            Strategy::Outermost,
        ),
    ] {
        let calculus = Calculus::lambda();
        let store = &mut Store::new();
        store.begin(
            Limits::default()
                .with_memory(32 << 20)
                .with_steps(Some(5_000_000)),
        );
        let term = parse(calculus, store, text);
        assert_eq!(
            calculus
                .normalize(store, term, calculus.rules(), strategy)
                .err(),
            Some(Stop::Steps),
            "{text}"
        );
    }
}

#[test]
fn a_growing_term_reaches_the_memory_limit_and_the_store_goes_on() {
    for calculus in Calculus::built_in() {
        let store = &mut Store::new();
        store.begin(Limits::default().with_memory(12 << 20));
        let term = parse(calculus, store, &format!(r"(\t.t t t t t) {TWICE}"));
        assert_eq!(
            calculus
                .normalize(store, term, calculus.rules(), Strategy::Innermost)
                .err(),
            Some(Stop::Memory),
            "{calculus:?}"
        );
        store.reset();
        store.begin(Limits::default());
        let term = parse(calculus, store, r"(\x.x) (\x.x)");
        assert!(
            calculus
                .normalize(store, term, calculus.rules(), Strategy::Innermost)
                .is_ok()
        );
    }
}
