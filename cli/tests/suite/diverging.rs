//! Terms that never end.

use crate::support::*;
use serde_json::{Value, json};

#[test]
fn the_busy_beaver_of_small_sizes() {
    for (bits, closed, normal, largest) in [
        (20, 883, 882, 20),
        (22, 2736, 2729, 24),
        (24, 8574, 8549, 30),
        (26, 27465, 27400, 52),
    ] {
        let script = format!(
            "ateb generate --closed --size-model binary --size {bits} --all | ateb measure --size-model binary"
        );
        let group = &Desk::new().records(3, &script)[0];
        let counts = [
            &group["count"],
            &group["divergent"],
            &group["undecided"],
            &group["by_size"][0]["largest_result"],
        ];
        assert_eq!(json!(counts), json!([normal, closed - normal, 0, largest]));
    }
}

#[test]
fn every_calculus_and_strategy_proves_omega_and_the_proof_verifies() {
    let desk = Desk::new();
    for calculus in [
        "lambda", "x", "upsilon", "sigma", "sigma-n", "ws", "wsn", "mu-mu",
    ] {
        for strategy in ["outermost", "innermost", "random", "fast"] {
            let script = format!("ateb normalize -c {calculus} -s {strategy} -e '{OMEGA}' -e y");
            assert_eq!(
                column(&desk.records(3, &script), "status"),
                json!(["diverges", "normal"])
            );
            let verified = desk.expect(
                0,
                &format!("({script} --certificates --format csv; true) | ateb verify"),
            );
            assert!(
                verified.contains("holds") && verified.lines().count() == 1,
                "{verified}"
            );
        }
    }
}

#[test]
fn terms_with_substitutions() {
    let desk = Desk::new();
    let statuses = |flags: &str| {
        column(&desk.records(3, &format!(r"ateb normalize -c sigma {flags} -e '(1 1)[(\1 1) . id]' -e '(\\1)[(1 1)[(\1 1) . id] . id]'")), "status")
    };
    assert_eq!(statuses(""), json!(["diverges", "normal"]));
    assert_eq!(statuses("-s innermost"), json!(["diverges", "diverges"]));
    assert_eq!(
        statuses("--max-steps 1000000000000000000"),
        json!(["step-limit", "normal"])
    );
}

#[test]
fn threads_and_shards_change_no_record() {
    let desk = Desk::new();
    desk.expect(0, "ateb generate --closed --size 50 --count 1500 -o terms");
    let script = "ateb normalize terms -c upsilon -s innermost --timeout 60 --certificates";
    let whole = desk.records(3, &format!("{script} -j1"));
    let odd: Vec<Value> = whole.iter().step_by(2).cloned().collect();
    assert_eq!(desk.records(3, &format!("{script} -j2 --shard 1/2")), odd);
}

#[test]
fn trace_stops_unless_steps_are_asked_for() {
    let desk = Desk::new();
    let listing = desk.expect(3, &format!("ateb trace -e '{OMEGA}'"));
    assert!(
        listing.lines().count() < 20 && listing.contains("-- diverges: no normal form"),
        "{listing}"
    );
    assert_eq!(
        desk.records(3, &format!("ateb trace -e '{OMEGA}' --max-steps 500"))
            .len(),
        501
    );
}

#[test]
fn verify_refuses_another_term_and_a_file_with_no_certificate() {
    let desk = Desk::new();
    let mut record = desk
        .records(3, &format!("ateb normalize --certificates -e '{OMEGA}'"))
        .remove(0);
    record["certificate"]["term"] = r"(\x.x x) (\x.x)".into();
    desk.write("forged", record.to_string());
    assert!(desk.expect(1, "ateb verify forged").contains("refused"));
    desk.complains(
        1,
        "ateb normalize -e x --format jsonl | ateb verify",
        "no certificate",
    );
}

#[test]
fn a_size_in_bits_is_exact_on_a_shared_result() {
    let script =
        "ateb generate --family tower --size 100 | ateb normalize --no-term --size-model binary";
    // 2^100 variables of 2 bits, and one application of 2 bits fewer.
    assert_eq!(
        Desk::new().records(0, script)[0]["size"],
        ((1u128 << 102) - 2).to_string()
    );
}
