//! Calculus files against the built-in calculi and pure λ, and the corners of their language.

use crate::support::*;
use ateb_calculi::{Calculus, Notation, SizeModel, Space};
use ateb_engine::{Limits, NamedStrategy, Stepper, Stop, Store, Strategy, Term, Tuning};
use std::collections::BTreeMap;

/// Seeded terms of `calculus`, as text.
fn samples(calculus: &Calculus, closed: bool, count: u64) -> Vec<String> {
    let store = &mut Store::new();
    let space = Space::new(calculus, 0)
        .with_closed(closed)
        .with_model(SizeModel::Var1);
    let samplers = space.samplers(store, &[7, 12, 19, 26]).unwrap();
    let sample = |number: u64| {
        let term = samplers[number as usize % samplers.len()]
            .term(store, 26, number)
            .unwrap();
        show(calculus, store, term)
    };
    (0..count).map(sample).collect()
}

type Outcome = Result<(Term, BTreeMap<String, u64>), Stop>;

fn outcome(
    calculus: &Calculus,
    store: &mut Store,
    text: &str,
    rules: &str,
    strategy: Strategy,
) -> Outcome {
    store.begin(Limits::default().with_steps(Some(400)));
    let term = parse(calculus, store, text);
    let rules = rule_set(calculus, rules);
    let reduction = calculus.normalize(store, term, rules, strategy);
    store.begin(Limits::default());
    reduction.map(|reduction| (reduction.term(), counts(rules, reduction.tally().unwrap())))
}

#[test]
fn a_source_takes_the_steps_of_its_built_in_under_every_strategy() {
    let named = NamedStrategy::ALL
        .iter()
        .map(|&own| ("all", Strategy::Named(own)));
    let others = [
        Strategy::Outermost,
        Strategy::Innermost,
        Strategy::Random { seed: 5, stream: 0 },
    ];
    let runs: Vec<_> = others
        .into_iter()
        .flat_map(|strategy| [("all", strategy), ("subst", strategy)])
        .chain(named)
        .collect();
    for built_in in ["lambda", "x", "upsilon", "sigma"].map(calculus) {
        let file = &from_source(built_in);
        let [own, other] = &mut [Store::new(), Store::new()];
        let source = if built_in.is_pure_lambda() {
            file
        } else {
            built_in
        };
        for text in samples(source, false, 150) {
            for &(rules, strategy) in &runs {
                let context = format!("{text} {rules} {strategy:?}");
                match (
                    outcome(built_in, own, &text, rules, strategy),
                    outcome(file, other, &text, rules, strategy),
                ) {
                    (Ok((wanted, wanted_counts)), Ok((term, counts))) => {
                        assert_eq!(counts, wanted_counts, "{file:?} {context}");
                        assert_alpha_equal(
                            file,
                            other,
                            term,
                            &show(built_in, own, wanted),
                            &context,
                        );
                    }
                    (wanted, got) => assert_eq!(got.err(), wanted.err(), "{file:?} {context}"),
                }
            }
        }
    }
}

/// Its subterms come in another order, so only the steps that can be taken are the same.
#[test]
fn the_source_of_ws_has_the_reducts_of_its_built_in() {
    let reducts = |calculus: &Calculus, text: &str| {
        let store = &mut Store::new();
        let term = parse(calculus, store, text);
        let rules = calculus.rules();
        let mut reducts = Vec::new();
        for redex in rules.redexes(store, term, usize::MAX) {
            let reduct = rules.apply(store, term, &redex).unwrap();
            reducts.push((redex.rule(), show(calculus, store, reduct)));
        }
        reducts.sort();
        reducts
    };
    let file = &from_source(calculus("ws"));
    for text in samples(file, false, 300) {
        assert_eq!(
            reducts(file, &text),
            reducts(calculus("ws"), &text),
            "{text}"
        );
    }
}

#[test]
fn each_shipped_calculus_that_implements_beta_reaches_the_normal_forms_of_pure_lambda() {
    let lambda = Calculus::lambda();
    let texts = samples(lambda, true, 200);
    let claiming =
        Calculus::shipped().filter(|own| own.source().unwrap().contains("\nimplements beta"));
    for calculus in claiming {
        let store = &mut Store::new();
        let mut compared = 0;
        for text in &texts {
            let Ok((wanted, _)) = outcome(lambda, store, text, "all", Strategy::Outermost) else {
                continue;
            };
            for strategy in [
                Strategy::Outermost,
                Strategy::Innermost,
                Strategy::Random { seed: 1, stream: 0 },
            ] {
                if let Ok((term, _)) = outcome(calculus, store, text, "all", strategy) {
                    let denoted = calculus.denotation(store, term).expect(text);
                    assert_eq!(
                        lambda.canonical(store, denoted),
                        wanted,
                        "{calculus:?} {text}"
                    );
                    compared += 1;
                }
            }
        }
        assert!(compared > 400, "{calculus:?}: {compared}");
    }
}

const LET: &str = r"
syntax
  x, y, z  name
  n        number from 0
  t, u, v  ::= x | t u | num(n) | t + u | if t then u else v | <t,u> | [x]t
             | \x.t                        binds x in t
             | let x = u in t              binds x in t
             | rec x = u in t              binds x in u, t
             | case u of (x,y) => t        binds x, y in t
patterns
  w  ::= \x.t | num(n) | <w,w>
  L  ::= _ | let x = u in L
  H  ::= _ | L<H t>
rules
  Beta   L<\x.t> w -> L<let x = w in t>
  Add    num(n1) + num(n2) -> num(n1+n2)
  Zero   if num(0) then u else v -> u
  More   if num(n+1) then u else v -> v
  Same   <t,t> + u -> t
  Case   case <u,v> of (x,y) => t -> let x = u in let y = v in t
  Expand [x]<t,u> -> \y.y t u
  Head   [x]H<x> -> H<num(0)>
subst
  Drop   rec x = u in t -> t   if x not in t
  Let    let x = w in t -> t{w/x}
  Float  (let x = u in t) + v -> let x = u in t + v
";

#[test]
fn the_memo_agrees_with_single_steps_and_every_notation_reads_back() {
    let rich = Calculus::from_source("let", LET).unwrap();
    for calculus in &Calculus::shipped()
        .cloned()
        .chain([rich])
        .collect::<Vec<_>>()
    {
        let rules = calculus.rules();
        for (text, tuning) in samples(calculus, false, 240).iter().zip(
            [Tuning::Fast, Tuning::Stress, Tuning::NoMemo]
                .iter()
                .cycle(),
        ) {
            let store = &mut Store::tuned(*tuning);
            let start = parse(calculus, store, text);
            for notation in [Notation::Unicode, Notation::Latex] {
                let printed = calculus.print(store, start, notation).unwrap();
                assert_eq!(
                    parse(calculus, store, &printed),
                    start,
                    "{calculus:?} {printed}"
                );
            }
            for strategy in [Strategy::Outermost, Strategy::Innermost] {
                let Ok((wanted, counts)) = outcome(calculus, store, text, "all", strategy) else {
                    continue;
                };
                let mut stepper = Stepper::new(strategy);
                let (mut term, mut steps) = (start, 0);
                while let Some((_, next)) = stepper.step(rules, store, term).unwrap() {
                    (term, steps) = (next, steps + 1);
                }
                assert_eq!(
                    steps,
                    counts.values().sum::<u64>(),
                    "{calculus:?} {strategy:?} {text}"
                );
                assert_eq!(
                    calculus.canonical(store, term),
                    calculus.canonical(store, wanted),
                    "{calculus:?} {text}"
                );
            }
        }
    }
}

/// The reducts of `text` by `rule`, in order.
#[track_caller]
fn assert_reducts(calculus: &Calculus, rule: &str, text: &str, wanted: &[&str]) {
    let store = &mut Store::new();
    let term = parse(calculus, store, text);
    let rules = calculus.rules();
    let mut redexes = rules.redexes(store, term, usize::MAX);
    redexes.retain(|redex| Some(redex.rule()) == rules.find(rule));
    assert_eq!(redexes.len(), wanted.len(), "{rule} on {text}");
    for (redex, wanted) in redexes.iter().zip(wanted) {
        let reduct = rules.apply(store, term, redex).unwrap();
        assert_alpha_equal(calculus, store, reduct, wanted, text);
    }
}

#[test]
fn no_rule_captures_a_name() {
    let lsc = calculus("lsc");
    assert_reducts(lsc, "ls", r"(\y.x y)[y/x]", &[r"(\z.y z)[y/x]"]);
    assert_reducts(
        lsc,
        "ls",
        r"(x (\x.x) x)[x/x]",
        &[r"(x (\x.x) z)[x/z]", r"(z (\x.x) x)[x/z]"],
    );
    assert_reducts(lsc, "dB", r"(\x.x y)[a/y] (x y)", &[r"(v w)[x y/v][a/w]"]);
    assert_reducts(calculus("vsc"), "e", r"(\y.x z)[(y z)[a a/b]/x]", &[]);
    assert_reducts(
        calculus("vsc"),
        "e",
        r"(\y.x z)[(\v.y z)[a a/z]/x]",
        &[r"(\w.(\v.y u) z)[a a/u]"],
    );
    assert_reducts(
        calculus("xgc"),
        "Lambda",
        r"(\y.x y)[y/x]",
        &[r"\z.(x z)[y/x]"],
    );
    assert_reducts(calculus("beta-eta"), "Eta", r"\x.x x", &[]);
    let rich = &Calculus::from_source("let", LET).unwrap();
    assert_reducts(
        rich,
        "Case",
        "case <y,x> of (x,y) => x y",
        &["let a = y in let b = x in a b"],
    );
    assert_reducts(
        rich,
        "Case",
        "case <a,b> of (x,x) => x",
        &["let x = a in let y = b in y"],
    );
    assert_reducts(
        rich,
        "Float",
        "(let x = a in x) + x",
        &["let y = a in y + x"],
    );
    assert_reducts(rich, "Expand", "[a]<y,y1>", &[r"\z.z y y1"]);
    assert_reducts(rich, "Same", r"<\x.x,\y.y> + a", &[r"\x.x"]);
    assert_reducts(rich, "Drop", "rec x = x in a", &["a"]);
    assert_reducts(
        rich,
        "Let",
        "let x = num(1) in rec x = x in x",
        &["rec x = x in x"],
    );
    assert_reducts(
        rich,
        "Head",
        "[a](let y = b in a y c)",
        &["let y = b in num(0) y c"],
    );
    assert_reducts(rich, "Head", "[a](let a = b in a c)", &[]);
}

#[test]
fn arithmetic_stops_at_zero_and_keeps_its_bounds() {
    let text = "syntax\n n, i number from 1\n k number from 0\n t ::= n | t + t | f(k) | t[t/i]\n\
        rules\n A n + i -> n+i\n B f(k) -> 3-k+(k-5)\n C n[t/i+2] -> t[n/(i+1)]\n";
    let calculus = &Calculus::from_source("numbers", text).unwrap();
    assert_reducts(calculus, "A", "2 + 40", &["42"]);
    assert_reducts(calculus, "B", "f(1) + f(9)", &["2 + f(9)", "f(1) + 4"]);
    assert_reducts(calculus, "C", "7[8/3] + 7[8/2]", &["8[7/2] + 7[8/2]"]);
    let store = &mut Store::new();
    let stop = outcome(calculus, store, "f(4)", "all", Strategy::Innermost).unwrap_err();
    assert!(
        stop == Stop::BelowBound && store.explain(stop).contains("rule B"),
        "{stop}"
    );
}

#[test]
fn numerals_are_what_the_rules_make_of_them() {
    let without_clos = calculus("sigma")
        .source()
        .unwrap()
        .replace("  Clos ", "  -- ")
        .replace("implements beta", "");
    for (text, third) in [
        (calculus("sigma").source().unwrap(), "1[^ o ^]"),
        (&without_clos, "1[^][^]"),
    ] {
        let calculus = &Calculus::from_source("mine", text).unwrap();
        let store = &mut Store::new();
        let [spelled, large] = [third, r"\1000 999"].map(|text| parse(calculus, store, text));
        assert_eq!(
            [spelled, large].map(|term| show(calculus, store, term)),
            ["3", r"\1000 999"]
        );
    }
}

#[test]
fn a_file_has_as_many_terms_as_its_built_in() {
    for built_in in ["x", "lambda"].map(calculus) {
        let count = |calculus: &Calculus| {
            Space::new(calculus, 14)
                .with_closed(true)
                .count(&mut Store::new())
                .unwrap()
        };
        assert_eq!(count(&from_source(built_in)), count(built_in));
    }
}
