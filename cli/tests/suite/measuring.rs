//! `measure` and its report.

use crate::support::*;
use serde_json::json;

#[test]
fn figures_leave_out_the_runs_that_reached_a_limit() {
    let terms = (0..5)
        .map(|n| format!("{}a{}\n", r"(\x.x) (".repeat(n * n), ")".repeat(n * n)))
        .collect::<String>()
        + OMEGA;
    let group = &Desk::new()
        .write("in.txt", terms)
        .records(3, "ateb measure in.txt --max-steps 99")[0];
    let figures = [
        "terms",
        "count",
        "mean",
        "deviation",
        "min",
        "median",
        "p75",
        "max",
    ]
    .map(|name| group[name].as_f64().unwrap());
    assert_eq!(figures, [6.0, 5.0, 6.0, 5.899152, 0.0, 4.0, 9.0, 16.0]);
    assert_eq!(
        [
            &group["unfinished"],
            &group["rules"],
            &group["longest"]["source"]
        ],
        [
            &json!({"step-limit": 1}),
            &json!({"Beta": 30}),
            &json!("in.txt:5")
        ]
    );
}

#[test]
fn saved_shards_give_the_figures_of_the_corpus() {
    let desk = Desk::new();
    let direct = desk.records(
        0,
        "ateb generate -c upsilon --size 9 --all > in.txt; ateb measure in.txt --rules subst",
    );
    let shards = "ateb normalize in.txt --rules subst --shard 1/2 --format csv > a; ateb normalize in.txt --rules subst --shard 2/2 --format jsonl > b";
    assert_eq!(
        desk.records(0, &format!("{shards}; ateb measure b a")),
        direct
    );
    assert_eq!([&direct[0]["count"], &direct[0]["max"]], [4862, 14]);
    let compared = desk.records(0, "ateb measure corpus/samples/terms.lam -c x,ws -c sigma -s outermost -s random --max-steps 9999999 -e a --shard 1/9");
    assert_eq!(
        column(&compared, "calculus"),
        json!(["x", "x", "ws", "ws", "sigma", "sigma"])
    );
}

#[test]
fn a_report_holds_lengths_from_0_to_2_to_the_200_and_keeps_text_as_text() {
    let desk = Desk::new();
    desk.expect(
        0,
        "(ateb generate -c upsilon --family tower --size 200 --all; echo 1) > '<script>&.txt'",
    );
    let group = &desk.records(
        0,
        "ateb measure --by-file ./*.txt --report page.html --plots plots",
    )[0];
    assert_eq!(
        group["max"],
        "3213876088517980551083924184682325205044405987565585670602550"
    );
    let page = desk.read("page.html");
    assert!(
        page.matches("<svg").count() == 4
            && page.contains("10⁶⁰")
            && page.contains("&lt;script&gt;&amp;")
    );
    assert!(
        !page.contains("<script")
            && !page.contains("NaN")
            && !desk.read("plots/comparison.svg").contains("<script")
    );
}
