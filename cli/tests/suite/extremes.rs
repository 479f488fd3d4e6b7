//! Terms a million deep and a million wide, huge indices, and files that are no corpus.

use crate::support::*;

const MILLION: usize = 1_000_000;

#[test]
fn a_term_nested_a_million_deep_is_read_normalised_and_printed() {
    let desk = Desk::new();
    let deep = format!("{}1 1{}", "1 (".repeat(MILLION), ")".repeat(MILLION));
    desk.write("in.txt", format!(r"(\{deep}) 1"));
    for calculus in ["lambda", "upsilon", "sigma"] {
        assert!(
            desk.expect(
                0,
                &format!("ateb normalize -j1 --timeout 0 -c {calculus} in.txt")
            )
            .starts_with(&deep)
        );
    }
}

/// Each command must end by itself, with a result or a refusal, inside a cap on address space.
fn every_command(calculi: &[&str], files: &[(&str, Vec<u8>)]) {
    let desk = Desk::new();
    let commands = [
        "normalize",
        "normalize -s innermost --as lambda",
        "normalize -s random",
        "normalize -s fast --shared",
        "trace --no-term",
        "convert --to x",
        "convert --to blc",
        "type",
        "type --derivation",
        "expand",
        "simulate",
        "check",
        "measure",
        "explore --graph g.svg --force",
        "explore --longest",
        "stress",
        "stress --rules all",
        "export --to maude",
        "related --pairs",
        "trace --replay",
    ];
    for (name, content) in files {
        desk.write(name, content);
        for (command, calculus) in commands
            .iter()
            .flat_map(|command| calculi.iter().map(move |calculus| (command, calculus)))
        {
            let script = format!(
                "ulimit -v 2000000; timeout 60 ateb {command} {name} -c {calculus} --timeout 0.5 --max-memory 700M > out"
            );
            let run = desk.run(&script);
            assert!(
                (0..=3).contains(&run.status),
                "{script}: {} {:.500}",
                run.status,
                run.err
            );
            assert!(run.status != 2 || run.err.contains("error"), "{script}");
        }
    }
}

#[test]
fn empty_and_binary_files_and_huge_numbers() {
    let binary = (0..4096u32)
        .map(|at| (at.wrapping_mul(2_654_435_761) >> 13) as u8)
        .collect();
    let numbers = "99999999999999999999999\n4294967296[^]\n\\-1\n".into();
    every_command(
        &["upsilon", "corpus/samples/sigma.ari"],
        &[
            ("empty", Vec::new()),
            ("binary", binary),
            ("numbers", numbers),
        ],
    );
}

#[test]
#[ignore = "takes minutes; run it on a release build"]
fn every_command_on_the_largest_terms() {
    let nested = |open: &str, core: &str, close: &str| {
        [open.repeat(MILLION), core.into(), close.repeat(MILLION)]
            .concat()
            .into_bytes()
    };
    let names: String = (0..MILLION).map(|at| format!("\\x{at}.")).collect();
    let pure = [
        ("deep.lam", nested(r"(\x.x) (", "y", ")")),
        ("wide.lam", nested("", r"(\x.x)", " y")),
        ("binders.lam", format!(r"(\z.{names}z x0) x1").into_bytes()),
        ("index.lam", br"(\\10000000 2) 10000000".into()),
        ("open.lam", "(".repeat(20 * MILLION).into_bytes()),
    ];
    every_command(
        &[
            "lambda", "x", "upsilon", "sigma", "sigma-n", "ws", "wsn", "mu-mu",
        ][..],
        &pure,
    );
    every_command(
        &["upsilon"],
        &[
            ("closures", nested("", "1", "[^]")),
            (
                "lifts",
                [&b"2["[..], &nested("lift(", "1/", ")"), b"]\t1"].concat(),
            ),
        ],
    );
    every_command(
        &["sigma"],
        &[(
            "list",
            [&b"2["[..], &nested("1 . ", "id", ""), b"]"].concat(),
        )],
    );
    every_command(&["ws"], &[("labels", nested("<10000000>", "0", ""))]);
    every_command(
        &["corpus/samples/sigma-pairing.ari"],
        &[("prefix", nested("(clo ", "one", " id)"))],
    );
}
