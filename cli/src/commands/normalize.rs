//! `ateb normalize`.

use crate::args::{InputArgs, RuleArgs, StrategyArgs, TermArgs};
use crate::exit::Exit;
use crate::format::{Format, Text};
use crate::pipeline::{self, Page, PipelineArgs};
use crate::{Context, console};
use ateb_corpus::{Method, Normalizer, Outcome};
use ateb_engine::{Count, RuleSet, Tally};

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

impl pipeline::Outcome for Outcome {
    fn counted_steps(&self) -> Option<Count> {
        self.steps()
    }
}

pub fn run(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let input = args.input.open()?;
    let method = args.strategy.method();
    let format = args.pipeline.output.format;
    if method == Method::Fast && args.pipeline.limits.max_steps.is_some() {
        console::note("`fast` takes no steps, so only --timeout and --max-memory limit it.");
    }
    let job = Normalizer::new()
        .with_method(method)
        .with_rules(args.rules.choice())
        .with_rendering(args.terms.rendering())
        .with_inputs(format != Format::Text);
    args.pipeline
        .run(context, input, Page::new(format), &job, |outcome, text| {
            say(outcome, args.terms.no_term, text)
        })
}

/// Whatever is no term is a comment, so the text is a corpus again.
fn say(outcome: &Outcome, no_term: bool, text: &mut Text) {
    let Some(size) = outcome.size() else { return };
    if no_term {
        text.say("-- size ");
        text.say_number(size);
    } else {
        text.say_term(outcome.term(), Some(size));
    }
    if let Some(tally) = outcome.tally() {
        text.say(if outcome.term().is_some() {
            "  -- "
        } else {
            "; "
        });
        say_steps(outcome.calculus().rules(), tally, text);
    }
}

/// `3 steps: B 1, App 2`.
fn say_steps(rules: &RuleSet, tally: &Tally, text: &mut Text) {
    let steps = tally.steps();
    text.say_number(&steps);
    text.say(if steps == 1.into() { " step" } else { " steps" });
    let mut separator = ": ";
    for (rule, count) in rules.rules().iter().zip(tally.by_rule()) {
        if *count == Count::ZERO {
            continue;
        }
        text.say(separator);
        separator = ", ";
        // The rules of a file go by numbers.
        if rule.name().starts_with(|c: char| c.is_ascii_digit()) {
            text.say("#");
        }
        text.say(rule.name());
        text.say(" ");
        text.say_number(count);
    }
}
