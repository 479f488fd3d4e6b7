//! Input that has a plausible wrong reading gets its meaning, a warning or an error.

use crate::support::*;

#[track_caller]
fn results(desk: &Desk, flags: &str) -> Vec<String> {
    let run = desk.run(&format!("ateb normalize -q {flags}"));
    assert!(
        run.status == 0 && run.err.is_empty(),
        "{flags}: {}",
        run.err
    );
    let term = |line: &str| line.split("  -- ").next().unwrap().to_owned();
    run.out.lines().map(term).collect()
}

#[test]
fn numerals() {
    let desk = Desk::new();
    for calculus in ["lambda", "sigma", "x"] {
        desk.complains(
            0,
            &format!(r"ateb normalize -c {calculus} -e 'inc = \n f x.f (n f x)' -e 'inc 2'"),
            "--prelude",
        );
        assert_eq!(
            results(&desk, &format!("-c {calculus} --prelude --fold -e '2 3'")),
            ["9"]
        );
    }
    assert_eq!(results(&desk, r"-e 'K = \\2' -e 'K 1 2'"), ["1"]);
    assert_eq!(
        results(
            &desk,
            "--from textbook --prelude --fold -e 'mul 12 2' -e '2 10'"
        ),
        ["24", "100"]
    );
    assert_eq!(
        results(&desk, "--from textbook --prelude -e '(λ11)(λ1)'"),
        [r"\1"]
    );
}

#[test]
fn scheme_has_no_dots_and_no_sequences() {
    let desk = Desk::new();
    for (text, fault) in [
        ("(lambda (x . y) x)", "a dot"),
        ("(f . x)", "a dot"),
        ("(lambda (x) f x)", "second form"),
        ("(define (f x) x x)", "second form"),
        ("(define f x x)", "second form"),
    ] {
        desk.complains(
            1,
            &format!("ateb normalize --from scheme -e '{text}'"),
            fault,
        );
    }
}

#[test]
fn a_table_is_read_by_its_column_of_terms() {
    let desk = Desk::new();
    for (file, text) in [
        ("a.txt", "name\tterm\nfirst\t(\\x.x) a\nsecond one\tb\n"),
        (
            "b.csv",
            "Name,Term,Note\r\nfirst,(\\x.x) a,\r\nK,b,\"x, y\"\r\n",
        ),
        ("c.txt", "term\n(\\x.x) a\nb\n"),
        (
            "d.csv",
            "My terms;\n\"term\";name\n(\\x.x) a;first\nb;second\n",
        ),
        ("e.tsv", "first\t(\\x.x) a\nsecond\tb\n"),
        ("f.csv", "I,(\\x.x) a\nK,b\n"),
    ] {
        assert_eq!(results(desk.write(file, text), file), ["a", "b"], "{file}");
    }
    desk.write("bare.txt", "first\t(\\x.x) a\n")
        .complains(0, "ateb normalize bare.txt", "header");
    desk.write("more.csv", "name,term\nw,{a,b}x\n").complains(
        1,
        "ateb normalize -c wsn more.csv",
        "3 cells",
    );
}

#[test]
fn a_rule_file_that_lacks_a_declaration_gets_a_warning() {
    let desk = Desk::new();
    desk.write("a.trs", "(RULES f(x,y) -> f(y,y))")
        .complains(0, "ateb prove -c a.trs", "`x`");
    desk.write("b.trs", "(VAR x) (RULES f(x,y) -> x)")
        .complains(0, "ateb prove -c b.trs", "`y`");
    for constant in ["id", "one", "shift"] {
        desk.expect(
            0,
            &format!("grep -v '(fun {constant} 0)' corpus/samples/sigma.ari > c.ari"),
        );
        let run = desk.run("ateb prove -c c.ari --timeout 1");
        assert!(
            run.err.contains(&format!("declares them: `{constant}`")),
            "{}",
            run.err
        );
    }
    let run = desk.run("for file in corpus/samples/*.ari; do ateb rules $file; done");
    assert_eq!(run.err, "");
}

#[test]
fn one_axis_has_one_unit() {
    let desk = Desk::new();
    for (calculus, file) in [
        ("sigma --size 4..6", "a"),
        ("corpus/samples/sigma.ari --size 5", "b"),
    ] {
        desk.expect(
            0,
            &format!(
                "ateb generate -c {calculus} --count 9 | ateb normalize --format jsonl > {file}"
            ),
        );
    }
    desk.complains(0, "ateb measure a b --plots plots", "--size-model");
    assert!(!desk.read("plots/by-size.csv").contains("sigma.ari"));
}

#[test]
fn names_and_definitions_as_people_write_them() {
    let desk = Desk::new();
    let definitions = "+ = \\m n f x.m f (n f x)\n* m n = m (+ n) 0\n⊤=\\a b.a\n&& a b := a b a\n<= = leq\nzero? = iszero\n\
        let rec fac n = if (zero? n) 1 (* n (fac (pred n)))\n";
    desk.write("defs.txt", definitions);
    for (term, result) in [
        ("* 2 (+ 1 2)", "6"),
        ("&& ⊤ (<= 1 2) p q", "p"),
        ("fac 3", "6"),
        (
            "let twice f x = f (f x); ^ a b = b a in twice succ (^ 2 3)",
            "10",
        ),
        (
            "let f = 7 in let rec f n = if (zero? n) 5 (f (pred n)) in f 2",
            "5",
        ),
        ("let rec = 2 in rec", "2"),
    ] {
        for calculus in ["lambda", "sigma"] {
            assert_eq!(
                results(
                    &desk,
                    &format!("-c {calculus} --prelude --fold --defs defs.txt -e '{term}'")
                ),
                [result]
            );
        }
    }
    assert_eq!(
        results(
            &desk,
            "--prelude --fold -e 'let rec pred n = if (iszero n) 4 (pred 0)' -e 'pred 9'"
        ),
        ["4"]
    );
    assert_eq!(
        results(&desk, "-e 'λμ.μ' -e '(λe\u{301}.é x\u{304}) a'"),
        [r"\μ.μ", "a x\u{304}"]
    );
    assert_eq!(
        results(&desk, "-c x -e 'e\u{301}[a/é]' -e 'e\u{301} = b' -e é"),
        ["a", "b"]
    );
    desk.complains(
        0,
        "ateb normalize --prelude --defs defs.txt -e '2 + 3'",
        "infix",
    );
    desk.complains(1, "ateb normalize -e 'a + b'", "found `+`");
    desk.write("old.txt", b"caf\xe9 = \\x.x\n").complains(
        2,
        "ateb normalize --defs old.txt -e x",
        "not UTF-8",
    );
    desk.write("old.trs", b"(RULES caf\xe9 -> caf\xe8)")
        .complains(2, "ateb prove -c old.trs", "not UTF-8");
}
