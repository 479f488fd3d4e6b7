//! Files as people save them.

use crate::support::*;
use serde_json::json;

const TEXT: &str = "-- calculus: x\n(λx.x) y\n\nlet a = b;\n    c = a\nin c a\nz[y/z] w\n";

#[test]
fn the_same_results_however_a_file_was_saved() {
    let desk = Desk::new();
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let results = |bytes: &[u8], filter: &str| {
        desk.write("raw", bytes).records(
            0,
            &format!("{filter} < raw > in.txt; ateb normalize in.txt"),
        )
    };
    let expected = results(TEXT.as_bytes(), "cat");
    let marked = format!("\u{feff}{}", TEXT.replace('\n', "\r\n"));
    assert_eq!(column(&expected, "term"), json!(["y", "b b", "y w"]));
    let texts = [
        marked.clone(),
        TEXT.replace('\n', "\r"),
        TEXT.trim_end().into(),
        TEXT.replace(' ', "\t"),
        TEXT.replace(' ', "\u{a0}"),
    ];
    let encoded = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(TEXT, u16::to_le_bytes),
        utf16(TEXT, u16::to_be_bytes),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert!(
            results(&bytes, "cat") == expected && results(&bytes, "gzip") == expected,
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn what_cannot_be_read_is_named_and_the_rest_is_kept() {
    let desk = Desk::new();
    desk.write("latin.txt", b"a -- caf\xe9\n\\\xe9.\xe9\nb\n")
        .complains(
            1,
            "ateb normalize latin.txt",
            "latin.txt:2: the byte 0xE9 is not UTF-8",
        );
    assert_eq!(
        column(&desk.records(1, "ateb normalize latin.txt"), "term"),
        json!(["a", null, "b"])
    );
    desk.write("wide.txt", b"\xff\xfe\0\0a\0\0\0").complains(
        1,
        "ateb normalize wide.txt",
        "UTF-32",
    );
    desk.complains(
        1,
        "seq 100000 | gzip > all.gz; head -c 90000 all.gz | ateb normalize",
        "cut short",
    );
    desk.complains(1, "ateb normalize -e '1[lift(^)]'", "try `-c upsilon`");
    let records = desk.records(1, "(head -c 20000000 /dev/zero | tr '\\0' x; printf '\\nb') | ateb normalize --max-memory 32M");
    assert!(
        records[0]["error"]
            .as_str()
            .unwrap()
            .contains("above the limit")
            && records[1]["term"] == "b"
    );
}

#[test]
fn a_term_over_several_lines_and_a_malformed_one_are_told_apart() {
    let desk = Desk::new();
    for (text, expected) in [
        ("(\\x.\nx)\ny\n", json!(["y"])),
        ("\\f.\n\\x.\nf x\n", json!([r"\f.\x.f x"])),
        (
            "\\io\nlet\nid = \\x x;\n-- a note\n2 = \\f\\x f (f x);\nin 2 id io\n",
            json!([r"\io.io"]),
        ),
        ("let a = b\nin a\nlet c = d\nin c\n", json!(["b", "d"])),
        ("a\n(\\x.\n  x) b\nc\n", json!(["a", "b", "c"])),
        ("a\n(b\nc\nd)\n", json!(["a", null, "c", null])),
        ("\\x.\na\nb\n", json!([null, "a", "b"])),
        ("a\nlet b = (c\nd\n", json!(["a", null, "d"])),
        ("let a = b\n    c = d\nin c\ne\n", json!([null, "e"])),
    ] {
        let records = desk
            .write("in.lam", text)
            .run("ateb normalize in.lam --format jsonl")
            .out;
        assert_eq!(
            column(
                &records
                    .lines()
                    .map(|line| serde_json::from_str(line).unwrap())
                    .collect::<Vec<_>>(),
                "term"
            ),
            expected,
            "{text}"
        );
    }
}

#[test]
fn a_recursive_program_in_the_dialect_of_tromp() {
    let program = r"let 0 = \z\s z; S = \n\z\s s n; double' = \n n 0 (\m S (S (double' m))); in double' (S 0)";
    assert_eq!(
        Desk::new()
            .write("p.lam", program)
            .records(0, "ateb normalize p.lam -s fast")[0]["term"],
        r"\z.\s.s (\z.\s.s (\z.\s.z))"
    );
}

#[test]
fn own_output_is_input() {
    let desk = Desk::new();
    let direct = column(
        &desk.records(
            0,
            "ateb generate -c wsn --size 9 --typed --count 50 | tee in.txt | ateb normalize",
        ),
        "term",
    );
    for pipe in [
        "--format jsonl |",
        "--format csv |",
        "--format csv | sed 's/$/\\r/' | gzip |",
        r"--format csv | sed -E '1 { s/.*/\U&/; s/,/, /g }; s/^([^,]*),([^,]*)/\2,\1/' |",
        "| cat <(echo '-- calculus: wsn') - |",
    ] {
        let again = desk.records(0, &format!("ateb normalize in.txt {pipe} ateb normalize"));
        assert_eq!(
            (column(&again, "term"), column(&again, "steps")),
            (direct.clone(), json!(vec![0; 50]))
        );
    }
    assert_eq!(
        desk.records(
            0,
            r"printf -- '-- calculus: lambda\n\\\\2' | ateb normalize -c ws"
        )[0]["term"],
        r"\\1"
    );
}
