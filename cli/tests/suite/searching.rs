//! `check`, `explore` and `stress`. The searches are bounded by counts, not by time.

use crate::support::*;
use serde_json::json;

#[test]
fn check_rediscovers_the_errata_and_its_commands_reproduce_them() {
    let desk = Desk::new();
    for (flags, property, lemmas) in [
        ("-c upsilon --as-printed", "typability", 1),
        ("-c upsilon --as-printed", "meaning", 1),
        ("-c upsilon --as-printed", "initialisation", 1),
        ("-c upsilon --as-printed --rules subst", "simulation", 1),
        ("-c sigma --as-printed", "initialisation", 1),
        ("-c sigma", "simulation", 2),
        ("-c sigma-n", "initialisation", 1),
        ("-c sigma-n", "simulation", 2),
    ] {
        let record = &desk.records(
            1,
            &format!("ateb check {flags} --property {property} --size 6 --count 200000"),
        )[0];
        assert_eq!(
            (
                &record["verdict"],
                record["counterexamples"].as_array().unwrap().len()
            ),
            (&json!("refuted"), lemmas),
            "{flags} {property}"
        );
        for found in record["counterexamples"].as_array().unwrap() {
            assert_eq!(
                desk.records(1, found["command"].as_str().unwrap())[0]["verdict"],
                "refuted"
            );
        }
    }
}

#[test]
fn check_finds_no_fault_where_there_is_none() {
    let desk = Desk::new();
    let [holds, void] = ["holds", "not-applicable"];
    for (calculus, verdicts) in [
        ("x", [holds, holds, holds, holds, void]),
        ("upsilon", [holds; 5]),
        ("ws", [holds, void, void, void, void]),
        ("wsn", [holds, holds, holds, holds, void]),
        ("mu-mu", [holds, holds, void, holds, void]),
    ] {
        assert_eq!(
            column(
                &desk.records(
                    0,
                    &format!("ateb check -c {calculus} --size 4 --count 1500")
                ),
                "verdict"
            ),
            json!(verdicts)
        );
    }
    let divergent = &desk.records(
        3,
        &format!("ateb check -c x -p meaning --max-terms 10 -e '{OMEGA}'"),
    )[0];
    assert_eq!(
        [&divergent["verdict"], &divergent["undecided"]],
        [&json!("undecided"), &json!(1)]
    );
}

#[test]
fn explore_gives_figures_or_else_bounds() {
    let desk = Desk::new();
    let whole = &desk.records(
        0,
        &format!("ateb explore -c upsilon -e '{MELLIES}' --graph g.svg"),
    )[0];
    assert_eq!(
        [
            &whole["terms"],
            &whole["shortest"],
            &whole["longest"],
            &whole["normal_forms"]
        ],
        [719, 8, 18, 1]
    );
    assert_eq!(
        desk.write("d.json", whole["derivations"]["longest"].to_string())
            .records(0, "ateb trace --replay d.json")
            .len(),
        19
    );
    let part = &desk.records(
        3,
        &format!("ateb explore -c sigma -e '{MELLIES}' --max-terms 50"),
    )[0];
    assert_eq!(
        [
            &part["terms"],
            &part["cyclic"],
            &part["bounds"]["terms_at_least"]
        ],
        [&json!(null), &json!(null), &json!(50)]
    );
    let cycle = &desk.records(0, &format!("ateb explore -e '{OMEGA}' -e a --graph o.svg"))[0];
    assert_eq!(
        [
            &cycle["status"],
            &cycle["terms"],
            &cycle["cyclic"],
            &cycle["longest"]
        ],
        [&json!("complete"), &json!(1), &json!(true), &json!(null)]
    );
    desk.expect(0, r#"for f in m.dot m.svg; do ateb explore -c mu-mu -e "<mu 'a.<\x.x|'b>|mu z.<y|'b>>" --graph $f; done"#);
    assert!(
        desk.read("m.dot")
            .contains(r#"label="<\\x.x|'b>", style=filled"#)
            && desk.read("m.svg").contains(r"&lt;\x.x|'b&gt;")
    );
    assert!(desk.read("o-2.svg").contains(">a<") && desk.read("g.svg").contains("of 719 terms"));
}

#[test]
fn stress_is_exact_where_strong_normalisation_is_preserved() {
    let desk = Desk::new();
    for calculus in ["upsilon", "ws"] {
        let find = &desk.records(
            0,
            &format!("ateb stress -c {calculus} --rules all --from lambda -e '{MELLIES}'"),
        )[0];
        assert_eq!(
            [&find["exact"], &find["pure_bound"], &find["outruns"]],
            [&json!(true), &json!(4), &json!(false)]
        );
    }
    assert_eq!(
        desk.records(1, r"ateb stress -e '(\x.x x x) (\x.x x x)'")[0]["loop"]["path"],
        json!([1])
    );
}

#[test]
fn the_worst_cases_of_small_sizes_and_loops_in_rule_files() {
    let desk = Desk::new();
    let champions = desk.records(
        0,
        "ateb stress -c upsilon --size 8 --timeout 0 --save finds --report page.html",
    );
    assert_eq!(
        [column(&champions, "steps"), column(&champions, "exact")],
        [json!([0, 0, 1, 4, 7, 8, 14, 19]), json!(vec![true; 8])]
    );
    assert!(
        desk.records(0, "ateb trace --replay finds/size-8.json")
            .len()
            == 20
            && desk.read("page.html").contains("<svg")
    );
    assert_eq!(
        desk.records(
            1,
            "ateb stress -c corpus/samples/sigma-mistake.ari --save loops"
        )
        .last()
        .unwrap()["status"],
        "diverges"
    );
    desk.expect(0, "ateb trace --replay loops/size-5.json");
    let growing = desk
        .write("g.trs", "(VAR x) (RULES f(x) -> g(h(x)) g(x) -> k(f(x)))")
        .records(1, "ateb stress -c g.trs");
    assert_eq!(
        growing.last().unwrap()["loop"]["substitution"],
        json!({"x": "h(x)"})
    );
    desk.expect(
        0,
        "ateb stress -c corpus/samples/sigma-pairing.ari --size 5 --timeout 0",
    );
}
