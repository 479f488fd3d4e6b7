//! `ateb trace --interactive`.

use super::listing::Marker;
use super::{Args, place};
use crate::args::{Input, StrategyName};
use crate::console::{self, counted};
use crate::exit::Exit;
use crate::sink::Guard;
use anyhow::{Context, Result, bail, ensure};
use ateb_calculi::Calculus;
use ateb_corpus::{Derivation, Failure, Step};
use ateb_engine::{Redex, RuleSet, Stepper, Stop, Store, Term};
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

struct Session<'a> {
    args: &'a Args,
    calculus: Calculus,
    /// What a strategy may fire, and what is offered.
    rules: (RuleSet, RuleSet),
    store: Store,
    marker: Marker,
    guard: Guard,
    term: Term,
    /// Each step taken, with the term before it.
    history: Vec<(Term, Redex)>,
}

pub fn run(args: &Args) -> Result<Exit> {
    let mut session = Session::new(args)?;
    let mut editor = rustyline::DefaultEditor::new()?;
    writeln!(io::stdout(), "Type the number of a redex, or `help`.")?;
    session.list(LISTED)?;
    loop {
        let line = match editor.readline("ateb> ") {
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(Exit::Done),
            Err(error) => bail!(error),
        };
        editor.add_history_entry(&line)?;
        if ["q", "quit", "exit"].contains(&line.trim()) {
            return Ok(Exit::Done);
        }
        session.store.begin(session.store.limits());
        session.obey(line.trim()).unwrap_or_else(|error| console::error(format_args!("{error:#}")));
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
        let (mut derivation, mut inputs) = (None, Vec::new());
        let (calculus, term) = if let Some(path) = &args.replay {
            let first = Derivation::read(path)?.map_err(Failure::from)?.swap_remove(0);
            derivation
                .insert(first)
                .start(Input::new(&args.input.calculus)?.calculus.as_ref(), &mut store)?
        } else {
            ensure!(
                !args.input.is_empty(),
                "--interactive needs a term: give it with -e, or in a file"
            );
            let mut input = args.input.open()?;
            let entry = input.corpus.next().context("the input holds no term")?;
            inputs = input.paths;
            (entry.calculus().clone(), entry.read(&mut store)?.term())
        };
        let rules =
            (args.rules.of(&calculus, None)?, args.rules.of(&calculus, args.allow.as_deref())?);
        let every = rules.0.with_rules_on_request();
        let (marker, guard) = (Marker::new(args), args.output.guard(&inputs));
        let mut session =
            Session { args, calculus, rules, store, marker, guard, term, history: Vec::new() };
        while let Some(derivation) = &derivation
            && let Some(step) =
                derivation.step(&every, &mut session.store, session.term, session.history.len())?
        {
            session.take(step);
        }
        Ok(session)
    }

    fn take(&mut self, (redex, reduct): (Redex, Term)) {
        self.history.push((std::mem::replace(&mut self.term, reduct), redex));
    }

    fn obey(&mut self, line: &str) -> Result<()> {
        let (command, rest) =
            line.split_once(' ').map_or((line, ""), |(word, rest)| (word, rest.trim()));
        match command {
            "h" | "help" | "?" => return Ok(writeln!(io::stdout(), "  {HELP}")?),
            "l" | "list" => return self.list(number(rest, LISTED)?),
            "show" => {
                let redex = self.redex(rest)?;
                let text = self.show(self.term, Some(&redex));
                return Ok(writeln!(io::stdout(), "{text}")?);
            }
            "history" => {
                let mut steps = self.steps().zip(1..);
                return Ok(steps.try_for_each(|(step, at)| {
                    writeln!(io::stdout(), "{at:>4}  {} at {}", step.rule(), place(step.path()))
                })?);
            }
            "s" | "save" | "save!" => return self.save(rest, command == "save!"),
            "u" | "undo" => {
                ensure!(!self.history.is_empty(), "there is no step to undo");
                let kept = self.history.len().saturating_sub(number(rest, 1)?);
                self.term = self.history.drain(kept..).next().map_or(self.term, |(term, _)| term);
            }
            "r" | "run" => self.run(rest)?,
            "" => self.run("1")?,
            _ => {
                let redex = self.redex(line)?;
                let reduct = self.rules.1.apply(&mut self.store, self.term, &redex);
                self.store.check()?;
                self.take((redex, reduct.context("that is no redex")?));
            }
        }
        self.list(LISTED)
    }

    fn redex(&mut self, word: &str) -> Result<Redex> {
        let wanted = number(word, 1)?;
        let mut redexes = self.rules.1.redexes(&mut self.store, self.term, wanted.min(LONGEST_RUN));
        ensure!(redexes.len() == wanted, "there is no redex {wanted}");
        redexes.pop().context("redexes are numbered from 1")
    }

    fn run(&mut self, words: &str) -> Result<()> {
        let limit = self.args.limits.max_steps.map_or(LONGEST_RUN, |steps| steps as usize);
        let (mut name, mut steps) = (self.args.strategy.strategy, limit);
        for word in words.split_whitespace() {
            match StrategyName::from_str(word, true) {
                Ok(chosen) => name = chosen,
                Err(_) => steps = number(word, 1)?,
            }
        }
        let strategy = name.method(self.args.strategy.seed).strategy(self.history.len() as u64 + 1);
        let mut stepper = Stepper::new(strategy.context("`fast` takes no steps")?);
        let mut held = self.history.iter().map(|(_, redex)| 48 + redex.slots().len()).sum();
        let mut go = || -> Result<(), Stop> {
            for _ in 0..steps {
                let Some(step) = stepper.step(&self.rules.0, &mut self.store, self.term)? else {
                    break;
                };
                held += 48 + step.0.slots().len();
                self.take(step);
                self.store.hold(held);
                self.store.poll()?;
            }
            Ok(())
        };
        go().unwrap_or_else(console::error);
        self.store.begin(self.store.limits());
        Ok(())
    }

    fn steps(&self) -> impl Iterator<Item = Step> {
        self.history.iter().map(|(term, redex)| Step::new(&self.rules.1, &self.store, *term, redex))
    }

    fn save(&mut self, file: &str, force: bool) -> Result<()> {
        ensure!(!file.is_empty(), "name a file: save steps.json");
        let (path, start) =
            (Path::new(file), self.history.first().map_or(self.term, |(term, _)| *term));
        ensure!(
            force || self.guard.force || !path.exists(),
            "{file} exists: `save! {file}` replaces it"
        );
        let mut derivation = Derivation::new(&self.calculus, &mut self.store, start)?;
        self.steps().for_each(|step| derivation.push(step));
        Guard { force: true, ..self.guard.clone() }.write(path, &(derivation.to_json() + "\n"))?;
        Ok(writeln!(io::stdout(), "Saved {} to {file}.", counted(self.history.len(), "step"))?)
    }

    fn show(&mut self, term: Term, redex: Option<&Redex>) -> String {
        let text = self.marker.show((&self.calculus, &[]), &mut self.store, term, redex);
        text.unwrap_or_else(|| "(too large to print)".into())
    }

    fn list(&mut self, limit: usize) -> Result<()> {
        let (mut out, total) = (io::stdout(), self.rules.1.redex_count(&mut self.store, self.term));
        let text = self.show(self.term, None);
        writeln!(out, "step {}: {text}", self.history.len())?;
        let redexes = self.rules.1.redexes(&mut self.store, self.term, limit.min(LONGEST_RUN));
        for (redex, at) in redexes.iter().zip(1..) {
            let step = Step::new(&self.rules.1, &self.store, self.term, redex);
            let text = self.excerpt(redex).unwrap_or_default();
            writeln!(out, "{at:>4}) {} at {}  {text}", step.rule(), place(step.path()))?;
        }
        if total == 0.0 {
            writeln!(out, "      This is a normal form.")?;
        } else if total > redexes.len() as f64 {
            writeln!(out, "      … and more: `list N` shows N.")?;
        }
        Ok(())
    }

    /// The start of the redex as it stands in the term.
    fn excerpt(&mut self, redex: &Redex) -> Option<String> {
        let notation = self.args.printing.rendering().notation();
        (self.store.capped_size(self.term) < 100_000).then_some(())?;
        let [_, text, _] =
            self.calculus.print_around(&mut self.store, self.term, redex, notation).ok()?;
        Some(console::shortened(&text, 60))
    }
}
