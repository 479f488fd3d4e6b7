//! Terms as people write them: definitions, other dialects, and warnings where a text is ambiguous.

use crate::support::*;
use serde_json::{Value, json};

fn results(desk: &Desk, status: i32, arguments: &str) -> Value {
    column(
        &desk.records(status, &format!("ateb normalize {arguments}")),
        "term",
    )
}

#[test]
fn the_sample_notations() {
    let desk = Desk::new();
    for line in include_str!("../fixtures/notations.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let strings = |field: &str| {
            case[field]
                .as_array()
                .unwrap()
                .iter()
                .map(|value| value.as_str().unwrap())
                .collect::<Vec<_>>()
        };
        let flags = strings("flags").join(" ");
        let file = case["file"].as_str().unwrap();
        desk.write(file, case["text"].as_str().unwrap())
            .write("meant", strings("means").join("\n"));
        let warnings = desk.run(&format!("ateb normalize -q {flags} {file}")).err;
        match case["warns"].as_str() {
            Some(word) => assert!(
                warnings.starts_with("warning:") && warnings.contains(word),
                "{line}\n{warnings}"
            ),
            None => assert_eq!(warnings, "", "{line}"),
        }
        let calculus = if flags.starts_with("-c") { &flags } else { "" };
        let steps = |arguments: String| {
            column(
                &desk.records(0, &format!("ateb normalize {arguments}")),
                "steps",
            )
        };
        assert_eq!(
            steps(format!("{flags} {file}")),
            steps(format!("{calculus} meant")),
            "{line}"
        );
        let normal = |arguments: String| {
            desk.expect(0, &format!("ateb normalize {arguments} --as lambda --format jsonl | ateb convert -c lambda --to indices"))
        };
        assert_eq!(
            normal(format!("{flags} {file}")),
            normal(format!("{calculus} meant")),
            "{line}"
        );
    }
}

#[test]
fn random_terms_read_back_in_each_dialect() {
    let desk = Desk::new();
    desk.expect(0, "ateb generate --closed --size 24 --count 300 --seed 17 | ateb convert --to named | grep -v '^--' | grep -v '[0-9]' > named");
    let expected = desk.expect(0, "ateb convert --to indices named");
    assert!(expected.lines().count() > 100);
    for (script, flags) in [
        (r"s/\\(.)\./\\\1 -> /g", ""),
        (r"s/\\(.)\./fun \1 => /g", ""),
        (r"s/\\(.)\./fun (\1 : A -> B) => /g", ""),
        (r"s/\\/^/g", ""),
        (r"s/\\/lambda /g", ""),
        (r"s/\\(.)\./𝜆\1:(A → B) → A./g", ""),
        (r"s/([a-z])/\1-\1′/g", ""),
        (
            r"s/ /\\;/g; s/\\([a-z])\./\\lambda \1.\\,/g; s/\(/\\left(/g; s/\)/\\right)/g; s/.*/$&$/",
            "",
        ),
        (r"s/ //g; s/\.\\//g", "--from textbook"),
    ] {
        let read = desk.expect(
            0,
            &format!("sed -E '{script}' named | ateb convert --to indices {flags}"),
        );
        assert_eq!(read, expected, "{script}");
    }
    let from_zero = "ateb convert --to indices named | grep -v '^--' | tr 1-9 0-8 | ateb convert --index-base 0 --to indices";
    assert_eq!(desk.expect(0, from_zero), expected);
    let scheme: Vec<String> = desk
        .read("named")
        .lines()
        .map(|term| to_scheme(&mut term.chars().peekable()))
        .collect();
    desk.write("scheme", scheme.join("\n"));
    assert_eq!(
        desk.expect(0, "ateb convert --to indices --from scheme scheme"),
        expected
    );
}

fn to_scheme(text: &mut std::iter::Peekable<std::str::Chars>) -> String {
    let mut parts = Vec::new();
    while let Some(symbol) = text.next_if(|&symbol| symbol != ')') {
        match symbol {
            ' ' => {}
            '\\' => {
                let name = text.next().unwrap();
                text.next();
                parts.push(format!("(lambda ({name}?)\n {})", to_scheme(text)));
            }
            '(' => {
                parts.push(to_scheme(text));
                text.next();
            }
            name => parts.push(format!("{name}?")),
        }
    }
    if parts.len() == 1 {
        parts.remove(0)
    } else {
        format!("({})", parts.join(" "))
    }
}

#[test]
fn arithmetic_with_the_prelude_in_every_calculus() {
    let desk = Desk::new();
    for calculus in ["λ", "x", "upsilon", "λσ", "sigma-n", "ws", "wsn"] {
        let terms = "-e 'plus 2 3' -e 'iszero 1' -e 'pair (pred 3) true' -e 'S K K'";
        let folded = results(
            &desk,
            0,
            &format!("-c {calculus} --prelude --fold -s normal --max-steps 1e6 {terms}"),
        );
        assert_eq!(
            json!([folded[0], folded[1], folded[3]]),
            json!(["5", "false", "I"])
        );
        assert!(folded[2].as_str().unwrap().ends_with(" 2 true"), "{folded}");
    }
    desk.write(
        "fact",
        "fact = \\n.iszero n 1\n  (times n (fact (pred n)))\nsix = plus 3 3\nfact 3\nfact 4\n",
    );
    assert_eq!(
        results(&desk, 0, "--prelude --fold fact"),
        json!(["six", "24"])
    );
}

#[test]
fn definitions_in_each_calculus_own_notation() {
    let desk = Desk::new();
    for (calculus, text, input) in [
        (
            "sigma",
            "I = \\x.x\nJ = I[^]\n(J I)[I . id]",
            r"((\1)[^] (\1))[(\1) . id]",
        ),
        ("x", "F = y\n(F y)[a/y]", "(y y1)[a/y1]"),
        ("lambda", "K = \\\\2\n\\K 1 2", r"\(\\2) 1 2"),
        ("mu-mu", "I := \\x.x\n<I|'a>", r"<\x.x|'a>"),
        (
            "corpus/samples/sigma.ari",
            "I = (abs one)\n(clo I id)",
            "(clo (abs one) id)",
        ),
    ] {
        let records = desk
            .write("terms", text)
            .records(0, &format!("ateb normalize -c {calculus} terms"));
        assert_eq!(column(&records, "input"), json!([input]));
    }
}

#[test]
fn a_failed_definition_fails_only_what_uses_it() {
    let desk = Desk::new();
    desk.write("terms", "A = (\nB = A\nI = \\x.x\nB a\nI a\n");
    let records = desk.records(1, "ateb normalize terms");
    assert_eq!(
        column(&records, "status"),
        json!(["error", "error", "error", "normal"])
    );
    assert!(records[2]["error"].as_str().unwrap().contains("terms:2"));
}

#[test]
fn definitions_end_with_their_file_and_hold_in_shards_and_resumed_runs() {
    let desk = Desk::new();
    desk.write("defs", "J = \\x.x\n")
        .write("one", "J a\nF = J\nF b\n")
        .write("two", "F c\n");
    assert_eq!(
        results(&desk, 0, "--defs defs one two"),
        json!(["a", "b", "F c"])
    );
    assert_eq!(
        results(&desk, 0, "--defs defs one --shard 2/2"),
        json!(["b"])
    );
    assert_eq!(results(&desk, 0, r"-e 'J = \x.x' -e 'J a'"), json!(["a"]));
    desk.expect(0, "ateb normalize --defs defs one -o out");
    desk.write("defs", "J = \\x.x x\n").complains(
        2,
        "ateb normalize --defs defs one -o out --resume",
        "another run",
    );
    desk.expect(
        0,
        "echo 1 | ateb trace -i --prelude -e 'I a' --save steps && ateb trace --replay steps",
    );
}

#[test]
fn long_chains_of_definitions_stay_shared() {
    let desk = Desk::new();
    let chain = |count: usize, body: &dyn Fn(usize) -> String| {
        let lines: String = (1..=count)
            .map(|n| format!("d{n} = {}\n", body(n - 1)))
            .collect();
        desk.write("chain", format!("d0 = a\n{lines}d{count}\n"));
        desk.records(0, "ateb normalize chain --no-term --timeout 0")[0]["size"].clone()
    };
    assert_eq!(
        chain(100, &|n| format!("d{n} d{n}")),
        ((1u128 << 101) - 1).to_string()
    );
    assert_eq!(chain(50_000, &|n| format!("f d{n}")), 100_001);
}

#[test]
fn hints_and_warnings_name_what_helps() {
    let desk = Desk::new();
    desk.complains(1, "ateb normalize -e 'λ 0'", "--index-base 0");
    desk.complains(1, "ateb normalize -c x -e 'x[x:=y]'", "t[u/x]");
    desk.complains(1, "ateb normalize -e 'plus 2 3'", "--prelude");
    desk.complains(1, r"ateb normalize -e '(\lambda x. \, x))'", "<arg>:1:18");
    desk.complains(0, "ateb normalize -q -e 'S K K a'", "--prelude");
    desk.complains(
        0,
        r"ateb normalize -q -e 'F a' -e 'F = \x.x'",
        "before this definition",
    );
    desk.complains(0, r"ateb measure -c ws -e '(\1) 1'", "read from 0");
    desk.complains(0, r"ateb measure -c lambda,ws -e '(\1) 1'", "read from 1");
    assert!(
        !desk
            .write("r.trs", "(VAR x) (RULES f(x) -> x)")
            .run("ateb normalize -c r.trs -e 'f a'")
            .err
            .contains("-c x")
    );
}

#[test]
fn nothing_that_ateb_prints_gets_a_warning() {
    let desk = Desk::new();
    for calculus in [
        "lambda", "x", "upsilon", "sigma", "sigma-n", "ws", "wsn", "mu-mu",
    ] {
        let script = format!(
            "ateb generate -q -c {calculus} --size 25 --count 300 --unicode | ateb normalize -q --as lambda --max-steps 200 | ateb normalize -q -c {calculus} --max-steps 200"
        );
        assert_eq!(desk.run(&script).err, "");
    }
}
