//! The text that `ateb rules` prints for a rule is held to the rule itself: with its letters filled
//! in, the left side contracts to the right side exactly when the printed condition holds.

use crate::support::*;
use ateb_calculi::{Calculus, Dialect};
use ateb_engine::Store;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use regex::{Captures, Regex};
use std::collections::{BTreeMap, BTreeSet};

type Set = BTreeSet<char>;

#[derive(Debug)]
struct Values {
    numbers: BTreeMap<char, i64>,
    sets: BTreeMap<char, Set>,
}

fn values() -> impl Strategy<Value = Values> {
    let set = || proptest::sample::subsequence(vec!['a', 'b', 'c'], 0..=3);
    // A well-scoped term has no name of Δ in its body.
    let sets = [
        set(),
        set(),
        set(),
        proptest::sample::subsequence(vec!['d', 'e'], 0..=2),
    ];
    (any::<[u8; 5]>(), sets, any::<[bool; 2]>()).prop_map(|(numbers, sets, has_x)| {
        let mut numbers: BTreeMap<char, i64> = "ijkln"
            .chars()
            .zip(numbers.map(|n| i64::from(n % 4)))
            .collect();
        *numbers.get_mut(&'n').unwrap() += 1;
        let mut sets: BTreeMap<char, Set> = "LPGD".chars().zip(sets.map(Set::from_iter)).collect();
        for (name, has_x) in "LP".chars().zip(has_x) {
            if has_x {
                sets.get_mut(&name).unwrap().insert('x');
            }
        }
        Values { numbers, sets }
    })
}

impl Values {
    fn number(&self, sum: &str) -> i64 {
        let signed = sum.trim().replace('-', "+-");
        let value = |part: &str| {
            let letter = part.chars().last().unwrap();
            let size = letter
                .to_digit(10)
                .map_or_else(|| self.numbers[&letter], i64::from);
            if part.starts_with('-') { -size } else { size }
        };
        signed.split('+').map(value).sum()
    }

    fn set(&self, union: &str) -> String {
        let named = |name: char| self.sets.get(&name).cloned().unwrap_or(Set::from([name]));
        let part = |part: &str| match part.chars().collect::<Vec<_>>()[..] {
            [a, '-', b] => &named(a) - &named(b),
            [a, '*', b] => &named(a) & &named(b),
            [a] => named(a),
            _ => panic!("no set: {part}"),
        };
        let members: Set = union
            .trim_matches(['(', ')'])
            .split(" + ")
            .flat_map(part)
            .collect();
        let members: Vec<String> = members.iter().map(char::to_string).collect();
        format!("{{{}}}", members.join(","))
    }

    /// The conditions on names hold by the choice of the terms.
    fn satisfy(&self, condition: &str) -> bool {
        let is_in = |name| self.sets[&name].contains(&'x');
        match condition.strip_prefix("if ").unwrap_or("") {
            "x in L" => is_in('L'),
            "x not in L" => !is_in('L'),
            "x in P, not in L" => is_in('P') && !is_in('L'),
            "x in L, not in P" => is_in('L') && !is_in('P'),
            "x in neither P nor L" => !is_in('P') && !is_in('L'),
            "x in P and in L" => is_in('P') && is_in('L'),
            chain if chain.contains(['<', '>']) => {
                let words: Vec<&str> = chain.split(' ').collect();
                words.windows(3).step_by(2).all(|link| {
                    let order = self.number(link[0]).cmp(&self.number(link[2]));
                    match link[1] {
                        "<" => order.is_lt(),
                        "<=" => order.is_le(),
                        ">" => order.is_gt(),
                        _ => order.is_ge(),
                    }
                })
            }
            _ => true,
        }
    }
}

/// Terms and substitutions that differ from each other, and have no variable that a rule names.
fn letters(calculus: &str) -> &'static [(&'static str, &'static str)] {
    match calculus {
        "upsilon" | "ws" => &[
            ("t", "(1 1)"),
            ("u", "(1 2)"),
            ("v", "(2 1)"),
            ("s", "lift(3/)"),
        ],
        "sigma" => &[
            ("t", "(1 1)"),
            ("u", "(1 2)"),
            ("s", "(3 . id)"),
            ("s'", "(4 . id)"),
            ("s1", "(5 . id)"),
            ("s2", "(6 . id)"),
            ("s3", "(7 . id)"),
        ],
        "sigma-n" => &[
            ("t", "(x p)"),
            ("u", "(p q)"),
            ("s", "((p/m) . id)"),
            ("s'", "((q/m) . id)"),
            ("s1", "((p/r) . id)"),
            ("s2", "((q/r) . id)"),
            ("s3", "((r/r) . id)"),
        ],
        "mu-mu" => &[
            ("v", "p"),
            ("w", "q"),
            ("e", "'p"),
            ("f", "'q"),
            ("c", "<x|'a>"),
            ("s", "m:=r"),
        ],
        _ => &[("t", "(p p)"), ("u", "(p q)"), ("v", "(q p)")],
    }
}

struct Filler {
    letter: Regex,
    number: Regex,
    set: Regex,
}

impl Filler {
    fn new() -> Self {
        let union = r"[GDLP]([-*][GDLPx])?( \+ [GDLPy]([-*][GDLPx])?)?";
        Filler {
            letter: Regex::new(r"'?\b[a-z][0-9']?").unwrap(),
            number: Regex::new(r"\b[ijkln]([-+][ijkln1])*\b").unwrap(),
            set: Regex::new(&format!(r"\({union}\)|{union}")).unwrap(),
        }
    }

    fn fill(&self, calculus: &str, side: &str, values: &Values) -> String {
        let side = self
            .set
            .replace_all(side, |found: &Captures| values.set(&found[0]) + " ");
        let side = self.number.replace_all(&side, |found: &Captures| {
            values.number(&found[0]).to_string()
        });
        let term = |found: &Captures| {
            let rest = &side[found.get(0).unwrap().end()..];
            let is_word = rest.starts_with(|next: char| next.is_ascii_lowercase());
            let letter = letters(calculus)
                .iter()
                .find(|(letter, _)| *letter == &found[0] && !is_word);
            letter.map_or(&found[0], |(_, term)| term).to_owned()
        };
        self.letter.replace_all(&side, term).into_owned()
    }
}

#[test]
fn every_rule_does_what_its_text_says() {
    let filler = Filler::new();
    for calculus in &Calculus::built_in()[1..] {
        let rules = calculus.rules().with_rules_on_request();
        for (number, rule) in rules.rules().iter().enumerate() {
            let (sides, condition) = rule.text().split_once("   ").unwrap_or((rule.text(), ""));
            let (left, right) = sides.split_once(" -> ").unwrap();
            let fired = std::cell::Cell::new(0);
            let config = Config {
                cases: 64,
                failure_persistence: None,
                ..Config::default()
            };
            let mut runner =
                TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
            let outcome = runner.run(&values(), |values| {
                let store = &mut Store::new();
                let read = |store: &mut Store, side| {
                    let text = filler.fill(calculus.name(), side, &values);
                    let parsed = calculus.read_any_sort(store, &text, Dialect::Own);
                    parsed
                        .unwrap_or_else(|error| panic!("{text}: {error}"))
                        .term()
                };
                let redex = read(store, left);
                let reduct = rules.contract(store, redex, number);
                prop_assert_eq!(reduct.is_some(), values.satisfy(condition));
                if let Some(reduct) = reduct {
                    let printed = read(store, right);
                    let same =
                        calculus.canonical(store, reduct) == calculus.canonical(store, printed);
                    prop_assert!(same, "{}", show(calculus, store, reduct));
                    fired.set(fired.get() + 1);
                }
                Ok(())
            });
            assert!(
                outcome.is_ok() && fired.get() > 0,
                "{calculus:?} {}: {outcome:?}",
                rule.name()
            );
        }
    }
}

#[test]
fn beta_substitutes() {
    let lambda = Calculus::lambda();
    let store = &mut Store::new();
    assert_eq!(lambda.rules().rules()[0].text(), r"(\x.t) u -> t{u/x}");
    let redex = parse(lambda, store, r"(\x.p x x) (q q)");
    let reduct = lambda.rules().contract(store, redex, 0).unwrap();
    assert_alpha_equal(lambda, store, reduct, "p (q q) (q q)", "Beta");
}
