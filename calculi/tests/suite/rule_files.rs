//! Loaded rewrite systems, against a naive first-order rewriter.

use crate::support::*;
use ateb_calculi::{Calculus, Notation, Space};
use ateb_engine::{Limits, Redex, Store, Strategy, Tuning};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::HashMap;

const SYMBOLS: [(&str, usize); 6] = [("a", 0), ("b", 0), ("f", 1), ("g", 2), ("h", 3), ("k", 5)];

#[derive(Clone, PartialEq)]
pub struct Tree(pub &'static str, pub Vec<Tree>);

type Rules = [(Tree, Tree)];

impl Tree {
    fn random(random: &mut ChaCha8Rng, depth: u32, variables: &[&'static str]) -> Tree {
        if !variables.is_empty() && random.random_bool(if depth == 0 { 0.85 } else { 0.3 }) {
            return Tree(variables[random.random_range(0..variables.len())], vec![]);
        }
        let (name, arity) = SYMBOLS[if depth == 0 {
            random.random_range(0..2)
        } else {
            [0, 2, 2, 2, 3, 3, 3, 4, 5][random.random_range(0..9)]
        }];
        Tree(
            name,
            (0..arity)
                .map(|_| Tree::random(random, depth - 1, variables))
                .collect(),
        )
    }

    pub fn is_variable(&self) -> bool {
        self.0 > "w"
    }

    fn leaves(&self) -> Vec<&'static str> {
        if self.1.is_empty() {
            vec![self.0]
        } else {
            self.1.iter().flat_map(Tree::leaves).collect()
        }
    }

    fn text(&self, is_ari: bool) -> String {
        let children: Vec<String> = self.1.iter().map(|child| child.text(is_ari)).collect();
        match (children.is_empty(), is_ari) {
            (true, _) => self.0.into(),
            (_, true) => format!("({} {})", self.0, children.join(" ")),
            _ => format!("{}({})", self.0, children.join(",")),
        }
    }

    fn matches(&self, term: &Tree, values: &mut HashMap<&'static str, Tree>) -> bool {
        if self.is_variable() {
            return values.entry(self.0).or_insert_with(|| term.clone()) == term;
        }
        self.0 == term.0
            && self
                .1
                .iter()
                .zip(&term.1)
                .all(|(pattern, child)| pattern.matches(child, values))
    }

    pub fn instance(&self, values: &mut impl FnMut(&'static str) -> Tree) -> Tree {
        if self.is_variable() {
            values(self.0)
        } else {
            Tree(
                self.0,
                self.1.iter().map(|child| child.instance(values)).collect(),
            )
        }
    }

    /// The rule, its position and the reduct.
    pub fn step(&self, rules: &Rules, innermost: bool) -> Option<(usize, Vec<usize>, Tree)> {
        let here = || {
            rules.iter().enumerate().find_map(|(rule, (left, right))| {
                let values = &mut HashMap::new();
                left.matches(self, values).then(|| {
                    (
                        rule,
                        vec![],
                        right.instance(&mut |name| values[name].clone()),
                    )
                })
            })
        };
        let below = || {
            self.1.iter().enumerate().find_map(|(at, child)| {
                let (rule, position, reduct) = child.step(rules, innermost)?;
                let mut whole = self.clone();
                whole.1[at] = reduct;
                Some((rule, [vec![at + 1], position].concat(), whole))
            })
        };
        if innermost {
            below().or_else(here)
        } else {
            here().or_else(below)
        }
    }
}

pub fn random_system(random: &mut ChaCha8Rng, is_ari: bool) -> (Vec<(Tree, Tree)>, Calculus) {
    let mut rules = Vec::new();
    let count = [2, 4, 6, 30, 70][random.random_range(0..5)];
    while rules.len() < count {
        let depth = random.random_range(if count > 9 { 2 } else { 1 }..4);
        let left = Tree::random(random, depth, &["x", "y", "z"]);
        let variables: Vec<_> = left
            .leaves()
            .into_iter()
            .filter(|name| *name > "w")
            .collect();
        let depth = random.random_range(0..2);
        if !left.is_variable() {
            rules.push((left, Tree::random(random, depth, &variables)));
        }
    }
    let rule = |(left, right): &(Tree, Tree)| {
        if is_ari {
            format!("(rule {} {})\n", left.text(true), right.text(true))
        } else {
            format!("{} -> {}\n", left.text(false), right.text(false))
        }
    };
    let (stated, signature): (String, String) = (
        rules.iter().map(rule).collect(),
        SYMBOLS
            .map(|(name, arity)| format!("({} {name} {arity})", if is_ari { "fun" } else { "" }))
            .concat(),
    );
    let text = if is_ari {
        format!("(format TRS) {signature} {stated}")
    } else {
        format!("(VAR x y z) (SIG {signature}) (RULES {stated})")
    };
    (rules, Calculus::from_rules("random", &text).unwrap())
}

/// A term with instances of left-hand sides in it, some of them only after steps below.
fn random_term(random: &mut ChaCha8Rng, rules: &Rules, depth: u32) -> Tree {
    if depth == 0 || random.random_bool(0.25) {
        return Tree::random(random, 1, &["x"]);
    }
    let left = &rules[random.random_range(0..rules.len())].0;
    let shared = random_term(random, rules, depth - 1);
    left.instance(&mut |_| match random.random_range(0..4) {
        0 => random_term(random, rules, depth - 1),
        1 => shared
            .step(rules, false)
            .map_or(shared.clone(), |(_, _, reduct)| reduct),
        _ => shared.clone(),
    })
}

#[test]
fn random_systems_agree_with_the_naive_rewriter() {
    let random = &mut ChaCha8Rng::seed_from_u64(7);
    let mut steps_checked = 0;
    for system in 0..300 {
        let is_ari = system % 2 == 0;
        let (rules, calculus) = random_system(random, is_ari);
        let mut stores = [Tuning::Fast, Tuning::Stress].map(Store::tuned);
        for (innermost, strategy) in
            [(false, Strategy::Outermost), (true, Strategy::Innermost)].repeat(6)
        {
            let start = random_term(random, &rules, 2);
            let mut tree = start.clone();
            let mut counts = vec![0u64; rules.len()];
            let mut taken = Vec::new();
            while let Some((rule, position, reduct)) = tree
                .step(&rules, innermost)
                .filter(|_| taken.len() < 100 && tree.leaves().len() < 1500)
            {
                tree = reduct;
                counts[rule] += 1;
                taken.push((rule, position));
            }
            for store in stores
                .iter_mut()
                .filter(|_| tree.step(&rules, innermost).is_none())
            {
                store.begin(Limits::default().with_steps(Some(100)));
                let term = parse(&calculus, store, &start.text(is_ari));
                let context = start.text(is_ari);
                let reduction = calculus
                    .normalize(store, term, calculus.rules(), strategy)
                    .expect(&context);
                assert_eq!(
                    show(&calculus, store, reduction.term()),
                    tree.text(is_ari),
                    "{context}"
                );
                assert_eq!(
                    reduction.tally().unwrap().by_rule(),
                    counts.iter().map(|&count| count.into()).collect::<Vec<_>>(),
                    "{context}"
                );
                let replayed = taken.iter().fold(term, |term, (rule, position)| {
                    let redex = Redex::at(store, term, *rule, position).unwrap();
                    let [_, marked, _] = calculus
                        .print_around(store, term, &redex, Notation::Ascii)
                        .unwrap();
                    assert_eq!(
                        Some(parse(&calculus, store, &marked)),
                        redex.subterm(store, term)
                    );
                    calculus.rules().apply(store, term, &redex).unwrap()
                });
                assert_eq!(replayed, reduction.term());
                steps_checked += taken.len();
            }
        }
    }
    assert!(steps_checked > 15_000, "{steps_checked}");
}

#[test]
fn exported_calculi_give_the_lengths_and_normal_forms_of_the_built_in_ones() {
    for built_in in ["sigma", "upsilon"].map(calculus) {
        let store = &mut Store::new();
        let loaded = [false, true].map(|with_beta| {
            Calculus::from_rules("exported", &built_in.to_ari(with_beta).unwrap()).unwrap()
        });
        for record in records(built_in.name()) {
            for run in record["runs"].as_array().unwrap() {
                let loaded = &loaded[usize::from(run["rules"] == "all")];
                let [term, normal] = [&record["term"], &run["normal_form"]].map(|text| {
                    let own = parse(built_in, store, text.as_str().unwrap());
                    built_in.encode(store, own, loaded).unwrap().unwrap()
                });
                let strategy = if run["strategy"] == "outermost" {
                    Strategy::Outermost
                } else {
                    Strategy::Innermost
                };
                let reduction = loaded
                    .normalize(store, term, loaded.rules(), strategy)
                    .unwrap();
                assert_eq!(
                    (
                        reduction.term(),
                        reduction.tally().unwrap().steps().to_u64()
                    ),
                    (normal, run["steps"].as_u64())
                );
            }
        }
    }
}

#[test]
fn faults_and_unsupported_systems_are_named_and_placed() {
    for (text, at, message) in [
        ("(format ETRS) (fun f 2 :theory AC)", "ETRS", "equational"),
        ("(format CTRS oriented)", "CTRS", "conditional"),
        ("(format higher-order)", "higher-order", "higher-order"),
        (
            "(format TRS) (fun a 0) (rule a a :cost 0)",
            ":cost",
            "relative",
        ),
        (
            "(format TRS) (fun f 1) (rule (f x) y (= x y))",
            "(= x",
            "conditional",
        ),
        (
            "(format TRS) (fun f 1) (rule (f x) (f x x))",
            "f x x",
            "takes 1 argument, but has 2",
        ),
        (
            "(format TRS) (fun f 1) (rule (f x) y)",
            "y)",
            "`y` is unbound",
        ),
        (
            "(format TRS) (fun f 1) (rule x (f x))",
            "x (f",
            "cannot be a variable",
        ),
        ("(format TRS) (fun f 1) (fun f 2)", "f 2", "declared twice"),
        (
            "(format TRS) (fun f 1) (rule (f x) (g x))",
            "g x",
            "no function symbol",
        ),
        ("(fun f 1)", "fun", "expected `format`"),
        ("(VAR x) (RULES f(x) ->= x)", "->=", "relative"),
        ("(VAR x y) (RULES f(x) -> y | x -> y)", "|", "conditional"),
        ("(VAR x) (THEORY (AC f)) (RULES)", "THEORY", "equational"),
        ("(FUN f : a -> a) (RULES)", "FUN", "higher-order"),
        (
            "(VAR x) (RULES f(x) -> f(x,x))",
            "f(x,x)",
            "takes 1 argument",
        ),
    ] {
        let error = Calculus::from_rules("faulty", text).unwrap_err();
        assert!(
            error.to_string().contains(message) && text[error.span().start..].starts_with(at),
            "{text}: {error} at {:?}",
            error.span()
        );
    }
}

#[test]
fn odd_symbols_read_back_and_export() {
    let ari = "; a comment\n(meta-info (origin \"a ) b\"))(format TRS)(fun |0| 0)(fun |#| 0)(fun + 2)(fun |a b| 1)(rule (+ |0| x) x)";
    let trs = "(COMMENT odd (very) signs)(VAR x)(RULES +(0,x)->x  #() -> 0 .(#) -> #)";
    for (rules, term) in [
        (ari, "(+ |#| (|a b| (+ 0 |x'|)))"),
        (ari, "|#|"),
        (trs, "+(.(#),y)"),
        (trs, "(#)"),
    ] {
        let calculus = Calculus::from_rules("odd", rules).unwrap();
        let store = &mut Store::new();
        let parsed = parse(&calculus, store, &format!("{term}  -- a remark"));
        assert_eq!(show(&calculus, store, parsed), term);
        let exported = calculus.to_ari(true).unwrap();
        assert!(exported.contains("(fun |0| 0)"));
        assert_eq!(
            Calculus::from_rules("again", &exported)
                .unwrap()
                .to_ari(true)
                .unwrap(),
            exported
        );
    }
}

#[test]
fn terms_of_any_arity_are_counted_listed_and_shared() {
    let calculus =
        Calculus::from_rules("wide", "(format TRS)(fun x 0)(fun t 3)(rule (t y y z) z)").unwrap();
    let store = &mut Store::new();
    // The ternary trees with 3 inner nodes number 12, and each of 7 leaves is x or one variable.
    let terms = Space::new(&calculus, 10)
        .with_bound(1)
        .enumerator(store)
        .unwrap();
    assert_eq!(terms.count(), 12 << 7);
    let large = parse(
        &calculus,
        store,
        "let $1 = (t x x_ x); $2 = (t $1 $1 $1); $3 = (t $2 x $2); in (t $3 x $3)",
    );
    for term in (0..terms.count())
        .map(|rank| terms.term(store, rank).unwrap().unwrap())
        .chain([large])
        .collect::<Vec<_>>()
    {
        let shared = calculus.print_shared(store, term, Notation::Ascii).unwrap();
        assert_eq!(
            (parse(&calculus, store, &shared), shared.starts_with("let")),
            (term, term == large)
        );
    }
}
