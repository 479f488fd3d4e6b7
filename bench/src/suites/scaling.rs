//! How ateb's costs compare among themselves.

use super::{church, duel, uniform};
use crate::lab::Lab;
use crate::page::Row;
use crate::page::Target::{Faster, Within};
use crate::trial::Trial;
use anyhow::Result;
use ateb_calculi::Calculus;

const TWICE: &str = r"(\f.\x.f (f x))";

pub fn calculi(lab: &Lab) -> Result<Vec<Row>> {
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

pub fn random(lab: &Lab) -> Result<Vec<Row>> {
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

pub fn technique(lab: &Lab) -> Result<Vec<Row>> {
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
