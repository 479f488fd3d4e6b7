//! The statistics as tables for a reader.

use super::labels::Labelled;
use crate::figures::axis::log10;
use crate::figures::report::{Table, in_symbols, row};
use crate::results::statistics::QUANTILES;
use crate::results::statistics::{Decimal, Group};
use crate::results::words::{brief, grouped, one_line, shortened};
use ateb_calculi::Calculus;
use ateb_engine::Count;
use std::collections::BTreeSet;

/// JSON and CSV have every size.
const MAX_SIZES: usize = 40;
const MAX_TERM_CHARACTERS: usize = 200;

/// Where the tables will be read.
#[derive(Clone, Copy)]
pub enum Medium {
    /// With names and terms as the command takes them.
    Text,
    /// With titles and symbols.
    Paper,
}

impl Medium {
    fn label(self, group: &Labelled) -> String {
        match self {
            Medium::Text => group.name.clone(),
            Medium::Paper => group.label.clone(),
        }
    }
}

/// The share of all steps that `count` is.
pub fn share(count: &Count, group: &Group) -> f64 {
    10f64.powf(log10(count) - log10(group.moments.sum()))
}

fn length(count: Option<&Count>) -> String {
    count.map_or("-".into(), brief)
}

fn average(value: Option<Decimal>) -> String {
    match value {
        Some(value) if value.to_f64() < 1e9 => grouped(format!("{:.2}", value.to_f64())),
        _ => length(value.as_ref().map(Decimal::whole)),
    }
}

fn summary(groups: &[Labelled], medium: Medium) -> Table {
    let line = |name: &str, cell: &dyn Fn(&Labelled) -> String| {
        [vec![name.into()], groups.iter().map(cell).collect()].concat()
    };
    let mut rows = vec![
        line("", &|group| medium.label(group)),
        line("terms", &|group| grouped(group.terms())),
        line("finished", &|group| grouped(group.moments.count())),
    ];
    for status in groups
        .iter()
        .flat_map(|group| group.others.keys())
        .collect::<BTreeSet<_>>()
    {
        rows.push(line(&format!("{} (apart)", one_line(status)), &|group| {
            grouped(group.others.get(status).unwrap_or(&0))
        }));
    }
    rows.push(line("mean", &|group| average(group.moments.mean())));
    rows.push(line("deviation", &|group| {
        average(group.moments.deviation())
    }));
    rows.push(line("min", &|group| length(group.moments.min())));
    rows.extend(
        QUANTILES
            .iter()
            .map(|&(name, percent)| line(name, &|group| length(group.quantile(percent)))),
    );
    rows.push(line("max", &|group| length(group.moments.max())));
    Table {
        title: "Steps to the normal form".into(),
        align: format!("l{}", "r".repeat(groups.len())),
        rows,
    }
}

fn longest(groups: &[Labelled], medium: Medium) -> Table {
    let runs = groups
        .iter()
        .filter_map(|group| Some((group, group.longest.as_ref()?)));
    let rows = runs.map(|(group, run)| {
        let mut term = shortened(
            &one_line(run.term.as_deref().unwrap_or("")),
            MAX_TERM_CHARACTERS,
        );
        if matches!(medium, Medium::Paper) && !run.is_of_rule_file {
            term = in_symbols(Calculus::named(group.calculus()), &term);
        }
        row![
            medium.label(group),
            run.steps.clone().unwrap_or_default(),
            one_line(&run.source),
            term
        ]
    });
    Table {
        title: "Longest".into(),
        align: match medium {
            Medium::Text => "lrll".into(),
            Medium::Paper => "lrlm".into(),
        },
        rows: [vec![row!["", "steps", "source", "term"]], rows.collect()].concat(),
    }
}

fn by_size(group: &Labelled, medium: Medium) -> Table {
    let stride = group.by_source_size.len().div_ceil(MAX_SIZES).max(1);
    let mut rows = vec![row![
        group.size_unit(),
        "finished",
        "diverges",
        "at a limit",
        "mean",
        "95% within",
        "deviation",
        "min",
        "max",
        "largest result"
    ]];
    for (size, runs) in group.by_source_size.iter().step_by(stride) {
        let lengths = &runs.lengths;
        rows.push(row![
            brief(size),
            grouped(lengths.count()),
            grouped(runs.divergent),
            grouped(runs.limits),
            average(lengths.mean()),
            average(lengths.margin()),
            average(lengths.deviation()),
            length(lengths.min()),
            length(lengths.max()),
            length(runs.largest_result.as_ref()),
        ]);
    }
    let thinned = if stride > 1 {
        format!(" (one size in {stride})")
    } else {
        String::new()
    };
    Table {
        title: format!("By size: {}{thinned}", medium.label(group)),
        align: "rrrrrrrrrr".into(),
        rows,
    }
}

fn by_rule(group: &Labelled, medium: Medium) -> Table {
    let rows = group.rules.iter().map(|(rule, count)| {
        row![
            one_line(rule),
            brief(count),
            format!("{:.1}%", share(count, group) * 100.0)
        ]
    });
    Table {
        title: format!("By rule: {}", medium.label(group)),
        align: "lrr".into(),
        rows: [vec![row!["rule", "steps", "share"]], rows.collect()].concat(),
    }
}

/// The summary comes first.
pub fn all(groups: &[Labelled], medium: Medium) -> Vec<Table> {
    let tables = [summary(groups, medium), longest(groups, medium)]
        .into_iter()
        .chain(groups.iter().map(|group| by_size(group, medium)))
        .chain(groups.iter().map(|group| by_rule(group, medium)));
    tables.filter(|table| table.rows.len() > 1).collect()
}
