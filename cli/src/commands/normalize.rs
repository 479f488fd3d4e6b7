//! `ateb normalize`.

use crate::args::{InputArgs, RuleArgs, StrategyArgs, TermArgs};
use crate::exit::Exit;
use crate::pipeline::{Page, PipelineArgs};
use crate::record::{Fired, Format, Record};
use crate::{Context, console};
use ateb_corpus::{Method, Normalizer, Outcome};

/// The normal form, length and rule counts of each term
#[derive(clap::Args)]
#[command(
    alias = "normalise",
    after_help = r"Examples:
  ateb normalize -e '(\x.x x) (\y.y)'
  ateb normalize -c sigma -s innermost --rules subst --format jsonl -e '(\1 2)[^ o id]'"
)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    strategy: StrategyArgs,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    pipeline: PipelineArgs,
    #[command(flatten)]
    terms: TermArgs,
}

const COLUMNS: &[&str] = &[
    "index",
    "source",
    "status",
    "term",
    "steps",
    "rules",
    "size",
    "calculus",
    "strategy",
    "rule_set",
    "input",
    "input_size",
    "error",
];

pub fn run(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let (input, method, format) =
        (args.input.open()?, args.strategy.method(), args.pipeline.output.format);
    let choice = args.rules.choice(input.calculus.as_ref())?;
    if method == Method::Fast && args.pipeline.limits.max_steps.is_some() {
        console::note("`fast` takes no steps, so only --timeout and --max-memory limit it.");
    }
    let normalizer = Normalizer::new()
        .with_method(method)
        .with_rules(choice.clone())
        .with_rendering(args.terms.rendering())
        .with_inputs(format != Format::Text);
    let strategy = choice.describe(method);
    args.pipeline.run(context, input, Page::new(format, COLUMNS), |store, entry, record| {
        let outcome = normalizer.normalize(store, entry);
        let fired = outcome.tally().map(|tally| Fired(entry.calculus().rules(), tally));
        let steps = outcome.steps();
        if record.is_text() {
            say(&outcome, fired, args.terms.no_term, record);
        } else {
            record
                .field("status", outcome.status())
                .field("term", outcome.term())
                .field("steps", &steps)
                .field("rules", fired)
                .field("size", outcome.size())
                .field("calculus", entry.calculus().name())
                .field("strategy", &strategy)
                .field("rule_set", choice.name())
                .field("input", outcome.input())
                .field("input_size", outcome.input_size());
        }
        record.steps = steps;
        outcome.failure().into_iter().for_each(|failure| record.fail(failure.clone()));
        Ok(())
    })
}

/// Whatever is no term is a comment, so the text is a corpus again.
fn say(outcome: &Outcome, fired: Option<Fired>, no_term: bool, record: &mut Record) {
    let Some(size) = outcome.size() else { return };
    if no_term {
        record.say(&format!("-- size {size}"));
    } else {
        record.say_term(outcome.term(), size);
    }
    if let Some(fired) = fired {
        record.say(if outcome.term().is_some() { "  -- " } else { "; " });
        fired.describe(record);
    }
}
