//! `ateb stress` with no terms.

use super::Args;
use super::finds::{COLUMNS, Shown};
use crate::console::{brief, one_line};
use crate::exit::Exit;
use crate::pipeline::interruptible;
use crate::record::{Format, Layout};
use crate::report::{Mark, Plot, Report, Scale, Series, Table, log10};
use crate::table::{row, table};
use anyhow::{Result, ensure};
use ateb_calculi::internal::Stress;
use ateb_corpus::internal::{Champion, Survey};
use ateb_engine::Count;

const PLOT: &str = "longest";

pub fn run(args: &Args) -> Result<Exit> {
    let (calculus, inputs, output) =
        (args.input.calculus.or_lambda()?, args.input.calculus.rule_files(), &args.pipeline.output);
    ensure!(
        !args.input.calculus.calculus.is_empty(),
        "name the calculus to stress, as in `ateb stress -c sigma`"
    );
    ensure!(
        args.pipeline.shard.is_none() && !args.pipeline.resume,
        "--shard and --resume are for given terms"
    );
    let (rules, guard, batch) = (
        args.rules_of(&calculus)?,
        output.guard(&inputs),
        interruptible(args.pipeline.limits.batch())?,
    );
    let (stress, time) = (Stress { calculus: &calculus, rules: &rules }, batch.limits().time());
    ensure!(time.is_some() || args.size.is_some(), "a hunt with --timeout 0 needs --size to end");
    output.output.iter().try_for_each(|path| guard.check(path, ""))?;
    args.report.check(&guard, &[PLOT])?;
    let champions =
        Survey { batch: &batch, stress, size: args.size, bound: args.bound, seed: args.seed, time }
            .run()?
            .into_vec();
    let layout = Layout { format: output.format, columns: COLUMNS };
    let (mut out, mut remarks, mut exit) =
        (layout.header().into_bytes(), growth(&champions, stress.has_beta()), Exit::Done);
    for (champion, index) in champions.iter().zip(1u64..) {
        let (shown, mut record) = (
            Shown::new(&calculus, champion.find.clone(), &mut Default::default())?,
            layout.record(),
        );
        args.save(&format!("size-{}", champion.find.size), &shown, &inputs)?;
        shown.write(record.field("index", index), Some(champion.is_exact), !args.no_term);
        out.extend(record.finish());
        if champion.is_catch() {
            remarks.push(format!("{}\n  {}", champion.find.term, shown.describe()));
            exit = exit.and(if record.negative { Exit::Negative } else { Exit::Limit });
        }
    }
    let summary = summary(&champions, stress.has_beta());
    if layout.format == Format::Text {
        out = remarks
            .iter()
            .fold(table(&summary.rows, &summary.align), |text, remark| {
                format!("{text}\n{remark}\n")
            })
            .into_bytes();
    }
    guard.print(output.output.as_deref(), out)?;
    let title = format!("Worst cases of {}", calculus.title());
    args.report.write(&guard, || Report {
        title,
        warnings: remarks,
        tables: vec![summary],
        plots: vec![plot(&champions, stress.has_beta())],
    })?;
    Ok(exit.and(Exit::Interrupted.when(batch.is_interrupted())))
}

fn length(champion: &Champion, of_beta: bool) -> &Count {
    champion.find.beta_steps.as_ref().filter(|_| of_beta).unwrap_or(&champion.find.steps)
}

fn summary(champions: &[Champion], of_beta: bool) -> Table {
    let line = |champion @ Champion { find, is_exact }: &Champion| {
        let kind = match &find.pure_bound {
            _ if of_beta => find.pure_bound.as_ref().map_or("-".into(), brief),
            _ => if *is_exact { "exact" } else { "lower bound" }.into(),
        };
        row![find.size, brief(length(champion, of_beta)), kind, one_line(&find.term)]
    };
    let head = if of_beta {
        row!["nodes", "B-steps found", "pure bound", "term"]
    } else {
        row!["nodes", "longest", "", "term"]
    };
    let (title, align) = if of_beta {
        ("Most B-steps by size", "rrrl")
    } else {
        ("Longest reduction by size", "rrll")
    };
    Table {
        title: title.into(),
        align: align.into(),
        rows: [head].into_iter().chain(champions.iter().map(line)).collect(),
    }
}

/// The mean ratio over the upper half of the sizes.
fn growth(champions: &[Champion], of_beta: bool) -> Vec<String> {
    let known: Vec<&Champion> = champions
        .iter()
        .filter(|champion| !champion.is_catch() && *length(champion, of_beta) > Count::ZERO)
        .collect();
    let [from, .., to] = known[known.len() / 2..] else { return Vec::new() };
    let (decades, sizes) = (
        log10(length(to, of_beta)) - log10(length(from, of_beta)),
        [from.find.size, to.find.size].map(f64::from),
    );
    let (factor, degree) =
        (10f64.powf(decades / (sizes[1] - sizes[0])), decades / (sizes[1] / sizes[0]).log10());
    vec![format!(
        "Apparent growth from {} to {} nodes: {factor:.2} times for each node, or as size^{degree:.1}.",
        sizes[0], sizes[1]
    )]
}

fn plot(champions: &[Champion], of_beta: bool) -> Plot {
    let longest = champions
        .iter()
        .map(|champion| length(champion, of_beta))
        .max()
        .cloned()
        .unwrap_or_default();
    let (scale, largest) =
        (Scale::fitting(&Count::ZERO, &longest), champions.last().map_or(1, |last| last.find.size));
    let series = |(name, is_exact): (&str, bool)| {
        let mark = if is_exact { Mark::Dot } else { Mark::Ring };
        let own = champions.iter().filter(|champion| champion.is_exact == is_exact);
        let points: Vec<_> = own
            .map(|champion| (champion.find.size.into(), scale.of(length(champion, of_beta))))
            .collect();
        (!points.is_empty()).then(|| Series {
            name: name.into(),
            marks: points.iter().copied().map(mark).chain([Mark::Line(points.clone())]).collect(),
        })
    };
    Plot {
        name: PLOT,
        title: "Length against size".into(),
        caption: "A dot is exact: every reduction of every term of that size was seen. A ring is the best found.",
        x: Scale::Linear(largest.into()).axis("nodes of the term"),
        y: scale.axis(if of_beta { "B-steps" } else { "steps" }),
        series: [("exact", true), ("lower bound", false)].into_iter().filter_map(series).collect(),
    }
}
