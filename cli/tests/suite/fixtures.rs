//! Files that earlier versions wrote must open in every later one. Never regenerate these.

use crate::support::*;
use serde_json::json;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.expect(
        0,
        &format!("cp '{}'/cli/tests/fixtures/v1/* .", root().display()),
    );
    desk
}

#[test]
fn corpora_and_results() {
    let desk = desk();
    let expected = desk.records(3, "ateb measure corpus.txt --max-steps 1000");
    assert_eq!(
        [
            &expected[0]["count"],
            &expected[0]["max"],
            &expected[0]["unfinished"]
        ],
        [&json!(3), &json!(26), &json!({"step-limit": 1})]
    );
    for results in ["results.jsonl", "results.csv"] {
        assert_eq!(
            desk.records(0, &format!("ateb measure {results}")),
            expected
        );
        assert_eq!(
            desk.records(1, &format!("ateb normalize {results}"))[0]["term"],
            "1"
        );
    }
}

#[test]
fn an_unfinished_run() {
    let desk = desk();
    desk.expect(
        3,
        "ateb normalize --max-steps 1000 --format jsonl corpus.txt -o cut.jsonl --resume",
    );
    assert_eq!(
        desk.records(0, "ateb measure cut.jsonl"),
        desk.records(0, "ateb measure results.jsonl")
    );
}

#[test]
fn derivations() {
    let desk = desk();
    assert_eq!(
        desk.records(0, "ateb trace --replay derivation.json")
            .last()
            .unwrap()["term"],
        r"\2"
    );
    desk.complains(
        1,
        r#"sed 's/^{/{"version":2,/' derivation.json | ateb trace --replay -"#,
        "needs a later ateb",
    );
}

#[test]
fn certificates() {
    let verdicts = desk().records(0, "ateb verify certificates.jsonl");
    assert_eq!(column(&verdicts, "holds"), json!(vec![true; 9]));
}

/// The checksums are those of the terms that a release gave, which built and typed every sample.
#[test]
fn a_seed_keeps_its_typed_terms() {
    for (flags, checksum) in [
        ("--size-model natural --size 2..62:20", "3140613731 5467"),
        (
            "--size-model natural --size 2..62:20 --closed",
            "2614092851 5644",
        ),
        ("--size-model var0 --size 1..21:5", "1761303052 4863"),
        (
            "--size-model var0 --size 1..21:5 --closed",
            "1927846124 3987",
        ),
        ("--size-model var1 --size 2..32:10", "615599637 3448"),
        (
            "--size-model var1 --size 2..32:10 --closed",
            "1934868334 3159",
        ),
        ("--size-model binary --size 10..130:40", "4201807716 5734"),
        (
            "--size-model binary --size 10..130:40 --closed",
            "658925258 6027",
        ),
        ("--size-model natural --size 300", "552170799 13007"),
        (
            "--size-model natural --size 300 --closed",
            "579120442 14451",
        ),
    ] {
        let script = format!("ateb generate --typed --seed 3 --count 30 {flags} | cksum");
        assert_eq!(Desk::new().expect(0, &script).trim(), checksum, "{flags}");
    }
}
