//! `ateb explore`.

mod drawing;
mod layout;
mod summary;

use crate::Context;
use crate::args::{InputArgs, RuleArgs, TermArgs};
use crate::exit::Exit;
use crate::pipeline::{Page, PipelineArgs};
use anyhow::ensure;
use ateb_corpus::RuleChoice;
use ateb_engine::{Graph, Store};
use drawing::Drawing;
use std::path::{Path, PathBuf};
use summary::Explorer;

/// The whole reduction graph of each term, up to α
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  ateb explore -c upsilon -e '\(\(\1) ((\1) 1)) ((\1) 1)'
  ateb explore -c x -e '(\x.x) ((\y.y) z)' --graph graph.svg")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    rules: RuleArgs,
    /// Also fire a rule that no strategy does: c4
    #[arg(long, value_name = "RULE", help_heading = "Calculus")]
    allow: Option<String>,
    /// Find only the longest reduction, which needs far fewer terms
    #[arg(long, conflicts_with = "graph", help_heading = "Search")]
    longest: bool,
    #[command(flatten)]
    pipeline: PipelineArgs,
    /// Give up after N terms
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..), help_heading = "Limits")]
    max_terms: Option<u64>,
    /// Draw the graph in FILE.svg or FILE.dot; that of the second term in FILE-2.svg, and so on
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    graph: Option<PathBuf>,
    #[command(flatten)]
    printing: TermArgs,
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension()
        .is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

fn numbered(path: &Path, index: u64) -> PathBuf {
    let [stem, extension] =
        [path.file_stem(), path.extension()].map(|part| part.unwrap_or_default().to_string_lossy());
    if index == 1 {
        path.into()
    } else {
        path.with_file_name(format!("{stem}-{index}.{extension}"))
    }
}

pub fn run(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let input = args.input.open()?;
    input
        .calculus
        .iter()
        .try_for_each(|calculus| args.rules.of(calculus, args.allow.as_deref()).map(drop))?;
    let choice =
        args.allow.as_deref().into_iter().fold(args.rules.choice(None)?, RuleChoice::allowing);
    let mut guard = args.pipeline.output.guard(&input.paths);
    guard.force |= args.pipeline.resume;
    if let Some(path) = &args.graph {
        ensure!(
            has_extension(path, &["svg", "dot", "gv"]),
            "the file of --graph must end in .svg or .dot"
        );
        guard.check(path, "")?;
    }
    let (rendering, max_terms) = (args.printing.rendering(), args.max_terms.unwrap_or(u64::MAX));
    args.pipeline.run(
        context,
        input,
        Page::new(args.pipeline.output.format, summary::COLUMNS),
        |store, entry, record| {
            let (calculus, parsed) = (entry.calculus(), entry.read(store)?);
            let rules = choice.of(calculus).map_err(|message| entry.error(message))?;
            let explorer = Explorer { calculus, rules: &rules, parsed: &parsed, rendering };
            let key = |store: &mut Store, term| calculus.canonical(store, term);
            if args.longest {
                return explorer.longest(store, &key, max_terms, record);
            }
            let graph = Graph::explore(&rules, store, parsed.term(), &key, max_terms as usize);
            let paths = graph.paths();
            store.begin(
                store.limits().with_memory(store.limits().memory().saturating_add(64 << 20)),
            );
            if let Some(path) = &args.graph {
                let drawing =
                    Drawing::new(&explorer, store, &graph, &paths, has_extension(path, &["svg"]));
                guard
                    .write(&numbered(path, entry.index()), &drawing.to_text())
                    .map_err(|error| entry.error(format!("{error:#}")))?;
            }
            explorer.whole(store, &graph, &paths, record)
        },
    )
}
