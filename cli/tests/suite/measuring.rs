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

#[test]
fn different_runs_are_pooled_and_a_file_given_twice_is_caught() {
    let desk = Desk::new();
    for (name, size, seed) in [("a", 10, 0), ("b", 20, 0), ("c", 10, 1)] {
        desk.expect(0, &format!("ateb generate --size {size} --closed --typed --count 100 --seed {seed} | ateb normalize --format jsonl > {name}"));
    }
    assert_eq!(desk.records(0, "ateb measure a b c")[0]["terms"], 300);
    assert_eq!(desk.records(0, "cat a c | ateb measure")[0]["terms"], 200);
    assert_eq!(desk.records(1, "ateb measure a b c b")[0]["terms"], 300);
    desk.complains(
        1,
        "awk 'NR % 2' b | ateb measure a b -",
        "doubled: 50 records",
    );
    desk.expect(0, "for seed in 1 2; do ateb normalize -s random --seed $seed -e a -e b --format csv > $seed.csv; done");
    assert_eq!(desk.records(0, "ateb measure 1.csv 2.csv")[0]["terms"], 4);
}

#[test]
fn compared_calculi_share_the_size_of_the_source() {
    let desk = Desk::new();
    let sizes =
        |group: &serde_json::Value, field: &str| column(group[field].as_array().unwrap(), "size");
    let groups = desk.records(
        0,
        "ateb generate --family power --size 5 --all | ateb measure -c lambda,sigma",
    );
    assert_eq!(
        sizes(&groups[1], "by_source_size"),
        sizes(&groups[0], "by_size")
    );
    assert_ne!(sizes(&groups[1], "by_size"), sizes(&groups[0], "by_size"));
    let sweep = "ateb generate --size 10..30:10 --closed --typed --count 20";
    for rest in [
        "| ateb measure -c sigma",
        "--format csv | ateb normalize -c x --format csv | ateb measure",
    ] {
        let group = &desk.records(0, &format!("{sweep} {rest}"))[0];
        assert_eq!(sizes(group, "by_source_size"), json!([10, 20, 30]));
    }
    assert_eq!(
        desk.expect(0, "ateb generate --closed --size 1..3 | grep -vc '^--'"),
        "2\n"
    );
}

#[test]
fn whole_floats_are_counts_and_the_interval_is_students() {
    let desk = Desk::new();
    desk.write("frame.csv", ",index,status,steps,rules\n0,1,normal,19.0,{'B': 19}\n1,2,normal,21.0,{'B': 21}\n2,3,time-limit,,\n");
    let group = &desk.records(0, "ateb measure frame.csv")[0];
    assert_eq!(
        json!([group["mean"], group["margin"], group["rules"]]),
        json!([20.0, 12.7062, {"B": 40}])
    );
    for steps in ["19.5", "9007199254740992.0"] {
        desk.write(
            "one",
            format!(r#"{{"index":1,"status":"normal","steps":{steps}}}"#),
        );
        desk.complains(1, "ateb measure one", "no exact count");
    }
}

#[test]
fn a_retry_gives_the_file_of_a_run_with_the_higher_limit() {
    let desk = Desk::new();
    desk.expect(
        0,
        "ateb generate --size 30 --closed --typed --count 50 -o terms",
    );
    for (flags, format) in [("-s random --seed 7", "jsonl"), ("-s innermost", "csv")] {
        let run = format!("ateb normalize terms -c sigma {flags} --format {format}");
        desk.expect(3, &format!("{run} --max-steps 20 > first.{format}"));
        assert_eq!(
            desk.expect(0, &format!("ateb normalize --retry first.{format}")),
            desk.expect(0, &run)
        );
    }
    desk.expect(
        3,
        "ateb normalize terms --no-term --max-steps 1 --format jsonl > bare",
    );
    assert_eq!(
        desk.expect(0, "ateb normalize --retry bare --no-term"),
        desk.expect(0, "ateb normalize terms --no-term --format jsonl")
    );
}

#[test]
fn a_legend_has_only_what_tells_the_series_apart() {
    let desk = Desk::new();
    let legend = |flags: &str| -> Vec<String> {
        desk.expect(
            0,
            &format!(r"ateb measure -e '(\x.x) y' -e a {flags} --plots . --force"),
        );
        let source = desk.read("by-size.tex");
        let entries = source
            .lines()
            .filter_map(|line| line.strip_prefix("\\addlegendentry"));
        entries.map(String::from).collect()
    };
    assert_eq!(legend("-c lsc,suspension"), ["{LSC}", "{suspension}"]);
    assert!(desk.read("by-size.csv").contains("lsc outermost,"));
    assert!(desk.read("tables.tex").contains(r"({\lambda}x.x)"));
    assert_eq!(legend("-c x -s head,innermost"), ["{head}", "{innermost}"]);
    assert_eq!(
        legend("-c x,s --label old --label new --log size"),
        ["{old}", "{new}"]
    );
    assert!(
        desk.read("by-size.svg")
            .contains("nodes of the term (logarithmic)")
    );
}
