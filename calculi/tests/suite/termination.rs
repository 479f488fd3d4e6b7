//! Proofs of termination and of infinite reductions, against the naive rewriter and damage.

use crate::divergence::{is_accepted, mutations};
use crate::rule_files::{Tree, random_system};
use crate::support::*;
use ateb_calculi::internal::{Answer, Effort, Ending, Stress, prove};
use ateb_calculi::{Calculus, Certificate, Space};
use ateb_engine::{Limits, RuleSet, Store};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;
use std::time::Duration;

const SIGMA: &str = include_str!("../samples/sigma.ari");
const SIGMA_LIFT: &str = include_str!("../samples/sigma-lift.ari");
const PAIRING: &str = include_str!("../samples/sigma-pairing.ari");
const MELLIES: &str = r"\(\(\1) ((\1) 1)) ((\1) 1)";
const EFFORT: Effort = Effort {
    seed: 0,
    terms: 300,
    walks: 0,
    steps: 0,
};

pub fn to_json(certificate: &Certificate) -> Value {
    serde_json::from_str(&certificate.to_json()).unwrap()
}

pub fn proof(calculus: &Calculus, rules: &RuleSet, time: Option<Duration>) -> Option<Value> {
    let store = &mut Store::new();
    store.begin(Limits::default().with_time(time));
    match prove(calculus, rules, store).unwrap() {
        Answer::Proved(certificate) => Some(to_json(&certificate)),
        _ => None,
    }
}

pub fn infinite_reduction(calculus: &Calculus, text: &str) -> Option<Certificate> {
    let store = &mut Store::new();
    let term = parse(calculus, store, text);
    let stress = Stress {
        calculus,
        rules: calculus.rules(),
    };
    match stress.hunt(store, term, EFFORT).unwrap().ending {
        Ending::Diverges(certificate, _) => Some(*certificate),
        _ => None,
    }
}

#[test]
fn the_subsystems_terminate_and_the_whole_calculi_do_not() {
    for calculus in Calculus::built_in() {
        let claim = |rules| proof(calculus, rules, None).map(|json| json["claim"].clone());
        assert_eq!(claim(calculus.rules()).unwrap(), "infinite-reduction");
        if !calculus.name().starts_with("ws") {
            assert_eq!(claim(calculus.substitution_rules()).unwrap(), "terminates");
        }
    }
}

#[test]
fn names_and_the_order_of_rules_do_not_matter() {
    let random = &mut ChaCha8Rng::seed_from_u64(15);
    for text in [SIGMA, PAIRING, SIGMA_LIFT].repeat(3) {
        let mut lines: Vec<&str> = text
            .lines()
            .filter(|line| line.starts_with("(fun") || line.starts_with("(rule"))
            .collect();
        lines.shuffle(random);
        let mut text = format!("(format TRS)\n{}", lines.join("\n"));
        for name in ["clo", "comp", "cons", "abs", "app"] {
            text = text.replace(name, &format!("f{}", random.random::<u32>()));
        }
        let system = Calculus::from_rules("renamed", &text).unwrap();
        assert_eq!(
            proof(&system, system.rules(), None).unwrap()["claim"],
            "terminates"
        );
    }
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn interpret(polynomials: &Value, tree: &Tree) -> f64 {
    if tree.is_variable() {
        return number(&polynomials["least"]);
    }
    let arguments: Vec<f64> = tree
        .1
        .iter()
        .map(|child| interpret(polynomials, child))
        .collect();
    let value = |monomial: &Value| {
        let factors = monomial[1].as_array().unwrap().iter();
        number(&monomial[0])
            * factors
                .map(|at| arguments[number(at) as usize])
                .product::<f64>()
    };
    polynomials["values"][tree.0]
        .as_array()
        .unwrap()
        .iter()
        .map(value)
        .sum()
}

fn weight(order: &Value, tree: &Tree) -> f64 {
    let own = &order[tree.0]["weight"];
    let arguments = tree.1.iter().map(|child| weight(order, child));
    match own["max"].as_array() {
        _ if tree.is_variable() => 0.0,
        Some(constants) => arguments
            .zip(constants)
            .map(|(weight, constant)| weight + number(constant))
            .fold(0.0, f64::max),
        None => arguments.sum::<f64>() + number(&own["sum"]),
    }
}

fn is_greater(order: &Value, s: &Tree, t: &Tree) -> bool {
    if weight(order, s) != weight(order, t) {
        return weight(order, s) > weight(order, t);
    }
    if s.1
        .iter()
        .any(|argument| argument == t || is_greater(order, argument, t))
    {
        return true;
    }
    if s.is_variable()
        || t.is_variable()
        || !t.1.iter().all(|argument| is_greater(order, s, argument))
    {
        return false;
    }
    let precedence = |tree: &Tree| number(&order[tree.0]["precedence"]);
    if precedence(s) != precedence(t) {
        return precedence(s) > precedence(t);
    }
    let in_order = |tree: &Tree| {
        let mut arguments = tree.1.clone();
        if order[tree.0]["from_right"] == true {
            arguments.reverse();
        }
        arguments
    };
    match in_order(s)
        .iter()
        .zip(&in_order(t))
        .find(|(own, other)| own != other)
    {
        Some((own, other)) => is_greater(order, own, other),
        None => s.1.len() > t.1.len(),
    }
}

fn decreases(proof: &Value, s: &Tree, t: &Tree) -> bool {
    for polynomials in proof["interpretations"].as_array().unwrap() {
        let [before, after] = [s, t].map(|tree| interpret(polynomials, tree));
        // Floats cannot tell larger values apart.
        if before > 1e15 {
            return true;
        }
        if before != after {
            return before > after;
        }
    }
    is_greater(&proof["order"], s, t)
}

fn nodes(tree: &Tree) -> usize {
    1 + tree.1.iter().map(nodes).sum::<usize>()
}

#[test]
fn each_naive_step_decreases_the_order_found() {
    let random = &mut ChaCha8Rng::seed_from_u64(15);
    let mut steps = 0;
    let mut divergent = 0;
    for _ in 0..120 {
        let (rules, system) = random_system(random, true);
        let Some(json) = proof(&system, system.rules(), Some(Duration::from_millis(300))) else {
            continue;
        };
        assert!(is_accepted(&system, &json));
        if json["claim"] != "terminates" {
            divergent += 1;
            continue;
        }
        for (left, _) in &rules {
            let value = rules.choose(random).unwrap().0.clone();
            for innermost in [false, true] {
                let mut term = left.instance(&mut |_| value.clone());
                while let Some((_, _, reduct)) =
                    term.step(&rules, innermost).filter(|_| nodes(&term) < 60)
                {
                    assert!(decreases(&json["proof"], &term, &reduct), "{json}");
                    steps += 1;
                    term = reduct;
                }
            }
        }
    }
    assert!(steps > 200 && divergent > 5, "{steps} {divergent}");
}

#[test]
fn no_typable_term_diverges_where_strong_normalisation_is_preserved() {
    let store = &mut Store::new();
    let lambda = Calculus::lambda();
    let sampler = Space::new(lambda, 16)
        .with_closed(true)
        .sampler(store)
        .unwrap();
    let mut terms = vec![MELLIES.to_owned()];
    for number in 0..300 {
        let term = sampler.term(store, 15, number).unwrap();
        if lambda.is_typable(store, term).unwrap() {
            terms.push(show(lambda, store, term));
        }
    }
    assert!(terms.len() > 30);
    for calculus in ["upsilon", "x", "ws"].map(calculus) {
        for text in &terms {
            let pure = parse(lambda, store, text);
            let term = calculus.translate(store, pure).unwrap().term();
            assert_eq!(
                infinite_reduction(calculus, &show(calculus, store, term)),
                None
            );
        }
    }
}

/// Each claim is false of the system that it is checked against, so no change may make it pass.
#[test]
fn no_change_to_a_proof_makes_it_prove_a_falsehood() {
    for text in [SIGMA, SIGMA_LIFT] {
        let system = Calculus::from_rules("f", text).unwrap();
        let json = proof(&system, system.rules(), None).unwrap();
        let looping = format!("{text}\n(rule (comp s (comp t r)) (comp (comp s t) r))");
        let looping = Calculus::from_rules("f", &looping).unwrap();
        assert!(is_accepted(&system, &json) && !is_accepted(&looping, &json));
        assert!(
            !mutations(&json)
                .iter()
                .any(|damaged| is_accepted(&looping, damaged))
        );
    }
}

#[test]
fn a_changed_grammar_is_refused_or_still_unrolls() {
    let sigma = calculus("sigma");
    let json = to_json(&infinite_reduction(sigma, MELLIES).unwrap());
    let mut refused = 0;
    for damaged in mutations(&json).into_iter().chain([json]) {
        if !is_accepted(sigma, &damaged) {
            refused += 1;
            continue;
        }
        let store = &mut Store::new();
        let mut steps = Vec::new();
        let certificate = Certificate::from_json(&damaged.to_string()).unwrap();
        certificate
            .unroll(sigma, store, 200, &mut |rule, path, _| {
                steps.push((sigma.rules().find(rule).unwrap(), path))
            })
            .unwrap();
        assert!(steps.len() >= 200);
        let mut term = parse(sigma, store, MELLIES);
        for (rule, path) in steps {
            let redex = ateb_engine::Redex::at(store, term, rule, &path).unwrap();
            term = sigma.rules().apply(store, term, &redex).unwrap();
        }
    }
    assert!(refused > 100);
}

#[test]
fn a_sum_of_arguments_times_another_is_searched_for() {
    let rules = "(VAR l r c s) (RULES
        sub(if(c,l,r),s) -> wait(sub(c,s),l,r,s)
        wait(yes,l,r,s) -> sub(l,s)
        wait(no,l,r,s) -> sub(r,s)
        wait(stuck(c),l,r,s) -> if(c,sub(l,s),sub(r,s))
        sub(sub(l,s),r) -> sub(l,then(s,r))
        then(push(l,s),r) -> push(sub(l,r),then(s,r))
        then(then(s,r),l) -> then(s,then(r,l)))";
    let calculus = Calculus::from_rules("cases.trs", rules).unwrap();
    let found = proof(&calculus, calculus.rules(), None).unwrap();
    assert_eq!(found["claim"], "terminates");
}

#[test]
fn exported_calculi_with_their_rule_b_have_a_loop() {
    for name in ["sigma", "upsilon"] {
        let exported =
            Calculus::from_rules("exported.ari", &calculus(name).to_ari(true).unwrap()).unwrap();
        let found = proof(&exported, exported.rules(), None).unwrap();
        assert_eq!(found["proof"]["kind"], "loop");
    }
}
