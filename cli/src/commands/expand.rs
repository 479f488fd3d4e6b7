//! `ateb expand`.

use crate::Context;
use crate::args::{InputArgs, TermArgs};
use crate::exit::Exit;
use crate::pipeline::{Outcome, Page, PipelineArgs};
use ateb_corpus::jobs::{Expand, ExpandRecord};

/// Ateb: each term with its substitutions expanded into redexes
#[derive(clap::Args)]
#[command(after_help = r"Example:
  ateb expand -c upsilon -e '(1 2)[lift(1/)]'")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    pipeline: PipelineArgs,
    #[command(flatten)]
    printing: TermArgs,
}

impl Outcome for ExpandRecord {}

pub fn run(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let job = Expand::new().with_rendering(args.printing.rendering());
    let page = Page::new(args.pipeline.output.format);
    args.pipeline
        .run(context, args.input.open()?, page, &job, |record, text| {
            text.say_term(record.term(), record.size())
        })
}
