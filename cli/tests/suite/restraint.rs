//! No verdict says more than was seen, no flag is dropped in silence, and every run can be stopped.

use crate::support::*;
use serde_json::json;

#[test]
fn a_reduction_that_is_cut_off_is_not_normal() {
    let desk = Desk::new();
    desk.write(
        "terms",
        "(\\1 1) (\\\\2 2)\n(\\1 1 1 1 1 1) (\\\\2 (2 1))\n".repeat(15),
    );
    let run = desk.run("ateb stress terms -j1 --rules all --timeout 0.03 --format csv --no-term");
    assert!(
        run.out.lines().count() == 31 && !run.out.contains(",normal,"),
        "{}",
        run.out
    );
}

#[test]
fn stress_names_its_rules() {
    let text = Desk::new().expect(0, &format!("ateb stress -c sigma -e '{OMEGA}'"));
    assert!(
        text.contains("--rules subst") && text.contains("--rules all"),
        "{text}"
    );
}

#[test]
fn check_counts_what_it_skips() {
    let desk = Desk::new();
    let check = |redexes, status| {
        desk.write("term", format!("f{}", r" ((\x.x) y)".repeat(redexes)));
        let records = desk.records(
            status,
            "ateb check term -c x -p simulation,subject-reduction --rules all --timeout 1",
        );
        records[0].clone()
    };
    let record = check(2500, 3);
    assert!(
        record["verdict"] == "undecided" && record["undecided"].as_u64() >= Some(1),
        "{record}"
    );
    let search = desk.records(0, "ateb check -c upsilon --size 3 -p typability");
    assert_eq!(search[0]["exhaustive_bound"], 3);
}

#[test]
fn flags_that_change_nothing_are_named() {
    let desk = Desk::new();
    let random = "ateb normalize -c mu-mu -s random --prefer mu -e x";
    desk.complains(0, random, "warning: `random`");
    assert_eq!(desk.records(0, random)[0]["strategy"], "random");
    desk.complains(0, "ateb normalize -q -e x -o r.csv", "--format csv");
    desk.complains(0, "ateb normalize -q -e x -o r.gz", "not be compressed");
    assert_eq!(
        desk.run("ateb normalize -q -e x --format jsonl -o r.jsonl")
            .err,
        ""
    );
    desk.complains(
        0,
        "ateb measure r.jsonl -c upsilon -s innermost",
        "whatever -c or -s says",
    );
    desk.complains(
        0,
        "echo mine >> r.jsonl; ateb normalize -q -e x --format jsonl -o r.jsonl --resume",
        "r.jsonl.appended",
    );
    assert_eq!(desk.read("r.jsonl.appended"), "mine\n");
}

#[test]
fn a_slow_pipe_is_waited_for_unless_the_flags_make_terms() {
    let desk = Desk::new();
    let run = desk.run("(sleep 1.5; echo 1) | ateb export --to maude -c sigma");
    assert!(run.out.contains("reduce one") && run.err.contains("Waiting"));
    assert_eq!(
        desk.records(0, "echo '((' | ateb stress -c upsilon --size 2")
            .len(),
        2
    );
}

#[test]
fn ctrl_c_ends_every_search_with_what_it_has() {
    let desk = Desk::new();
    for (command, sign) in [
        ("stress -c sigma -j1 --timeout 600", "exact"),
        ("check -c x -j1 --timeout 600", "subject-reduction"),
        ("normalize < <(echo a; exec sleep 30 2>&-)", "a  -- 0 steps"),
    ] {
        // A run that ignored the signal would be killed, with another status.
        let text = desk.expect(
            130,
            &format!("timeout --foreground --preserve-status -s INT -k 20 2 ateb {command}"),
        );
        assert!(text.contains(sign), "{command}: {text}");
    }
}

#[test]
fn a_limit_on_data_is_a_limit_on_memory() {
    let script =
        r"ulimit -d 300000; ateb normalize --timeout 0 -e '(\t.t t t t t) (\f.\x.f (f x))'";
    assert_eq!(Desk::new().records(3, script)[0]["status"], "memory-limit");
}

#[test]
fn tables_and_arrays_as_other_programs_save_them() {
    let desk = Desk::new();
    for (name, content) in [
        (
            "break.csv",
            "index,term,status\n1,\"f\n x\",normal\n2,y,normal\n",
        ),
        ("sep.csv", "sep=;\nindex;term\n1;f x\n2;y\n"),
        (
            "title.csv",
            "My results\n\nSecond run,,\nindex,term\n1,f x\n2,y\n",
        ),
        ("line.json", r#"[{"term":"f x","note":"}"},{"term":"y"}]"#),
        (
            "pretty.json",
            "[\n {\n  \"term\": \"f x\"\n },\n {\"term\": \"y\"}\n]\n",
        ),
    ] {
        let records = desk
            .write(name, content)
            .records(0, &format!("ateb normalize {name}"));
        assert_eq!(column(&records, "term"), json!(["f x", "y"]), "{name}");
    }
    desk.write("open.csv", "index,term\n1,\"f\n2,y\n");
    assert_eq!(
        column(&desk.records(1, "ateb normalize open.csv"), "status"),
        json!(["error", "normal"])
    );
    desk.write("case.csv", "index,status,steps\n1,Normal,4\n");
    assert_eq!(desk.records(0, "ateb measure case.csv")[0]["max"], 4);
    desk.write("quote.trs", "(RULES a -> '=b)");
    let again = desk.records(
        0,
        "ateb normalize -c quote.trs -e a --format csv | ateb normalize",
    );
    assert_eq!(again[0]["term"], "'=b");
}

#[test]
fn padded_and_unmarked_files() {
    let desk = Desk::new();
    let padded = "(printf 'a\\nb' | gzip; head -c 600 /dev/zero) | ateb normalize";
    assert_eq!(column(&desk.records(0, padded), "term"), json!(["a", "b"]));
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<u8> = "-- ∀∀ ∀\na b\n".encode_utf16().flat_map(order).collect();
        assert_eq!(
            desk.write("wide", bytes).records(0, "ateb normalize wide")[0]["term"],
            "a b"
        );
    }
    desk.write("packed", "BZh11AY&SY....")
        .complains(1, "ateb normalize packed", "bzip2");
}

#[test]
fn rare_but_valid_rule_files() {
    let desk = Desk::new();
    for (rules, term) in [
        (
            "(COMMENT :-( ) (VAR x) (RULES f(x) -> x) (COMMENT :-) )",
            "f(a)",
        ),
        ("(VAR x y) (RULES ||(x,y) -> x)", "||(a,b)"),
        (
            "(format TRS :number 1) (fun || 1) (rule (|| x) x :index 1)",
            "(|| a)",
        ),
    ] {
        desk.write("rules", rules);
        assert_eq!(
            desk.records(0, &format!("ateb normalize -c rules -e '{term}'"))[0]["term"],
            "a"
        );
        desk.expect(0, "ateb prove -c rules --format jsonl | ateb verify");
    }
    desk.write("rules", "(RULES a b -> b a , b b -> )")
        .complains(2, "ateb rules -c rules", "string rewriting");
}

#[test]
fn the_solver_and_a_sweep_heed_the_timeout() {
    let desk = Desk::new();
    desk.write("hard.ari", include_str!("../fixtures/hard-for-sat.ari"));
    // A run that ignored its limit would be killed, with another status.
    desk.expect(3, "timeout 60 ateb prove -c hard.ari --timeout 0.5");
    desk.expect(
        130,
        "timeout --foreground --preserve-status -s INT -k 60 1 ateb prove -c hard.ari --timeout 0",
    );
    desk.expect(
        3,
        "timeout 60 ateb generate --size 1..5000 --closed --timeout 0.5",
    );
    desk.expect(
        3,
        "timeout 60 ateb generate --size 1..5000 --closed --typed --timeout 0.5",
    );
}

#[test]
fn grants_of_memory_are_heeded() {
    let desk = Desk::new();
    for grant in [
        "SLURM_MEM_PER_NODE=200",
        "SLURM_MEM_PER_CPU=100 SLURM_CPUS_PER_TASK=2",
    ] {
        desk.expect(
            0,
            &format!("{grant} ateb measure -e x --report page.html --force"),
        );
        assert!(desk.read("page.html").contains(", 100 MiB"), "{grant}");
    }
    let huge = "ateb generate --family power --size 40 > huge; ulimit -v 1000000; ateb normalize -j1 -s fast --timeout 0";
    desk.complains(
        3,
        &format!("{huge} --max-memory 100G huge"),
        "lowered to 244M",
    );
}

#[test]
fn an_ignored_interrupt_stays_ignored() {
    let script = "mkfifo in; trap '' INT; ateb normalize -o out < in & exec 3> in; echo 'x -- the first term' >&3; \
        until [ -s out ]; do sleep 0.01; done; kill -INT $!; sleep 0.1; echo y >&3; exec 3>&-; wait $! && cat out";
    assert_eq!(Desk::new().expect(0, script).lines().count(), 2);
}
