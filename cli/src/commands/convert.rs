//! `ateb convert`.

use crate::Context;
use crate::args::{InputArgs, TermArgs};
use crate::exit::Exit;
use crate::pipeline::{Outcome, Page, PipelineArgs};
use ateb_corpus::jobs::{Convert, ConvertRecord};

/// Translate pure terms between calculi and notations
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  ateb convert --to sigma -e '\f.\x.f (f x)'
  ateb convert --from blc --to named -e 0000110")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// A calculus; named, indices or blc for pure λ in that notation; or a rule file with the symbols
    /// that `export` gives λσ or λυ
    #[arg(long, value_name = "CALC", help_heading = "Calculus")]
    to: String,
    #[command(flatten)]
    pipeline: PipelineArgs,
    #[command(flatten)]
    terms: TermArgs,
}

impl Outcome for ConvertRecord {}

pub fn run(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let job = Convert::to(&args.to)?.with_rendering(args.terms.rendering());
    let page = Page::new(args.pipeline.output.format);
    args.pipeline
        .run(context, args.input.open()?, page, &job, |record, text| {
            text.say_term(record.term(), record.size())
        })
}
