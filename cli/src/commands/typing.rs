//! `ateb type`.

use crate::Context;
use crate::args::{InputArgs, TermArgs};
use crate::exit::Exit;
use crate::format::RichFormat;
use crate::pipeline::{Outcome, Page, PipelineArgs};
use ateb_calculi::Notation;
use ateb_corpus::figures::latex;
use ateb_corpus::internal::words::place;
use ateb_corpus::jobs::{Infer, TypeRecord, TypingStep};

/// The principal simple typing of each term
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  ateb type -e '\f.\x.f (f x)'
  ateb type -c upsilon --derivation -e '1[lift(^)]'")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    pipeline: PipelineArgs<RichFormat>,
    /// Show the derivation, as --format latex always does
    #[arg(long, help_heading = "Output")]
    derivation: bool,
    #[command(flatten)]
    printing: TermArgs,
}

impl Outcome for TypeRecord {
    fn is_negative(&self) -> bool {
        self.typable() == Some(false)
    }
}

pub fn run(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let format = args.pipeline.output.format;
    let is_latex = format == RichFormat::Latex;
    let mut rendering = args
        .printing
        .rendering()
        .with_max_size(args.printing.max_print);
    let mut page = Page::new(format.plain());
    if is_latex {
        // A tree sets several types side by side.
        rendering = rendering
            .with_notation(Notation::Unicode)
            .with_max_size(latex::MAX_NODES / 10);
        page = Page::latex();
    }
    let job = Infer::new()
        .with_rendering(rendering)
        .with_derivation(args.derivation || is_latex);
    args.pipeline
        .run(context, args.input.open()?, page, &job, |record, text| {
            text.say(&describe(record, is_latex))
        })
}

fn describe(record: &TypeRecord, is_latex: bool) -> String {
    if let (Some(subterm), Some(path), Some(reason)) =
        (record.subterm(), record.path(), record.reason())
    {
        let text = format!("untypable: in {subterm} (at {}) {reason}", place(path));
        return if is_latex { latex::remark(&text) } else { text };
    }
    match record.derivation() {
        Some(lines) if is_latex => latex::typing_tree(lines),
        Some(lines) => lines.iter().map(indented).collect::<Vec<_>>().join("\n"),
        None => record.judgement().unwrap_or_default().into(),
    }
}

fn indented(line: &TypingStep) -> String {
    format!(
        "{}{}   ({})",
        "  ".repeat(line.depth() as usize),
        line.judgement(),
        line.rule()
    )
}
