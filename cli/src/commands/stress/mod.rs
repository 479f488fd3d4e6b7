//! `ateb stress`.

mod finds;
mod survey;

use crate::Context;
use crate::args::{InputArgs, ReportArgs, RuleArgs, Subsystem};
use crate::exit::Exit;
use crate::pipeline::{Page, PipelineArgs};
use crate::sink::cannot_write;
use anyhow::{Context as _, Result, ensure};
use ateb_calculi::Calculus;
use ateb_calculi::internal::{Effort, Stress};
use ateb_engine::RuleSet;
use finds::Shown;
use std::path::{Path, PathBuf};

/// Search for long or endless reductions
///
/// With no terms it hunts for the worst term of each size, and --timeout is for the whole hunt.
/// With --rules all it tests the preservation of strong normalisation.
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  ateb stress -c upsilon --size 8
  ateb stress -c upsilon --rules all -e '\(\(\1) ((\1) 1)) ((\1) 1)' --save finds")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// With no terms, the most nodes [default: ten more than can be searched exhaustively]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=200), help_heading = "Search")]
    size: Option<u32>,
    /// With no terms, the most free names, and the largest label, set and index [default: 3]
    #[arg(long, value_name = "N", help_heading = "Search")]
    bound: Option<u32>,
    /// Fixes every random choice
    #[arg(long, value_name = "N", default_value = "0", help_heading = "Search")]
    seed: u64,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    pipeline: PipelineArgs,
    /// Save each derivation in this folder, for trace --replay
    #[arg(long, value_name = "FOLDER", help_heading = "Output")]
    save: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
    /// Leave the derivations out of the records
    #[arg(long, help_heading = "Output")]
    no_term: bool,
}

/// The longest walk, unless --max-steps says otherwise.
const DEFAULT_STEPS: u64 = 100_000;

impl Args {
    /// The subsystem by default, where there is one.
    fn rules_of(&self, calculus: &Calculus) -> Result<RuleSet> {
        let has_subsystem = calculus.name() != Calculus::lambda().name();
        let default = if has_subsystem { Subsystem::Subst } else { Subsystem::All };
        RuleArgs { rules: self.rules.rules.or(Some(default)), prefer: self.rules.prefer.clone() }
            .of(calculus, None)
    }

    fn save(&self, name: &str, shown: &Shown, inputs: &[PathBuf]) -> Result<()> {
        let Some((folder, derivation)) = self.save.as_ref().zip(shown.derivation.as_ref()) else {
            return Ok(());
        };
        let mut guard = self.pipeline.output.guard(inputs);
        guard.force |= self.pipeline.resume;
        guard.write(&folder.join(format!("{name}.json")), &(derivation.to_json() + "\n"))
    }

    fn prepare_folder(&self, folder: &Path) -> Result<()> {
        std::fs::create_dir_all(folder).with_context(|| cannot_write(folder))?;
        let is_find = |file: std::fs::DirEntry| {
            ["size-", "term-"]
                .iter()
                .any(|stem| file.file_name().to_string_lossy().starts_with(stem))
        };
        let may_add =
            self.pipeline.output.force || self.pipeline.resume || self.pipeline.shard.is_some();
        ensure!(
            may_add || !folder.read_dir()?.flatten().any(is_find),
            "{} holds earlier finds: use --force to replace them",
            folder.display()
        );
        Ok(())
    }
}

pub fn run(args: &Args, context: &Context) -> Result<Exit> {
    args.save.iter().try_for_each(|folder| args.prepare_folder(folder))?;
    let Some(input) = args.input.open_if_given()? else { return survey::run(args) };
    ensure!(
        args.report.is_empty() && args.size.is_none(),
        "--size, --report and --plots are for a hunt with no terms"
    );
    input.calculus.iter().try_for_each(|calculus| args.rules_of(calculus).map(drop))?;
    let (paths, limits) = (input.paths.clone(), &args.pipeline.limits);
    // One step more shows that the limit is exceeded.
    let steps = limits.max_steps.map_or(DEFAULT_STEPS, |steps| steps.saturating_add(1));
    let walks = if limits.batch().limits().time().is_some() { u64::MAX } else { 10_000 };
    args.pipeline.run(
        context,
        input,
        Page::new(args.pipeline.output.format, finds::COLUMNS),
        |store, entry, record| {
            let (calculus, term) = (entry.calculus(), entry.read(store)?.term());
            let rules = args.rules_of(calculus).map_err(|error| entry.error(error.to_string()))?;
            let effort =
                Effort { seed: args.seed ^ entry.index() << 32, terms: u64::MAX, walks, steps };
            let shown = Shown::new(
                calculus,
                Stress { calculus, rules: &rules }.hunt(store, term, effort)?,
                store,
            )?;
            args.save(&format!("term-{}", entry.index()), &shown, &paths)
                .map_err(|error| entry.error(format!("{error:#}")))?;
            shown.write(record, None, !args.no_term);
            Ok(())
        },
    )
}
