//! `ateb expand`.

use crate::Context;
use crate::args::{InputArgs, TermArgs};
use crate::exit::Exit;
use crate::pipeline::{Page, PipelineArgs};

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

const COLUMNS: &[&str] = &["index", "source", "status", "term", "size", "calculus", "error"];

pub fn run(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let (input, rendering) = (args.input.open()?, args.printing.rendering());
    input.require(|calculus, store, term| calculus.expand(store, term))?;
    args.pipeline.run(
        context,
        input,
        Page::new(args.pipeline.output.format, COLUMNS),
        |store, entry, record| {
            let (calculus, parsed) = (context.edition_of(entry.calculus()), entry.read(store)?);
            let expanded = entry.answer(calculus.expand(store, parsed.term()))?;
            let (text, size) = rendering.render(&calculus, store, expanded, parsed.free_names())?;
            record.field("term", &text).field("size", &size).field("calculus", calculus.name());
            record.say_term(text.as_deref(), &size);
            Ok(())
        },
    )
}
