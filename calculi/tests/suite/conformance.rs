//! Expected results from an independent rewriter.

use crate::support::*;
use ateb_calculi::Calculus;
use ateb_engine::{Graph, Store, Strategy};
use serde_json::Value;

#[test]
fn normal_forms_lengths_and_rule_counts() {
    for calculus in Calculus::built_in() {
        agrees_with(calculus, records(calculus.name()));
    }
}

#[test]
fn calculus_files_give_the_results_of_a_naive_reader() {
    let all = records("calculus-files");
    let mut checked = 0;
    for named in Calculus::shipped().chain(["x", "upsilon", "sigma"].map(calculus)) {
        let file = &from_source(named);
        let own: Vec<Value> = all
            .iter()
            .filter(|record| record["calculus"] == named.name())
            .cloned()
            .collect();
        let store = &mut Store::new();
        for record in own.iter().filter(|record| record["graph"].is_object()) {
            let term = parse(file, store, record["term"].as_str().unwrap());
            let graph = Graph::explore(
                file.rules(),
                store,
                term,
                &|store, term| file.canonical(store, term),
                usize::MAX,
            );
            assert_eq!(
                graph.terms().len(),
                record["graph"]["terms"],
                "{file:?}: {}",
                record["term"]
            );
        }
        checked += own.len();
        agrees_with(file, own);
    }
    assert_eq!(checked, all.len());
}

fn agrees_with(calculus: &Calculus, records: Vec<Value>) {
    let store = &mut Store::new();
    for record in records {
        let term = parse(calculus, store, record["term"].as_str().unwrap());
        for run in record["runs"].as_array().unwrap() {
            let context = format!("{} {} {}", record["term"], run["strategy"], run["rules"]);
            let rules = rule_set(calculus, run["rules"].as_str().unwrap());
            let outermost = run["strategy"] == "outermost";
            let strategy = if outermost {
                Strategy::Outermost
            } else {
                Strategy::Innermost
            };
            let expected = run["normal_form"].as_str().unwrap();
            let reduction = calculus.normalize(store, term, rules, strategy).unwrap();
            assert_alpha_equal(calculus, store, reduction.term(), expected, &context);
            let tally = reduction.tally().unwrap();
            assert_eq!(tally.steps().to_u64(), run["steps"].as_u64(), "{context}");
            assert_eq!(
                serde_json::json!(counts(rules, tally)),
                run["counts"],
                "{context}"
            );
            if outermost {
                let fast = calculus.evaluate(store, term, rules).unwrap();
                assert_alpha_equal(calculus, store, fast, expected, &context);
            }
        }
    }
}
