//! `ateb related`.

use crate::Context;
use crate::args::{CalculusArgs, InputArgs, ReadingArgs, notation};
use crate::exit::Exit;
use crate::format::Text;
use crate::pipeline::{Outcome, Page, PipelineArgs};
use ateb_corpus::internal::words::place;
use ateb_corpus::jobs::{Difference, Relate, RelateRecord};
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
    reading: ReadingArgs,
    #[command(flatten)]
    calculus: CalculusArgs,
    #[command(flatten)]
    pipeline: PipelineArgs,
    /// Print the paper's symbols
    #[arg(long, help_heading = "Output")]
    unicode: bool,
}

impl Outcome for RelateRecord {
    fn is_negative(&self) -> bool {
        self.related() == Some(false)
    }
}

pub fn run(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let pair = args
        .u
        .iter()
        .zip(&args.t)
        .map(|(u, t)| format!("{}\t{t}", u.replace('\t', " ")));
    let input = InputArgs {
        files: args.pairs.clone(),
        terms: pair.collect(),
        reading: args.reading.clone(),
        calculus: args.calculus.clone(),
    };
    let job = Relate::new().with_notation(notation(args.unicode));
    args.pipeline.run(
        context,
        input.open()?,
        Page::new(args.pipeline.output.format),
        &job,
        say,
    )
}

fn say(record: &RelateRecord, text: &mut Text) {
    if let Some(differences) = record.differences() {
        let differences: Vec<String> = differences.iter().map(describe).collect();
        text.say(&format!("not related: {}", differences.join("; ")));
    } else if record.related().is_some() {
        text.say("related");
    }
}

fn describe(difference: &Difference) -> String {
    let u = difference.u();
    let t = difference.t();
    let at = place(difference.path());
    match difference.half() {
        "skeleton" => {
            format!("the skeleton of u is not below that of t: at {at} of t, {u} is not below {t}")
        }
        image => {
            format!("the {image}s are not equal: at {at}, that of u has {u} and that of t has {t}")
        }
    }
}
