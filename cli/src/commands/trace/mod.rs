//! `ateb trace`.

mod interactive;
mod listing;

pub use listing::place;

use crate::args::{Input, InputArgs, LimitArgs, OutputArgs, RuleArgs, StrategyArgs, TermArgs};
use crate::exit::Exit;
use crate::latex::RichFormat;
use crate::sink::Guard;
use crate::{Context, console};
use anyhow::{Result, bail};
use ateb_calculi::Calculus;
use ateb_corpus::{Derivation, Entry, Failure, RuleChoice, Step};
use ateb_engine::{Redex, RuleSet, Stepper, Stop, Store, Term};
use listing::Listing;
use std::io::Write;
use std::path::{Path, PathBuf};

/// Each step of a reduction, with its rule and position
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  ateb trace -c upsilon -e '(\\2) 1'
  ateb trace -c sigma -e '(\\2) 1' --save steps.json
  ateb trace --replay steps.json --format latex")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// Check a saved derivation step by step
    #[arg(long, value_name = "FILE", conflicts_with_all = ["files", "terms", "save"], help_heading = "Input")]
    replay: Option<PathBuf>,
    /// Choose each step by hand, from the term or from the end of --replay
    #[arg(short, long, conflicts_with_all = ["output", "format", "save"], help_heading = "Input")]
    interactive: bool,
    #[command(flatten)]
    strategy: StrategyArgs,
    #[command(flatten)]
    rules: RuleArgs,
    /// With --interactive, also offer a rule that no strategy fires: c4
    #[arg(long, value_name = "RULE", requires = "interactive", help_heading = "Calculus")]
    allow: Option<String>,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    output: OutputArgs<RichFormat>,
    /// Save the derivations, for --replay
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    save: Option<PathBuf>,
    #[command(flatten)]
    printing: TermArgs,
}

pub fn run(args: &Args, _: &Context) -> Result<Exit> {
    args.strategy.stepwise()?;
    if args.interactive {
        return interactive::run(args);
    }
    match &args.replay {
        Some(path) => replay(args, path),
        None => trace(args, args.input.open()?),
    }
}

fn trace(args: &Args, input: Input) -> Result<Exit> {
    let (choice, guard) =
        (args.rules.choice(input.calculus.as_ref())?, args.output.guard(&input.paths));
    args.save.iter().try_for_each(|path| guard.check(path, ""))?;
    let mut listing = Listing::new(args, &guard)?;
    let mut saved = args.save.as_deref().map(|path| guard.open(Some(path))).transpose()?;
    let mut exit = input.exit;
    for entry in input.corpus {
        let (ending, derivation) = trace_entry(args, &choice, &entry, &mut listing)?;
        if let Some((file, derivation)) = saved.as_mut().zip(derivation) {
            writeln!(file, "{}", derivation.to_json())?;
            file.flush()?;
        }
        exit = exit.and(ending);
    }
    listing.close().map(|()| exit)
}

fn trace_entry(
    args: &Args,
    choice: &RuleChoice,
    entry: &Entry,
    listing: &mut Listing,
) -> Result<(Exit, Option<Derivation>)> {
    let (calculus, store) = (entry.calculus(), &mut args.limits.batch().store());
    let rules = choice.of(calculus).map_err(|message| entry.error(message));
    let (parsed, rules) = match entry.read(store).and_then(|parsed| Ok((parsed, rules?))) {
        Ok(start) => start,
        Err(failure) => return Ok((listing.refuse(entry.index(), failure)?, None)),
    };
    let mut derivation =
        args.save.as_ref().map(|_| Derivation::new(calculus, store, parsed.term())).transpose()?;
    let Some(mut stepper) = args.strategy.method().strategy(entry.index()).map(Stepper::new) else {
        bail!("`fast` takes no steps");
    };
    let mut held = 0;
    let walk = Walk { index: entry.index(), calculus, rules: &rules, term: parsed.term() };
    let exit = listing.list(store, walk, parsed.free_names(), |store, term, taken| {
        let step = stepper.step(&rules, store, term)?;
        if step.is_some() && store.limits().steps() == Some(taken) {
            return Err(Stop::Steps.into());
        }
        if let Some((derivation, (redex, _))) = derivation.as_mut().zip(step.as_ref()) {
            derivation.push(Step::new(&rules, store, term, redex));
            held += 96 + redex.slots().len() * 12;
            store.hold(held);
        }
        Ok(step)
    })?;
    Ok((exit, derivation))
}

/// Where a listing starts.
pub struct Walk<'a> {
    index: u64,
    calculus: &'a Calculus,
    rules: &'a RuleSet,
    term: Term,
}

/// The next step of a listing, or `None` at its end.
type Next = Result<Option<(Redex, Term)>, Failure>;

fn replay(args: &Args, path: &Path) -> Result<Exit> {
    let input = Input::new(&args.input.calculus)?;
    let guard =
        Guard { inputs: [&input.paths[..], &[path.into()]].concat(), force: args.output.force };
    let derivations = Derivation::read(path)?.map_err(Failure::from)?;
    let (mut listing, mut exit) = (Listing::new(args, &guard)?, Exit::Done);
    for (derivation, index) in derivations.iter().zip(1..) {
        let store = &mut args.limits.batch().store();
        let (calculus, term) = match derivation.start(input.calculus.as_ref(), store) {
            Ok(start) => start,
            Err(failure) => {
                exit = exit.and(listing.refuse(index, failure)?);
                continue;
            }
        };
        let rules = args.rules.of(&calculus, None)?.with_rules_on_request();
        let walk = Walk { index, calculus: &calculus, rules: &rules, term };
        let next =
            |store: &mut Store, term, taken| derivation.step(&rules, store, term, taken as usize);
        let ending = listing.list(store, walk, &[], next)?;
        if ending == Exit::Done {
            let steps = console::counted(derivation.steps().len(), "step");
            console::note(format_args!("The derivation holds: {steps}."));
        }
        exit = exit.and(ending);
    }
    listing.close().map(|()| exit)
}
