//! `ateb export`.

use crate::args::{InputArgs, LimitArgs, RuleArgs, Subsystem};
use crate::exit::Exit;
use crate::sink::Guard;
use crate::{Context, console};
use anyhow::{Result, ensure};
use ateb_calculi::internal::MaudeModule;
use ateb_calculi::{Calculus, Notation};
use ateb_corpus::{Entry, Failure, Rendering};
use ateb_engine::Store;
use std::io::Write;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Tool {
    /// A module, and a command for each term
    Maude,
    /// The format of termination and confluence provers; terms become comments
    Ari,
}

/// λσ, λυ or a rule file, with terms, for other tools
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  ateb export --to maude -c sigma -e '(\1 1) (\1)'
  ateb export --to ari -c upsilon --rules subst")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    limits: LimitArgs,
    /// What to write
    #[arg(long, help_heading = "Output")]
    to: Tool,
    /// For Maude: rules and `search` instead of equations and `reduce`
    #[arg(long, help_heading = "Output")]
    search: bool,
    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Replace files that exist
    #[arg(long, help_heading = "Output")]
    force: bool,
}

pub fn run(args: &Args, _: &Context) -> Result<Exit> {
    ensure!(
        args.rules.prefer.is_none(),
        "--prefer cannot be exported: put the rule first in a rule file"
    );
    let mut input = args.input.open_if_given()?;
    let calculus = match &mut input {
        Some(input) => input.first_calculus(),
        None => args.input.calculus.or_lambda()?,
    };
    let rules = calculus.to_ari(args.rules.rules != Some(Subsystem::Subst))?;
    let is_loaded = Calculus::named(calculus.name()).is_none();
    let system =
        if is_loaded { calculus.clone() } else { Calculus::from_rules(calculus.name(), &rules)? };
    let module =
        (args.to == Tool::Maude).then(|| MaudeModule::new(&system, args.search)).transpose()?;
    let inputs =
        input.as_ref().map_or(args.input.calculus.rule_files(), |input| input.paths.clone());
    let mut out = Guard { inputs, force: args.force }.open(args.output.as_deref())?;
    let line = |store: &mut Store, entry: &Entry| -> Result<String, Failure> {
        let term = entry.read_in(&calculus, store)?.term();
        let term = entry.answer(calculus.encode(store, term, &system).unwrap_or(Ok(term)))?;
        if store.size(term)? > Rendering::new().max_size().into() {
            return Err(entry.error("this term is too large to write out"));
        }
        Ok(match &module {
            Some(module) => module.command(store, term)?,
            None => format!("; {}", system.print(store, term, Notation::Ascii)?),
        })
    };
    write!(out, "{}", module.as_ref().map_or(rules.as_str(), MaudeModule::text))?;
    let mut exit = input.as_ref().map_or(Exit::Done, |input| input.exit);
    let gather = |lines: &mut Vec<_>, _: &Entry, line: Result<String, Failure>| {
        lines.push(line);
        lines.len() << 10
    };
    args.limits.batch().fold(
        input.map(|input| input.corpus).unwrap_or_default(),
        line,
        gather,
        |lines: Vec<_>| {
            lines.into_iter().try_for_each(|line| match line {
                Ok(line) => writeln!(out, "{line}"),
                Err(failure) => {
                    console::failure(&failure);
                    exit = exit.and(Exit::of(&failure));
                    Ok(())
                }
            })
        },
    )?;
    write!(out, "{}", if module.is_some() { "quit\n" } else { "" })?;
    out.flush()?;
    Ok(exit)
}
