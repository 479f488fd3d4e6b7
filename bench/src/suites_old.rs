//! The work that is compared, and its targets.

use crate::jobs::Answers;
use crate::lab::{Lab, build, succeed, workspace};
use crate::maude::{self, Speller};
use crate::page::Row;
use crate::page::Target::{self, Faster, Within};
use crate::trial::Trial;
use anyhow::{Context, Result};
use ateb_calculi::Calculus;
use ateb_corpus::find_calculus;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Command;

type Suite = fn(&Lab) -> Result<Vec<Row>>;

pub const ALL: [(&str, Suite); 9] = [
    ("maude", against_maude),
    ("pure", pure),
    ("untuned", against_untuned),
    ("calculi", calculi),
    ("random", random),
    ("technique", technique),
    ("explore", explore),
    ("rule-file", rule_file),
    ("stream", stream),
];

/// The last commit of the engine that has had no profiling.
const UNTUNED: &str = "bd65bcefb0";
const TWICE: &str = r"(\f.\x.f (f x))";

fn church(n: usize) -> String {
    format!(r"(\f.\x.{}x{})", "f (".repeat(n), ")".repeat(n))
}

fn uniform(lab: &Lab, calculus: &str, nodes: u32, count: u32) -> Result<String> {
    let command =
        format!("generate -c {calculus} --size-model var1 --size {nodes} --count {count} --seed 1");
    lab.output(&format!("{calculus}-{nodes}-{count}.txt"), &command, &[])
}

/// A whole run of `program`, whose answer is a digest of its output.
fn whole(program: &Path, command: &str, file: &str) -> Trial {
    let args: Vec<&str> = command.split(' ').chain(["-q", file]).collect();
    Trial::process(program, &args, |out, reading| {
        reading.answer = BufReader::new(std::fs::File::open(out)?)
            .lines()
            .map_while(Result::ok)
            .collect::<Answers>()
            .digest();
        Ok(())
    })
}

/// A whole run of the subsystem innermost, with its answers as Maude spells them.
fn whole_innermost(lab: &Lab, calculus: &Calculus, file: &str) -> Result<Trial> {
    let command = "normalize -q -j1 -s innermost --rules subst -c";
    let args: Vec<&str> = command.split(' ').chain([calculus.name(), file]).collect();
    let speller = Speller::new(calculus)?;
    Ok(Trial::process(&lab.ateb, &args, move |out, reading| {
        reading.answer = speller
            .spell_file(out)?
            .into_iter()
            .collect::<Answers>()
            .digest();
        Ok(())
    }))
}

/// The row of two trials that must give the same answers.
fn duel(lab: &Lab, work: &str, against: &str, trials: [Trial; 2], target: Target) -> Result<Row> {
    let [own, other] = lab.compare(trials)?;
    Row::checked(work, against, &own, &other, target)
}

/// Rewriting innermost, against Maude's own time and, in λσ, against the floor.
fn rewriting(
    lab: &Lab,
    work: &str,
    name: &str,
    rules: &str,
    module: &str,
    file: &str,
) -> Result<Vec<Row>> {
    let own = || Trial::job(&["normalize", name, "innermost", rules, file]);
    let maude = maude::rewriting(lab, &find_calculus(name)?, module, file)?;
    let mut rows = vec![duel(
        lab,
        work,
        "Maude's own time",
        [own()?, maude],
        Faster(5.0),
    )?];
    if name == "sigma" {
        let floor = Trial::job(&["floor", rules, file])?;
        rows.push(duel(lab, work, "the floor", [own()?, floor], Within(1.5))?);
    }
    Ok(rows)
}

fn against_maude(lab: &Lab) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (name, module, nodes, count) in [
        ("sigma", "SIGMA", 40, 20_000),
        ("sigma", "SIGMA", 300, 1000),
        ("upsilon", "UPSILON", 100, 10_000),
    ] {
        let calculus = find_calculus(name)?;
        let file = uniform(lab, name, nodes, count)?;
        let work = format!("{count} {} terms of {nodes} nodes", calculus.title());
        let trials = [
            whole_innermost(lab, &calculus, &file)?,
            maude::whole(lab, &calculus, module, &file)?,
        ];
        rows.push(duel(
            lab,
            &format!("{work}, whole process"),
            "Maude",
            trials,
            Faster(10.0),
        )?);
        rows.extend(rewriting(
            lab,
            &format!("{work}, rewriting"),
            name,
            "subst",
            module,
            &file,
        )?);
    }
    let file = lab.write("power.lam", &(church(9) + &church(4)))?;
    rows.extend(rewriting(
        lab,
        "4^9 in λσ, innermost",
        "sigma",
        "all",
        "LAMBDA-SIGMA",
        &file,
    )?);
    Ok(rows)
}

fn pure(lab: &Lab) -> Result<Vec<Row>> {
    let numerals = format!(
        r"let mul = \a.\b.\s.\z.a (b s) z; two = {}; five = {}; ten = mul two five;",
        church(2),
        church(5)
    );
    let five_million = format!(
        "{numerals} hundred = mul ten ten; million = mul (mul hundred hundred) hundred in mul million five"
    );
    let tree = format!(
        r"let leaf = \l.\n.l; node = \a.\b.\l.\n.n (a l n) (b l n) in {} (\t.node t t) leaf",
        church(22)
    );
    let counted = |name| (name, lab.borrowed(name), &[("outermost", 100.0)][..]);
    let works = [
        (
            "lennart.lam",
            lab.borrowed("lennart.lam"),
            &[("outermost", 100.0), ("fast", 400.0)][..],
        ),
        counted("random15.lam"),
        counted("random20.lam"),
        (
            "Church 5M",
            Some(lab.write("church.lam", &five_million)?),
            &[("fast", 6.0)],
        ),
        (
            "Tree 8M",
            Some(lab.write("tree.lam", &tree)?),
            &[("fast", 100.0)],
        ),
    ];
    let mut rows = Vec::new();
    for (name, file, strategies) in works {
        let Some(file) = file else { continue };
        for &(strategy, target) in strategies {
            let trials = [
                Trial::job(&["normalize", "lambda", strategy, "all", &file])?,
                Trial::job(&["lambda_calculus", &file])?,
            ];
            rows.push(duel(
                lab,
                &format!("{name}, {strategy}"),
                "lambda_calculus",
                trials,
                Faster(target),
            )?);
        }
    }
    Ok(rows)
}

fn against_untuned(lab: &Lab) -> Result<Vec<Row>> {
    let (Some(file), source, archive) = (
        lab.borrowed("lennart.lam"),
        lab.path("untuned"),
        lab.path("untuned.tar"),
    ) else {
        return Ok(Vec::new());
    };
    if succeed(
        Command::new("git")
            .args(["archive", "--prefix=untuned/", "-o", &archive, UNTUNED])
            .current_dir(workspace()),
    )
    .is_err()
    {
        eprintln!("skipped the untuned engine: this is no clone that has commit {UNTUNED}");
        return Ok(Vec::new());
    }
    succeed(Command::new("tar").args(["-xf", &archive, "-C", &lab.path("")]))?;
    let untuned = build(Path::new(&source), &workspace().join("target/untuned"))?;
    let row = |name| {
        let command = format!("normalize -j1 --timeout 0 -c {name}");
        let work = format!("lennart.lam in {}, outermost", find_calculus(name)?.title());
        let trials = [&lab.ateb, &untuned].map(|program| whole(program, &command, &file));
        duel(
            lab,
            &work,
            &format!("ateb at {UNTUNED}"),
            trials,
            Faster(3.0),
        )
    };
    ["sigma", "upsilon"].into_iter().map(row).collect()
}

fn calculi(lab: &Lab) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    let outermost =
        |name: &str, file: &str| Trial::job(&["normalize", name, "outermost", "all", file]);
    if let Some(file) = lab.borrowed("random15.lam") {
        for calculus in Calculus::built_in()
            .iter()
            .filter(|calculus| calculus.name() != "upsilon")
        {
            let [own, upsilon] = lab.compare([
                outermost(calculus.name(), &file)?,
                outermost("upsilon", &file)?,
            ])?;
            anyhow::ensure!(
                own.answer == upsilon.answer,
                "{} and λυ disagree",
                calculus.title()
            );
            rows.push(Row::per_step(
                &format!("random15.lam in {}, a step", calculus.title()),
                "λυ",
                &own,
                &upsilon,
                Within(5.0),
            ));
        }
    }
    let [small, large] = [20_000, 200_000].map(|n| {
        lab.write(
            &format!("walk-{n}.lam"),
            &format!(r"\g.\z.{} g z", church(n)),
        )
    });
    let small = small?;
    let large = large?;
    for calculus in Calculus::built_in() {
        let [own, other] = lab.compare([
            outermost(calculus.name(), &large)?,
            outermost(calculus.name(), &small)?,
        ])?;
        rows.push(Row::new(
            &format!("Church 200,000 applied, in {}", calculus.title()),
            "Church 20,000",
            &own,
            &other,
            Within(15.0),
        ));
    }
    Ok(rows)
}

fn random(lab: &Lab) -> Result<Vec<Row>> {
    let [own, other] = lab.compare([
        Trial::job(&["random", &uniform(lab, "upsilon", 100_000, 2)?])?,
        Trial::job(&["random", &uniform(lab, "upsilon", 1000, 200)?])?,
    ])?;
    Ok(vec![Row::per_step(
        "A random step in 100,000 nodes",
        "1,000 nodes; the target is the ratio of depths",
        &own,
        &other,
        Within(own.depth / other.depth),
    )])
}

fn technique(lab: &Lab) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (job, calculus, steps, work) in [
        ("simulate", "upsilon", "100000", "100,000 squares in λυ"),
        ("relate", "sigma", "1000000", "A million ⋖ checks in λσ"),
    ] {
        // Steps happen in copies of T T, beside a part that they leave alone.
        let trial = |tuning, idle: usize| {
            let aside = lab.output(
                "aside.txt",
                "convert --to",
                &[calculus, "-e", &church(idle)],
            )?;
            let active = lab.output(
                "active.txt",
                "convert --to",
                &[calculus, "-e", &TWICE.repeat(2)],
            )?;
            let [aside, active] = [aside, active]
                .map(|file| std::fs::read_to_string(file).map(|text| text.trim().to_owned()));
            let term = format!("1 {}({})\n", format!("({})[^] ", active?).repeat(6), aside?);
            let copies = steps.parse::<usize>()? / 100;
            Trial::job(&[
                job,
                tuning,
                steps,
                &lab.write(
                    &format!("long-{idle}.txt"),
                    &format!("-- calculus: {calculus}\n{}", term.repeat(copies)),
                )?,
            ])
        };
        let trials = [trial("memo", 500)?, trial("none", 500)?];
        rows.push(duel(lab, work, "the memo off", trials, Faster(20.0))?);
        let [large, small] = lab.compare([trial("memo", 2000)?, trial("memo", 500)?])?;
        rows.push(Row::per_step(
            &format!("{work}, a step beside 4,000 idle nodes"),
            "1,000 idle nodes",
            &large,
            &small,
            Within(1.5),
        ));
    }
    Ok(rows)
}

fn explore(lab: &Lab) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (name, module, rules, term) in [
        (
            "upsilon",
            "LAMBDA-UPSILON",
            "all",
            r"(\(\3 (\\1) 3) (3[^] 1))[lift(^)]",
        ),
        ("sigma", "SIGMA", "subst", r"(\(\1)[id][^])[id o id]"),
    ] {
        let calculus = find_calculus(name)?;
        let file = lab.write("graph.txt", term)?;
        let args = [
            "explore",
            "-q",
            "-j1",
            "--timeout",
            "0",
            "--format",
            "jsonl",
            "--rules",
            rules,
            "-c",
            name,
            &file,
        ];
        let own = Trial::process(&lab.ateb, &args, |out, reading| {
            let record: serde_json::Value = serde_json::from_str(&std::fs::read_to_string(out)?)?;
            reading.answer = record["terms"]
                .as_u64()
                .context("the graph is not complete")?
                .to_string();
            Ok(())
        });
        let [own, other] = lab.compare([own, maude::search(lab, &calculus, module, &file)?])?;
        let work = format!("A {} graph of {} terms", calculus.title(), own.answer);
        rows.extend([
            Row::checked(&work, "Maude's search", &own, &other, Faster(5.0))?,
            Row::memory(&work, "Maude's search", &own, &other, Within(1.0)),
        ]);
    }
    Ok(rows)
}

fn rule_file(lab: &Lab) -> Result<Vec<Row>> {
    let sigma = find_calculus("sigma")?;
    let file = uniform(lab, "sigma", 40, 20_000)?;
    let rules = lab.output("sigma.ari", "export --to ari -c sigma --rules subst", &[])?;
    let terms = lab.output("encoded.txt", "convert --to", &[&rules, &file])?;
    let work = "20000 terms of 40 nodes, σ from a rule file";
    let [own, built_in, maude] = lab.compare([
        Trial::job(&["normalize", &rules, "innermost", "subst", &terms])?,
        Trial::job(&["normalize", "sigma", "innermost", "subst", &file])?,
        maude::rewriting(lab, &sigma, "SIGMA", &file)?,
    ])?;
    Ok(vec![
        Row::checked(work, "built-in σ", &own, &built_in, Within(3.0))?,
        Row::checked(work, "Maude's own time", &own, &maude, Faster(1.0))?,
    ])
}

fn stream(lab: &Lab) -> Result<Vec<Row>> {
    let small = uniform(lab, "upsilon", 20, 1_000_000)?;
    let large = uniform(lab, "upsilon", 20, 10_000_000)?;
    let trial = |threads: &str, file| {
        whole(
            &lab.ateb,
            &format!("normalize --rules subst -j{threads}"),
            file,
        )
    };
    let [few, many, parallel] =
        lab.compare([trial("1", &small), trial("1", &large), trial("2", &large)])?;
    let work = "10 million λυ terms of 20 nodes";
    Ok(vec![
        Row::new(work, "1 million", &many, &few, Within(11.0)),
        Row::memory(work, "1 million", &many, &few, Within(1.2)),
        Row::checked(
            &format!("{work}, two threads"),
            "one thread",
            &parallel,
            &many,
            Faster(1.8),
        )?,
    ])
}
