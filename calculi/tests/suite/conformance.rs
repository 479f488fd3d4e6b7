//! Expected results from an independent rewriter.

use crate::support::*;
use ateb_calculi::Calculus;
use ateb_engine::{Store, Strategy};

#[test]
fn normal_forms_lengths_and_rule_counts() {
    for calculus in Calculus::built_in() {
        let store = &mut Store::new();
        for record in records(calculus.name()) {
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
}
