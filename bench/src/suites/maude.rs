//! First-order rewriting, against Maude.

use super::{church, duel, uniform};
use crate::jobs::Answers;
use crate::lab::{Lab, workspace};
use crate::maude::{self, Speller};
use crate::page::Row;
use crate::page::Target::{Faster, Within};
use crate::trial::Trial;
use anyhow::{Context, Result};
use ateb_calculi::Calculus;
use ateb_corpus::jobs::{Export, Job, Tool};
use ateb_corpus::{Corpus, RuleChoice, find_calculus};

/// A whole run of the subsystem innermost.
fn whole_innermost(lab: &Lab, calculus: &Calculus, file: &str) -> Result<Trial> {
    let command = "normalize -q -j1 -s innermost --rules subst -c";
    let args: Vec<&str> = command.split(' ').chain([calculus.name(), file]).collect();
    spelled_run(lab, calculus, &args)
}

/// A whole run of ateb, with its answers as Maude spells them.
fn spelled_run(lab: &Lab, calculus: &Calculus, args: &[&str]) -> Result<Trial> {
    let speller = Speller::new(calculus)?;
    Ok(Trial::process(&lab.ateb, args, move |out, reading| {
        reading.answer = speller
            .spell_file(out)?
            .into_iter()
            .collect::<Answers>()
            .digest();
        Ok(())
    }))
}

pub fn substitutions(lab: &Lab) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (name, module, nodes, count, target) in [
        ("sigma", "SIGMA", 40, 20_000, 4.0),
        ("sigma", "SIGMA", 300, 1000, 8.0),
        ("upsilon", "UPSILON", 100, 10_000, 8.0),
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
        if nodes == 300 {
            let own = spelled_run(
                lab,
                &calculus,
                &["normalize", "-q", "-j1", "--rules", "subst", &file],
            )?;
            let trials = [own, maude::whole(lab, &calculus, module, &file)?];
            rows.push(duel(
                lab,
                &format!("{work}, whole process, default strategy"),
                "Maude",
                trials,
                Faster(1.0),
            )?);
        }
        let trials = [
            Trial::job(&["normalize", name, "innermost", "subst", &file])?,
            maude::rewriting(lab, &calculus, module, &file)?,
        ];
        rows.push(duel(
            lab,
            &format!("{work}, rewriting"),
            "Maude's own time",
            trials,
            Faster(target),
        )?);
    }
    let file = lab.write("power.lam", &(church(9) + &church(4)))?;
    let trials = [
        Trial::job(&["normalize", "sigma", "innermost", "all", &file])?,
        maude::rewriting(lab, &find_calculus("sigma")?, "LAMBDA-SIGMA", &file)?,
    ];
    rows.push(duel(
        lab,
        "4^9 in λσ, innermost",
        "Maude's own time",
        trials,
        Faster(5.0),
    )?);
    Ok(rows)
}

/// Calculus files with arithmetic, for which Maude has its own naturals.
pub fn with_numbers(lab: &Lab) -> Result<Vec<Row>> {
    let file = lab.output(
        "typed-few.txt",
        "generate --closed --typed --size 60 --count 10000",
        &[],
    )?;
    let mut rows = Vec::new();
    for name in ["s", "suspension"] {
        let calculus = find_calculus(name)?;
        let work = format!("10000 typed terms in {}, whole process", calculus.title());
        let export = Export::new(&calculus, &RuleChoice::default(), Tool::Maude)?;
        let own = Trial::process(
            &lab.ateb,
            &[
                "normalize",
                "-q",
                "-j1",
                "-s",
                "innermost",
                "-c",
                name,
                &file,
            ],
            move |out, reading| {
                let records = export.collect(Corpus::new().with_calculus(&calculus).with_file(out));
                let terms = records.iter().filter_map(|record| {
                    record.line()?.strip_prefix("reduce ")?.strip_suffix(" .")
                });
                reading.answer = terms.map(String::from).collect::<Answers>().digest();
                Ok(())
            },
        );
        let script = lab.output(
            &format!("{name}.maude"),
            "export --to maude -c",
            &[name, &file],
        )?;
        rows.push(duel(
            lab,
            &work,
            "Maude",
            [own, maude::exported(lab, &script)?],
            Faster(7.0),
        )?);
    }
    Ok(rows)
}

/// Fifty million steps with almost nothing to share.
pub fn reversal(lab: &Lab) -> Result<Vec<Row>> {
    const TERM: &str =
        "(last (reverse (countdown (tenfold (tenfold (tenfold (tenfold (succ zero))))))))";
    let text = std::fs::read_to_string(workspace().join("corpus/samples/reverse.ari"))?;
    let rules = lab.write("reverse.ari", &text)?;
    let unused = (0..1500).map(|n| format!("(fun idle{n} 0) (rule (append idle{n} ys) ys)\n"));
    let padded = text.replacen("(rule ", &(unused.collect::<String>() + "(rule "), 1);
    let padded = lab.write("padded.ari", &padded)?;
    let file = lab.write("reverse.txt", TERM)?;
    let system = find_calculus(&rules)?;
    let own = |rules: &str| {
        let args = [
            "normalize",
            "-q",
            "-j1",
            "--timeout",
            "0",
            "-s",
            "innermost",
            "-c",
            rules,
            &file,
        ];
        spelled_run(lab, &system, &args)
    };
    let script = lab.output("reverse.maude", "export --to maude -c", &[&rules, &file])?;
    let [plain, with_unused, maude] =
        lab.compare([own(&rules)?, own(&padded)?, maude::exported(lab, &script)?])?;
    Ok(vec![
        Row::checked(
            "reverse.ari, innermost, whole process",
            "Maude",
            &plain,
            &maude,
            Faster(2.0),
        )?,
        Row::checked(
            "The same with 1,500 unused rules first",
            "without them",
            &with_unused,
            &plain,
            Within(1.2),
        )?,
    ])
}

pub fn explore(lab: &Lab) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    let works = [
        (
            "upsilon",
            "LAMBDA-UPSILON",
            "all",
            r"(\(\3 (\\1) 3) (3[^] 1))[lift(^)]",
        ),
        (
            "upsilon",
            "LAMBDA-UPSILON",
            "all",
            r"((\2 3) ((\3) 1 (\1)))[lift(3/)]",
        ),
        (
            "sigma",
            "SIGMA",
            "subst",
            r"(\1)[1 . ((id o (1 . id) o ^) o id)][id]",
        ),
    ];
    for (name, module, rules, term) in works {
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
        rows.push(Row::checked(
            &work,
            "Maude's search",
            &own,
            &other,
            Faster(5.0),
        )?);
    }
    Ok(rows)
}

pub fn rule_file(lab: &Lab) -> Result<Vec<Row>> {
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
