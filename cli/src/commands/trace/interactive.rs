//! `ateb trace --interactive`.

use super::Args;
use super::listing::Marker;
use crate::args::{Input, StrategyName};
use crate::console;
use crate::exit::Exit;
use crate::sink::Guard;
use anyhow::{Context, Result, bail, ensure};
use ateb_corpus::internal::Stepwise;
use ateb_corpus::internal::words::{counted, place, shortened};
use ateb_corpus::{Derivation, Failure};
use ateb_engine::{Redex, RuleSet};
use clap::ValueEnum;
use rustyline::error::ReadlineError;
use std::io::{self, Write};
use std::path::Path;

const HELP: &str = "\
  N                  fire redex N; an empty line fires the strategy's
  show N             mark redex N in the term
  list [N]           list the first N redexes
  undo [N]           take back N steps
  run [STRATEGY] [N] go on by outermost, innermost or random, for at most N steps
  history            list the steps so far
  save FILE          save the derivation for --replay; save! replaces a file
  quit";
const LISTED: usize = 20;
/// Every step is kept for `undo`, so a run has an end even with no limit given.
const LONGEST_RUN: usize = 100_000;

/// A list shows the start of each redex, unless the term has more nodes than this.
const MAX_EXCERPTED_NODES: u64 = 100_000;
const EXCERPT: usize = 60;

struct Session<'a> {
    args: &'a Args,
    reduction: Stepwise,
    /// What a strategy may fire.
    rules: RuleSet,
    /// What the user may fire.
    offered: RuleSet,
    marker: Marker,
    guard: Guard,
}

pub fn run(args: &Args) -> Result<Exit> {
    let mut session = Session::new(args)?;
    args.save
        .iter()
        .try_for_each(|path| session.guard.check(path, ""))?;
    converse(&mut session)?;
    if let Some(path) = &args.save {
        session.save(&path.to_string_lossy(), true)?;
    }
    Ok(Exit::Done)
}

fn converse(session: &mut Session) -> Result<()> {
    let mut editor = rustyline::DefaultEditor::new()?;
    writeln!(io::stdout(), "Type the number of a redex, or `help`.")?;
    session.list(LISTED)?;
    loop {
        let line = match editor.readline("ateb> ") {
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => bail!(error),
        };
        editor.add_history_entry(&line)?;
        if ["q", "quit", "exit"].contains(&line.trim()) {
            return Ok(());
        }
        session
            .obey(line.trim())
            .unwrap_or_else(|error| console::error(format_args!("{error:#}")));
    }
}

fn number(word: &str, default: usize) -> Result<usize> {
    if word.is_empty() {
        Ok(default)
    } else {
        word.parse().ok().context("expected a number; see `help`")
    }
}

impl<'a> Session<'a> {
    fn new(args: &'a Args) -> Result<Self> {
        let mut store = args.limits.batch().store();
        let mut inputs = Vec::new();
        let reduction = if let Some(path) = &args.replay {
            let derivations = Derivation::read(path)?.map_err(Failure::from)?;
            let given = Input::new(&args.input.calculus)?.calculus;
            Stepwise::after(&derivations[0], given.as_ref(), store)?
        } else {
            ensure!(
                !args.input.is_empty(),
                "--interactive needs a term: give it with -e, or in a file"
            );
            let mut input = args.input.open()?;
            let entry = input.corpus.next().context("the input holds no term")?;
            inputs = input.paths;
            let term = entry.read(&mut store)?.term();
            Stepwise::new(entry.calculus().clone(), store, term)
        };
        Ok(Session {
            args,
            rules: args.rules.of(reduction.calculus(), None)?,
            offered: args.rules.of(reduction.calculus(), args.allow.as_deref())?,
            reduction,
            marker: Marker::new(args),
            guard: args.output.guard(&inputs),
        })
    }

    fn obey(&mut self, line: &str) -> Result<()> {
        let (command, rest) = line
            .split_once(' ')
            .map_or((line, ""), |(word, rest)| (word, rest.trim()));
        match command {
            "h" | "help" | "?" => return Ok(writeln!(io::stdout(), "  {HELP}")?),
            "l" | "list" => return self.list(number(rest, LISTED)?),
            "show" => {
                let redex = self.redex(rest)?;
                return Ok(writeln!(io::stdout(), "{}", self.show(Some(&redex)))?);
            }
            "history" => return self.history(),
            "s" | "save" | "save!" => return self.save(rest, command == "save!"),
            "u" | "undo" => {
                ensure!(self.reduction.length() > 0, "there is no step to undo");
                self.reduction.undo(number(rest, 1)?);
            }
            "r" | "run" => self.run(rest)?,
            "" => self.run("1")?,
            _ => {
                let redex = self.redex(line)?;
                self.reduction.fire(&self.offered, redex)?;
            }
        }
        self.list(LISTED)
    }

    fn redex(&mut self, word: &str) -> Result<Redex> {
        let wanted = number(word, 1)?;
        let mut redexes = self
            .reduction
            .redexes(&self.offered, wanted.min(LONGEST_RUN))?;
        ensure!(redexes.len() == wanted, "there is no redex {wanted}");
        let (redex, _) = redexes.pop().context("redexes are numbered from 1")?;
        Ok(redex)
    }

    fn run(&mut self, words: &str) -> Result<()> {
        let mut name = self.args.strategy.strategy;
        let mut steps = self
            .args
            .limits
            .max_steps
            .map_or(LONGEST_RUN, |steps| steps as usize);
        for word in words.split_whitespace() {
            match StrategyName::from_str(word, true) {
                Ok(chosen) => name = chosen,
                Err(_) => steps = number(word, 1)?,
            }
        }
        let method = name.method(self.args.strategy.seed);
        self.reduction
            .run(&self.rules, method, steps)
            .unwrap_or_else(console::error);
        Ok(())
    }

    fn history(&mut self) -> Result<()> {
        for (step, at) in self.reduction.derivation()?.steps().iter().zip(1..) {
            writeln!(
                io::stdout(),
                "{at:>4}  {} at {}",
                step.label(),
                place(step.path())
            )?;
        }
        Ok(())
    }

    fn save(&mut self, file: &str, force: bool) -> Result<()> {
        ensure!(!file.is_empty(), "name a file: save steps.json");
        let path = Path::new(file);
        ensure!(
            force || self.guard.force || !path.exists(),
            "{file} exists: `save! {file}` replaces it"
        );
        let json = self.reduction.derivation()?.to_json() + "\n";
        Guard {
            force: true,
            ..self.guard.clone()
        }
        .write(path, &json)?;
        let steps = counted(self.reduction.length(), "step");
        Ok(writeln!(io::stdout(), "Saved {steps} to {file}.")?)
    }

    fn show(&mut self, redex: Option<&Redex>) -> String {
        match self.reduction.text(self.marker.rendering, redex) {
            Some((text, mark)) => self.marker.mark(&text, mark),
            None => "(too large to print)".into(),
        }
    }

    fn list(&mut self, limit: usize) -> Result<()> {
        let mut out = io::stdout();
        let text = self.show(None);
        writeln!(out, "step {}: {text}", self.reduction.length())?;
        let limit = limit.min(LONGEST_RUN);
        let redexes = self.reduction.redexes(&self.offered, limit + 1)?;
        for ((redex, step), at) in redexes.iter().zip(1..=limit) {
            let text = self.excerpt(redex).unwrap_or_default();
            writeln!(
                out,
                "{at:>4}) {} at {}  {text}",
                step.label(),
                place(step.path())
            )?;
        }
        if redexes.is_empty() {
            writeln!(out, "      This is a normal form.")?;
        } else if redexes.len() > limit {
            writeln!(out, "      … and more: `list N` shows N.")?;
        }
        Ok(())
    }

    /// The start of the redex as it stands in the term.
    fn excerpt(&mut self, redex: &Redex) -> Option<String> {
        let rendering = self
            .marker
            .rendering
            .with_sharing(false)
            .with_max_size(MAX_EXCERPTED_NODES);
        let (text, mark) = self.reduction.text(rendering, Some(redex))?;
        Some(shortened(&text[mark?], EXCERPT))
    }
}
