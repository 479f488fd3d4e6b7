//! `ateb related`.

use crate::Context;
use crate::args::{CalculusArgs, InputArgs};
use crate::commands::trace::place;
use crate::exit::Exit;
use crate::pipeline::{Page, PipelineArgs};
use ateb_calculi::Notation;
use ateb_calculi::internal::Difference;
use serde_json::{Value, json};
use std::path::PathBuf;

/// Decide u ⋖ t in λυ, λσ or λσn
#[derive(clap::Args)]
#[command(after_help = r"Example:
  ateb related -c upsilon '\2' '(\1[^])[lift(lift(^))]'")]
pub struct Args {
    /// The term u
    #[arg(requires = "t", conflicts_with = "pairs")]
    u: Option<String>,
    /// The term t
    t: Option<String>,
    /// A file with u, a tab and t on each line; - or nothing for standard input
    #[arg(long, value_name = "FILE")]
    pairs: Vec<PathBuf>,
    #[command(flatten)]
    calculus: CalculusArgs,
    #[command(flatten)]
    pipeline: PipelineArgs,
    /// Print the paper's symbols
    #[arg(long, help_heading = "Output")]
    unicode: bool,
}

const COLUMNS: &[&str] =
    &["index", "source", "status", "related", "skeleton", "equal", "differences", "error"];

pub fn run(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let pair = args.u.iter().zip(&args.t).map(|(u, t)| format!("{}\t{t}", u.replace('\t', " ")));
    let input = InputArgs {
        files: args.pairs.clone(),
        terms: pair.collect(),
        from: None,
        calculus: args.calculus.clone(),
    }
    .open()?;
    input.require(|calculus, store, term| calculus.relate(store, term, term))?;
    let notation = if args.unicode { Notation::Unicode } else { Notation::Ascii };
    args.pipeline.run(
        context,
        input,
        Page::new(args.pipeline.output.format, COLUMNS),
        |store, entry, record| {
            let (calculus, [u, t]) =
                (context.edition_of(entry.calculus()), entry.read_pair(store)?);
            let relation = entry.answer(calculus.relate(store, u, t))?;
            record
                .field("related", relation.holds())
                .field("skeleton", relation.skeleton())
                .field("equal", relation.equal());
            record.negative = !relation.holds();
            if relation.holds() {
                record.say("related");
                return Ok(());
            }
            let differences = entry.answer(calculus.differences(store, u, t, notation))?;
            record.field("differences", differences.iter().map(as_json).collect::<Value>());
            record.say(&format!(
                "not related: {}",
                differences.iter().map(describe).collect::<Vec<_>>().join("; ")
            ));
            Ok(())
        },
    )
}

fn as_json(difference: &Difference) -> Value {
    let [u, t] = difference.parts();
    json!({"half": difference.half(), "path": difference.position(), "u": u, "t": t})
}

fn describe(difference: &Difference) -> String {
    let ([u, t], at) = (difference.parts(), place(difference.position()));
    match difference.half() {
        "skeleton" => {
            format!("the skeleton of u is not below that of t: at {at} of t, {u} is not below {t}")
        }
        image => {
            format!("the {image}s are not equal: at {at}, that of u has {u} and that of t has {t}")
        }
    }
}
