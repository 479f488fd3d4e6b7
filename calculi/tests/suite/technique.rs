//! Types, Ateb, ⋖ and simulation.

use crate::support::*;
use ateb_calculi::{Calculus, Notation, Simulation, Space, Typing, Verdict};
use ateb_engine::{Role, Stepper, Store, Strategy, Tuning};

fn typing(calculus: &Calculus, text: &str) -> Result<String, String> {
    let store = &mut Store::new();
    let term = calculus
        .read_any_sort(store, text, Default::default())
        .unwrap()
        .term();
    match calculus.infer(store, term, Notation::Ascii).unwrap() {
        Typing::Typable(judgement) => Ok(judgement.print(store, None, false, |store, ty| {
            ty.print(store, Notation::Ascii, false).unwrap()
        })),
        Typing::Untypable(error) => Err(format!(
            "{} {:?} {}",
            error.subterm(),
            error.position(),
            error.reason()
        )),
    }
}

#[test]
fn conformance_of_types_and_ateb() {
    for calculus in Calculus::built_in() {
        let store = &mut Store::new();
        for record in records(calculus.name()) {
            let text = record["term"].as_str().unwrap();
            let term = parse(calculus, store, text);
            let typing = calculus.infer(store, term, Notation::Ascii).unwrap();
            assert_eq!(
                matches!(typing, Typing::Typable(_)),
                record["typable"],
                "{text}"
            );
            assert_eq!(
                calculus.is_typable(store, term).unwrap(),
                record["typable"],
                "{text}"
            );
            if let (Typing::Typable(judgement), Some(expected)) = (typing, record["type"].as_str())
            {
                assert_eq!(
                    judgement
                        .result()
                        .unwrap()
                        .print(store, Notation::Ascii, false)
                        .unwrap(),
                    expected,
                    "{text}"
                );
            }
            if let Some(expected) = record["ateb"].as_str() {
                let expanded = calculus.expand(store, term).unwrap();
                assert_alpha_equal(calculus, store, expanded, expected, text);
            }
        }
    }
}

#[test]
fn conformance_of_the_relation() {
    for name in ["upsilon", "sigma", "sigma-n"] {
        for store in &mut [Tuning::Fast, Tuning::Stress, Tuning::NoMemo].map(Store::tuned) {
            for record in records(&format!("related-{name}")) {
                let [u, t] = ["u", "t"]
                    .map(|side| parse(calculus(name), store, record[side].as_str().unwrap()));
                let relation = calculus(name).relate(store, u, t).unwrap();
                assert_eq!(
                    [relation.holds(), relation.skeleton(), relation.equal()],
                    ["related", "skeleton", "equal"].map(|field| record[field] == true),
                    "{record}"
                );
                let differences = calculus(name)
                    .differences(store, u, t, Notation::Ascii)
                    .unwrap();
                assert_eq!(
                    differences.len(),
                    usize::from(!relation.skeleton()) + usize::from(!relation.equal())
                );
            }
        }
    }
}

#[test]
fn open_terms_substitutions_and_sequents() {
    for (name, text, expected) in [
        ("lambda", "f (f x)", "f:a -> a, x:a |- a"),
        ("upsilon", "2 1", "b, b -> a |- a"),
        ("upsilon", "lift(^)", "a, b, G |- s |> a, G"),
        ("sigma", "1 . ^ o ^", "a, b, G |- s |> a, G"),
        ("wsn", "{y}x", "y:b, x:a |- a"),
        ("mu-mu", "'a . x", "x:b |- a - b | 'a:a"),
        ("mu-mu", r"\'a.'a", "| a - a |-"),
        ("mu-mu", "<x|y . 'a>", "x:a -> b, y:a |- 'a:b"),
    ] {
        assert_eq!(typing(calculus(name), text).as_deref(), Ok(expected));
    }
}

#[test]
fn an_untypable_term_names_its_subterm_and_reason() {
    assert_eq!(
        typing(calculus("lambda"), r"\f.f (\x.x x)").unwrap_err(),
        "x x [1, 2, 1] it needs a = a -> b, and a type cannot contain itself"
    );
    assert!(
        typing(calculus("mu-mu"), r"<\x.x|\'a.'a>")
            .unwrap_err()
            .contains("never a subtraction")
    );
    for (name, text) in [("upsilon", "1[lift(^)]"), ("wsn", r"\x.\y.x")] {
        assert!(
            typing(calculus(name), text).is_ok()
                && typing(&calculus(name).as_printed(), text).is_err()
        );
    }
    assert!(typing(&calculus("wsn").as_printed(), r"\x.\y.{y}x").is_ok());
    assert!(typing(&calculus("upsilon").as_printed(), "2[lift(lift(1/))]").is_ok());
}

#[test]
fn a_principal_type_of_exponential_size() {
    let lambda = Calculus::lambda();
    let store = &mut Store::new();
    let term = parse(
        lambda,
        store,
        &format!(r"\z.{}z{}", r"(\x.\f.f x x) (".repeat(100), ")".repeat(100)),
    );
    let Typing::Typable(judgement) = lambda.infer(store, term, Notation::Ascii).unwrap() else {
        panic!("it is typable")
    };
    // Each layer takes a type of n nodes to one of 2n + 5.
    assert_eq!(
        judgement.result().unwrap().size(store).unwrap().to_string(),
        (6 * (1u128 << 100) - 3).to_string()
    );
    assert!(
        judgement
            .result()
            .unwrap()
            .print(store, Notation::Ascii, true)
            .unwrap()
            .len()
            < 10_000
    );
}

/// The paper's examples, with indices for its t, u, v and w.
#[test]
fn the_worked_examples() {
    for (name, t, expanded, initialised) in [
        (
            "upsilon",
            "(4[3/] (1 4 5)[lift(lift(lift(1/)))])[lift(lift(^))]",
            r"(\5) 4 ((\2 1 6) 5)",
            "5[4/] (2 1 6)[5/]",
        ),
        (
            "sigma",
            "(2[1 . id] 4[1 . 1 . 5 . ^])[^]",
            r"(\3) 2 ((\\\6) 6 2 2)",
            "",
        ),
    ] {
        let calculus = calculus(name);
        let store = &mut Store::new();
        let t = parse(calculus, store, t);
        let ateb = calculus.expand(store, t).unwrap();
        assert_alpha_equal(calculus, store, ateb, expanded, name);
        let square = Simulation::new(calculus)
            .unwrap()
            .initialise(store, t)
            .unwrap();
        assert!(
            square.verdict() == Verdict::Holds
                && calculus.relate(store, square.term(), t).unwrap().holds()
        );
        assert!(initialised.is_empty() || show(calculus, store, square.term()) == initialised);
    }
    for (name, u, t) in [
        ("upsilon", "1[lift(2/)]", "1[^][lift(lift(lift(2/)))]"),
        ("sigma", "1[2 . id]", "1[1 . id][2 . ^]"),
    ] {
        let store = &mut Store::new();
        let [u, t] = [u, t].map(|text| parse(calculus(name), store, text));
        assert!(calculus(name).relate(store, u, t).unwrap().skeleton());
    }
}

#[test]
fn the_squares_of_the_errata_do_not_close() {
    for (calculus, u, t, rule) in [
        (
            calculus("upsilon").as_printed(),
            r"\1",
            r"(\1)[^]",
            "Lambda",
        ),
        (
            calculus("upsilon").clone(),
            "1[lift(2/)][2/]",
            "3[lift(2/)][lift(1/)]",
            "RVarLift",
        ),
        (
            calculus("sigma").clone(),
            r"2[(\1) 1 . (\1) 1 . id]",
            r"1[(\1) 1 . (\1) 1 . id]",
            "B",
        ),
        (
            calculus("sigma").clone(),
            r"1[(\2) . id]",
            r"1[(1 . ^) o ((\2) . id)]",
            "Map",
        ),
        (
            calculus("sigma-n").clone(),
            r"y[((\z.z) w/x) . ((\z.z) w/y) . id]",
            r"x[((\z.z) w/x) . ((\z.z) w/y) . id]",
            "B",
        ),
    ] {
        let store = &mut Store::new();
        let rules = calculus.rules();
        let [u, t] = [u, t].map(|text| parse(&calculus, store, text));
        assert!(calculus.relate(store, u, t).unwrap().holds());
        let redex = rules
            .redexes(store, t, 99)
            .into_iter()
            .find(|redex| Some(redex.rule()) == rules.find(rule))
            .unwrap();
        let reduct = rules.apply(store, t, &redex).unwrap();
        let simulation = Simulation::new(&calculus).unwrap();
        assert_eq!(
            simulation
                .answer(store, u, t, (&redex, reduct))
                .unwrap()
                .verdict(),
            Verdict::Refuted,
            "{calculus:?} {rule}"
        );
    }
}

#[test]
fn a_search_that_is_cut_short_refutes_nothing() {
    let calculus = calculus("sigma-n");
    let store = &mut Store::new();
    let t = parse(calculus, store, r"x[(x/x) . (\z.x/y) . id]");
    let verdict = |store: &mut Store, budget| {
        Simulation::new(calculus)
            .unwrap()
            .with_budget(budget)
            .initialise(store, t)
            .unwrap()
            .verdict()
    };
    assert_eq!(
        [verdict(store, 3), verdict(store, 20_000)],
        [Verdict::Undecided, Verdict::Refuted]
    );
}

#[test]
fn upsilon_is_simulated_without_a_search() {
    let calculus = calculus("upsilon");
    let store = &mut Store::new();
    let sampler = Space::new(calculus, 30).typed_sampler(store).unwrap();
    let simulation = Simulation::new(calculus).unwrap();
    let rules = calculus.rules();
    let mut beta_steps = 0;
    for stream in 0..300 {
        let mut t = sampler.term(store, 1, stream).unwrap();
        let initial = simulation.initialise(store, t).unwrap();
        let mut stepper = Stepper::new(Strategy::Random { seed: 1, stream });
        let expanded = calculus.expand(store, t).unwrap();
        let mut u = initial
            .steps()
            .iter()
            .fold(expanded, |u, redex| rules.apply(store, u, redex).unwrap());
        while let Some((redex, reduct)) = stepper.step(rules, store, t).unwrap() {
            let square = simulation.answer(store, u, t, (&redex, reduct)).unwrap();
            let is_beta = rules.rules()[redex.rule()].role() == Role::Beta;
            assert!(square.searched() == 0 && square.steps().len() >= usize::from(is_beta));
            t = reduct;
            u = square
                .steps()
                .iter()
                .fold(u, |u, redex| rules.apply(store, u, redex).unwrap());
            assert!(calculus.relate(store, u, t).unwrap().holds());
            beta_steps += usize::from(is_beta);
        }
    }
    assert!(beta_steps > 300);
}
