//! `ateb check`.

use crate::args::{Input, InputArgs, LimitArgs, OutputArgs, RuleArgs, Subsystem};
use crate::console::{self, grouped};
use crate::exit::Exit;
use crate::record::{Format, Layout};
use crate::table::{row, table};
use crate::{Context, shell};
use anyhow::Result;
use ateb_calculi::internal::{Cases, Checker, Counterexample, Finding, Property};
use ateb_calculi::{Calculus, Notation, Verdict};
use ateb_corpus::internal::Campaign;
use ateb_corpus::{Batch, Entry, Failure};
use ateb_engine::{Role, Store};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::{Value, json};
use std::time::Duration;

/// Test the technique's properties, and shrink a counterexample
///
/// With no terms it tries all small terms and then random typed ones, and --timeout (5 seconds by
/// default) is for the whole search.
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  ateb check -c x --timeout 1
  ateb check -c upsilon --property initialisation -e '1[lift(^)]'")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// What to test; may be repeated [default: all]
    #[arg(short, long, value_parser = property_parser(), value_delimiter = ',', help_heading = "Search")]
    property: Vec<Property>,
    /// Try all terms of up to N nodes [default: as many as make about 30,000 terms]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=40), help_heading = "Search")]
    size: Option<u32>,
    /// Try N random terms. With this or --size, there is no default limit on time
    #[arg(long, value_name = "N", help_heading = "Search")]
    count: Option<u64>,
    /// Fixes every random choice
    #[arg(long, value_name = "N", default_value = "0", help_heading = "Search")]
    seed: u64,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    limits: LimitArgs,
    /// Give up a search after N terms [default: 20000 on given terms, else 1000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_terms: Option<usize>,
    #[command(flatten)]
    output: OutputArgs,
    /// Print the paper's symbols
    #[arg(long, help_heading = "Output")]
    unicode: bool,
}

fn property_parser() -> impl TypedValueParser<Value = Property> {
    let names = Property::ALL.iter().map(|property| property.name());
    PossibleValuesParser::new(names).try_map(|name| {
        Property::ALL
            .iter()
            .copied()
            .find(|property| property.name() == name)
            .ok_or("no such property")
    })
}

const COLUMNS: &[&str] = &[
    "property",
    "verdict",
    "cases",
    "counterexample",
    "undecided",
    "exhaustive_size",
    "counterexamples",
    "reason",
    "calculus",
];
const DEFAULT_TIME: Duration = Duration::from_secs(5);
/// How many reducts of a given term are tried too.
const REDUCTS: usize = 50;

/// One lemma of a property. Simulation has one for B and one for the other rules.
struct Lemma {
    property: Property,
    checker: Checker,
    finding: Finding,
    /// Every term of up to so many nodes was tried.
    covered: Option<usize>,
}

impl Args {
    fn properties(&self) -> impl Iterator<Item = Property> {
        Property::ALL
            .iter()
            .copied()
            .filter(|property| self.property.is_empty() || self.property.contains(property))
    }

    fn lemmas(&self, calculus: &Calculus, budget: usize) -> Result<Vec<Lemma>> {
        let (rules, mut lemmas) =
            (self.rules.of(calculus, None)?.with_rules_on_request(), Vec::new());
        for property in self.properties() {
            let Ok(checker) = Checker::new(calculus, property) else { continue };
            let checker = checker.with_budget(self.max_terms.unwrap_or(budget));
            let checker = checker.with_notation(if self.unicode {
                Notation::Unicode
            } else {
                Notation::Ascii
            });
            let is_split =
                property == Property::Simulation && self.rules.rules != Some(Subsystem::Subst);
            let parts = if is_split {
                vec![rules.with_roles(&[Role::Beta]), rules.with_roles(&[Role::Subst])]
            } else {
                vec![rules.clone()]
            };
            let lemma = |steps| Lemma {
                property,
                checker: checker.clone().with_steps(steps),
                finding: Finding::default(),
                covered: None,
            };
            lemmas.extend(parts.into_iter().map(lemma));
        }
        Ok(lemmas)
    }
}

pub fn run(args: &Args, context: &Context) -> Result<Exit> {
    let (mut input, batch) = (args.input.open_if_given()?, args.limits.batch());
    let guard = args.output.guard(input.as_ref().map_or(&[], |input| &input.paths));
    args.output.output.iter().try_for_each(|path| guard.check(path, ""))?;
    let calculus = match &mut input {
        Some(input) => input.first_calculus(),
        None => args.input.calculus.or_lambda()?,
    };
    let calculus = context.edition_of(&calculus).into_owned();
    let mut lemmas = args.lemmas(&calculus, if input.is_some() { 20_000 } else { 1000 })?;
    let exit = match input {
        Some(input) => check_given(args, input, &calculus, &batch, &mut lemmas),
        None => search(args, &calculus, &batch, &mut lemmas)?,
    };
    let rows: Vec<Row> =
        args.properties().map(|property| Row::new(property, &calculus, &lemmas)).collect();
    let command = |property: Property, found: &Counterexample| {
        let (edition, name) =
            (if context.as_printed { " --as-printed" } else { "" }, shell::quote(calculus.name()));
        format!(
            "ateb check -c {name}{edition} --property {} -e {}",
            property.name(),
            shell::quote(found.term())
        )
    };
    let out = if args.output.format == Format::Text {
        as_text(&rows, command).into_bytes()
    } else {
        as_records(args.output.format, &calculus, &rows, command)
    };
    guard.print(args.output.output.as_deref(), out)?;
    let has = |verdict| rows.iter().any(|row| row.finding.verdict() == verdict);
    Ok(exit
        .and(Exit::Negative.when(has(Verdict::Refuted)))
        .and(Exit::Limit.when(has(Verdict::Undecided))))
}

fn search(args: &Args, calculus: &Calculus, batch: &Batch, lemmas: &mut [Lemma]) -> Result<Exit> {
    if lemmas.is_empty() {
        return Ok(Exit::Done);
    }
    let (cases, is_counted) = (
        Cases::new(calculus, &mut batch.store(), args.size)?,
        args.size.is_some() || args.count.is_some(),
    );
    let time =
        args.limits.timeout.unwrap_or(if is_counted { Duration::ZERO } else { DEFAULT_TIME });
    let random_terms =
        args.count.unwrap_or(if time.is_zero() && is_counted { 0 } else { u64::MAX });
    let (campaign, started, count) = (
        Campaign { batch, calculus, cases: &cases, seed: args.seed, random_terms },
        std::time::Instant::now(),
        lemmas.len(),
    );
    for (at, lemma) in lemmas.iter_mut().enumerate() {
        let share = time.saturating_sub(started.elapsed()) / (count - at) as u32;
        let coverage =
            campaign.run(&lemma.checker, lemma.property, (!time.is_zero()).then_some(share));
        (lemma.finding, lemma.covered) = (coverage.finding, Some(coverage.nodes));
    }
    Ok(Exit::Done)
}

fn check_given(
    args: &Args,
    input: Input,
    calculus: &Calculus,
    batch: &Batch,
    lemmas: &mut [Lemma],
) -> Exit {
    let (checkers, mut exit): (Vec<Checker>, _) =
        (lemmas.iter().map(|lemma| lemma.checker.clone()).collect(), input.exit);
    let work = |store: &mut Store, entry: &Entry| -> Result<Vec<Finding>, Failure> {
        let term = entry.read_in(calculus, store)?.term();
        let check = |checker: &Checker| {
            store.begin(store.limits());
            checker.check(store, term, REDUCTS, args.seed)
        };
        Ok(checkers.iter().map(check).collect())
    };
    batch.run(input.corpus, work, |findings| match findings {
        Ok(findings) => lemmas
            .iter_mut()
            .zip(findings)
            .for_each(|(lemma, finding)| lemma.finding.merge(finding)),
        Err(failure) => {
            console::failure(&failure);
            exit = exit.and(Exit::of(&failure));
        }
    });
    exit
}

/// The lemmas of one property together.
struct Row {
    property: Property,
    finding: Finding,
    covered: Option<usize>,
    counterexamples: Vec<Counterexample>,
    /// Why the property says nothing here.
    reason: Option<String>,
}

impl Row {
    fn new(property: Property, calculus: &Calculus, lemmas: &[Lemma]) -> Row {
        let (own, mut finding) =
            (|| lemmas.iter().filter(|lemma| lemma.property == property), Finding::default());
        own().for_each(|lemma| finding.merge(lemma.finding.clone()));
        let unmet = (finding.cases() == 0).then(|| "no term given meets its premise".into());
        Row {
            property,
            covered: own().filter_map(|lemma| lemma.covered).min(),
            counterexamples: own()
                .filter_map(|lemma| lemma.finding.counterexample().cloned())
                .collect(),
            reason: Checker::new(calculus, property)
                .err()
                .map(|refusal| refusal.to_string())
                .or(unmet),
            finding,
        }
    }
}

fn as_text(rows: &[Row], command: impl Fn(Property, &Counterexample) -> String) -> String {
    let mut cells = vec![row!["property", "verdict", "cases", "undecided"]];
    for Row { property, finding, covered, reason, .. } in rows {
        let remark = reason
            .clone()
            .or(covered.map(|nodes| format!("all terms of up to {nodes} nodes among them")));
        cells.push(row![
            property.name(),
            finding.verdict().name(),
            grouped(finding.cases()),
            grouped(finding.undecided()),
            remark.unwrap_or_default()
        ]);
    }
    let mut text = table(&cells, "llrr");
    for row in rows {
        for found in &row.counterexamples {
            text += &format!(
                "\n{} fails on t = {}\n  {}\n  {}\n",
                row.property.name(),
                found.term(),
                found.reason(),
                command(row.property, found)
            );
        }
    }
    text
}

fn as_records(
    format: Format,
    calculus: &Calculus,
    rows: &[Row],
    command: impl Fn(Property, &Counterexample) -> String,
) -> Vec<u8> {
    let layout = Layout { format, columns: COLUMNS };
    let mut out = layout.header().into_bytes();
    for Row { property, finding, covered, counterexamples, reason } in rows {
        let detail = |found: &Counterexample| json!({"term": found.term(), "u": found.related(), "reason": found.reason(), "command": command(*property, found)});
        let mut record = layout.record();
        record
            .field("property", property.name())
            .field("verdict", finding.verdict().name())
            .field("cases", finding.cases())
            .field("counterexample", finding.counterexample().map(Counterexample::term))
            .field("undecided", finding.undecided())
            .field("exhaustive_size", covered.map(|nodes| nodes as u64))
            .field("counterexamples", counterexamples.iter().map(detail).collect::<Value>())
            .field("reason", reason)
            .field("calculus", calculus.name());
        out.extend(record.finish());
    }
    out
}
