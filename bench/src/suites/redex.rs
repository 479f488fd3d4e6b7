//! Calculi that act at a distance, against PLT Redex.

use super::duel;
use super::pure::factorial_is_even;
use crate::jobs::Answers;
use crate::lab::{Lab, workspace};
use crate::page::Row;
use crate::page::Target::Faster;
use crate::trial::{Reading, Trial};
use anyhow::{Context, Result};
use ateb_calculi::Calculus;
use ateb_corpus::find_calculus;
use ateb_engine::Store;
use std::path::Path;

/// Notes the length and the result of each term, up to α.
fn note<'a>(
    calculus: &Calculus,
    results: impl Iterator<Item = Option<(&'a str, &'a str)>>,
    reading: &mut Reading,
) -> Result<()> {
    let mut answers = Vec::new();
    for result in results {
        let (steps, text) = result.context("a term has no result")?;
        let store = &mut Store::new();
        let term = calculus.parse(store, text)?;
        let canonical = calculus.canonical(store, term);
        answers.push(format!("{steps} {}", shape(store, canonical)));
    }
    reading.answer = answers.into_iter().collect::<Answers>().digest();
    Ok(())
}

/// A text that differs for different nameless terms.
fn shape(store: &Store, term: ateb_engine::Term) -> String {
    let node = store.node(term);
    let children: Vec<String> = node.children().map(|child| shape(store, child)).collect();
    let number: u32 = if children.is_empty() { node.slot(0) } else { 0 };
    format!("{}:{number}({})", node.symbol().id(), children.join(","))
}

pub fn at_a_distance(lab: &Lab) -> Result<Vec<Row>> {
    let typed = lab.output(
        "typed-2000.txt",
        "generate --closed --typed --size 60 --count 2000",
        &[],
    )?;
    let factorial = lab.write("factorial.lam", &factorial_is_even(2))?;
    let mut rows = Vec::new();
    for name in ["lsc", "need"] {
        let calculus = find_calculus(name)?;
        for (work, file) in [("2000 typed terms", &typed), ("2! is even", &factorial)] {
            let work = format!("{work} in {}, whole process", calculus.title());
            let trials = [
                own(lab, calculus.clone(), file),
                redex(lab, calculus.clone(), file)?,
            ];
            rows.push(duel(lab, &work, "Redex's own time", trials, Faster(100.0))?);
        }
    }
    Ok(rows)
}

fn own(lab: &Lab, calculus: Calculus, file: &str) -> Trial {
    let name = calculus.name().to_owned();
    Trial::process(
        &lab.ateb,
        &["normalize", "-q", "-j1", "-c", &name, file],
        move |out, reading| {
            let text = std::fs::read_to_string(out)?;
            let results = text.lines().map(|line| {
                let (term, comment) = line.split_once("  -- ")?;
                Some((comment.split(' ').next()?, term))
            });
            note(&calculus, results, reading)
        },
    )
}

fn redex(lab: &Lab, calculus: Calculus, file: &str) -> Result<Trial> {
    let name = calculus.name().to_owned();
    let bits = lab.output("terms.blc", "convert --to blc", &[file])?;
    let model = workspace().join("bench/peers/distance.rkt");
    Ok(Trial::process(
        Path::new("racket"),
        &[&model.to_string_lossy(), &name, &bits],
        move |out, reading| {
            let text = std::fs::read_to_string(out)?;
            let mut lines = text.lines();
            reading.seconds = lines.next().context("Redex gave no time")?.parse()?;
            note(&calculus, lines.map(|line| line.split_once(' ')), reading)
        },
    ))
}
