//! `ateb measure`.

mod data;
mod plots;
mod tables;

use crate::Context;
use crate::args::{InputArgs, LimitArgs, OutputArgs, ReportArgs, RuleArgs, StrategyName};
use crate::console::{self, Progress};
use crate::exit::Exit;
use crate::pipeline::{interruptible, shard};
use crate::report::Report;
use anyhow::{Result, ensure};
use ateb_calculi::Calculus;
use ateb_corpus::internal::{Group, Journal, Position, Sample, Statistics};
use ateb_corpus::{Entry, Failure};
use ateb_engine::Store;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Jsonl,
    Csv,
}

/// Length statistics of a corpus, or of saved results from any number of shards
///
/// Repeat -c or -s, or give lists with commas, to set calculi or strategies side by side.
#[derive(clap::Args)]
#[command(after_help = r"Example:
  ateb generate --size 30 --closed --typed --count 200 -o terms.txt
  ateb measure terms.txt -c upsilon,sigma -s outermost,innermost --report lengths.html")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// Take every Nth term, from the Ith on
    #[arg(long, value_name = "I/N", value_parser = shard, help_heading = "Input")]
    shard: Option<(u64, u64)>,
    /// Keep the figures of each file apart
    #[arg(long, help_heading = "Input")]
    by_file: bool,
    /// Which redex to contract
    #[arg(
        short,
        long,
        default_value = "outermost",
        value_delimiter = ',',
        help_heading = "Calculus"
    )]
    strategy: Vec<StrategyName>,
    /// Fixes every random choice
    #[arg(long, value_name = "N", default_value = "0", help_heading = "Calculus")]
    seed: u64,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    output: OutputArgs<Format>,
    #[command(flatten)]
    report: ReportArgs,
}

/// What the workers pass on.
#[derive(Default)]
struct Piece {
    samples: Vec<Result<Sample, Failure>>,
    position: Position,
    progress: Option<f32>,
    has_text_results: bool,
}

pub fn run(args: &Args, context: &Context) -> Result<Exit> {
    ensure!(
        !args.strategy.contains(&StrategyName::Fast),
        "`fast` takes no steps: choose another strategy"
    );
    let (calculi, mut input) = (args.input.calculus.all()?, args.input.open_for_several()?);
    calculi.iter().try_for_each(|calculus| args.rules.choice(Some(calculus)).map(drop))?;
    let (guard, choice) = (args.output.guard(&input.paths), args.rules.choice(None)?);
    args.output.output.iter().try_for_each(|path| guard.check(path, ""))?;
    args.report.check(&guard, plots::NAMES)?;
    if let Some((number, count)) = args.shard {
        input.corpus = input.corpus.with_shard(number, count);
    }
    let mut methods: Vec<_> = Vec::new();
    args.strategy
        .iter()
        .map(|name| name.method(args.seed))
        .for_each(|method| methods.extend((!methods.contains(&method)).then_some(method)));
    let work = |store: &mut Store, entry: &Entry| {
        if let Some(saved) = Sample::of_saved(entry).or(entry.damage().map(Err)) {
            return vec![saved];
        }
        let calculi: &[Calculus] =
            if calculi.is_empty() { std::slice::from_ref(entry.calculus()) } else { &calculi };
        let settings = calculi
            .iter()
            .flat_map(|calculus| methods.iter().map(move |&method| (calculus, method)));
        let sample = |(calculus, method)| {
            store.reset_if_large();
            store.begin(store.limits());
            Ok(Sample::of_run(store, entry, calculus, method, &choice))
        };
        settings.map(sample).collect()
    };
    let gather = |piece: &mut Piece, entry: &Entry, mut samples: Vec<Result<Sample, Failure>>| {
        for sample in samples.iter_mut().flatten().filter(|_| args.by_file) {
            sample.setting.file = Some(entry.file().into());
        }
        piece.samples.extend(samples);
        piece.position.pass(entry);
        piece.progress = entry.progress();
        piece.has_text_results |=
            entry.text().split_once("  -- ").is_some_and(|(_, comment)| comment.contains(" step"));
        piece.samples.len() * 512
    };
    let (batch, mut progress) = (interruptible(args.limits.batch())?, Progress::new(context.quiet));
    let (mut statistics, mut position, mut has_text_results) =
        (Statistics::default(), Position::default(), false);
    batch.fold(input.corpus, work, gather, |piece: Piece| {
        position.follow(piece.position);
        has_text_results |= piece.has_text_results;
        let steps = piece.samples.iter().flatten().filter_map(|sample| sample.steps.as_ref()).sum();
        progress.advance(piece.position.records, Some(&steps), piece.progress);
        for sample in piece.samples {
            match sample.as_ref().map_or_else(Some, |sample| sample.failure.as_ref()) {
                Some(failure) if failure.is_limit() => position.limits += 1,
                Some(failure) => {
                    position.errors += 1;
                    progress.show(failure);
                }
                None => {}
            }
            sample.into_iter().for_each(|sample| statistics.add(sample));
        }
        anyhow::Ok(())
    })?;
    progress.finish(position);
    let groups = statistics.into_groups();
    let mut complaints: Vec<String> = groups.iter().flat_map(Group::complaints).collect();
    let is_unfinished =
        |path: &&std::path::PathBuf| Journal::inspect(path).is_ok_and(|(_, end)| end.is_none());
    complaints.extend(
        input
            .paths
            .iter()
            .filter(is_unfinished)
            .map(|path| format!("{} is unfinished or was changed", path.display())),
    );
    complaints.extend(
        batch
            .is_interrupted()
            .then(|| "the run was interrupted, so these figures cover only its start".into()),
    );
    complaints.iter().for_each(console::error);
    if has_text_results {
        console::note(
            "These look like results in text, which read as their normal forms. Save with --format jsonl to measure them.",
        );
    }
    let out = match args.output.format {
        Format::Text => tables::as_text(&groups),
        Format::Json => format!(
            "{:#}\n",
            serde_json::json!({"groups": groups.iter().map(data::as_json).collect::<Vec<_>>()})
        ),
        Format::Jsonl => groups.iter().map(|group| format!("{}\n", data::as_json(group))).collect(),
        Format::Csv => data::as_csv(&groups),
    };
    args.report.write(&guard, || Report {
        title: "Reduction lengths".into(),
        warnings: complaints.clone(),
        tables: tables::all(&groups),
        plots: plots::all(&groups),
    })?;
    guard.print(args.output.output.as_deref(), out)?;
    let exit =
        Exit::after(position).and(input.exit).and(Exit::Negative.when(!complaints.is_empty()));
    Ok(exit.and(Exit::Interrupted.when(batch.is_interrupted())))
}
