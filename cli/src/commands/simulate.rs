//! `ateb simulate`.

use crate::Context;
use crate::args::{InputArgs, RuleArgs, StrategyArgs, TermArgs};
use crate::commands::trace::place;
use crate::console::{counted, grouped};
use crate::exit::Exit;
use crate::pipeline::{Page, PipelineArgs};
use crate::record::Record;
use ateb_calculi::{Calculus, Dialect, Simulation, Square, Verdict};
use ateb_corpus::{Entry, Failure, Rendering, Step};
use ateb_engine::{Count, Redex, Role, RuleSet, Stepper, Stop, Store, Strategy, Term};
use serde_json::json;

/// Expand t, initialise, then reduce t and keep u ⋖ t in step with it
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  ateb simulate -c x -e '(x y)[z/x]'
  ateb simulate -c upsilon --trace -e '((\1) 2)[lift(^)]'")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// Start from this u ⋖ t instead of initialising
    #[arg(long, value_name = "U", help_heading = "Input")]
    start: Option<String>,
    #[command(flatten)]
    strategy: StrategyArgs,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    pipeline: PipelineArgs,
    /// Give up a search after N terms
    #[arg(long, value_name = "N", default_value = "20000", help_heading = "Limits")]
    max_terms: usize,
    /// In text, show both terms after each step
    #[arg(long, help_heading = "Output")]
    trace: bool,
    #[command(flatten)]
    printing: TermArgs,
}

const COLUMNS: &[&str] = &[
    "index",
    "source",
    "status",
    "verdict",
    "ateb",
    "initialisation",
    "steps",
    "beta_steps",
    "u_steps",
    "searches",
    "t",
    "u",
    "square",
    "error",
];
/// The text lists so many steps of an initialisation, unless --trace asks for all.
const LISTED_STEPS: usize = 100;

pub fn run(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let (input, method) = (args.input.open()?, args.strategy.stepwise()?);
    let choice = args.rules.choice(input.calculus.as_ref())?;
    input.require(|calculus, _, _| Simulation::new(calculus).map(drop))?;
    args.pipeline.run(
        context,
        input,
        Page::new(args.pipeline.output.format, COLUMNS),
        |store, entry, record| {
            let (calculus, t) = (context.edition_of(entry.calculus()), entry.read(store)?.term());
            let rules = choice.of(&calculus).map_err(|message| entry.error(message))?;
            let simulation = entry.answer(Simulation::new(&calculus))?.with_budget(args.max_terms);
            let mut run = Run {
                args,
                calculus: &calculus,
                rendering: args.printing.rendering(),
                simulation,
                terms: [t, t],
                steps: Count::ZERO,
                u_steps: Count::ZERO,
                beta_steps: Count::ZERO,
                searches: 0,
                ateb: None,
                initialisation: Vec::new(),
                open: None,
                lines: Vec::new(),
            };
            run.start(store, entry)?;
            let strategy = method.strategy(entry.index()).unwrap_or(Strategy::Outermost);
            let ending =
                if run.open.is_none() { run.reduce(store, &rules, strategy) } else { Ok(()) };
            store.begin(store.limits());
            run.report(store, ending.err(), record);
            Ok(())
        },
    )
}

/// A square that does not close, and the step of t in it unless it is the initialisation.
struct Open {
    square: Square,
    step: Option<(Step, Term)>,
}

struct Run<'a> {
    args: &'a Args,
    calculus: &'a Calculus,
    rendering: Rendering,
    simulation: Simulation<'a>,
    /// t and u.
    terms: [Term; 2],
    steps: Count,
    u_steps: Count,
    beta_steps: Count,
    searches: u64,
    ateb: Option<String>,
    initialisation: Vec<Step>,
    open: Option<Open>,
    lines: Vec<String>,
}

impl Run<'_> {
    fn text(&self, store: &mut Store, term: Term) -> Option<String> {
        self.rendering.render(self.calculus, store, term, &[]).ok()?.0
    }

    fn show(&self, store: &mut Store, term: Term) -> String {
        self.text(store, term).unwrap_or_else(|| "…".into())
    }

    /// The steps of u, each with the term after it.
    fn follow(
        &self,
        store: &mut Store,
        mut u: Term,
        redexes: &[Redex],
    ) -> Result<Vec<(Step, Term)>, Stop> {
        let rules = self.calculus.rules();
        let step = |redex| {
            let step = Step::new(rules, store, u, redex);
            u = rules.apply(store, u, redex).unwrap_or(u);
            store.poll().map(|()| (step, u))
        };
        redexes.iter().map(step).collect()
    }

    fn start(&mut self, store: &mut Store, entry: &Entry) -> Result<(), Failure> {
        let (calculus, t) = (self.calculus, self.terms[0]);
        if let Some(text) = &self.args.start {
            let parsed = calculus.read(store, text, Dialect::Own);
            self.terms[1] =
                parsed.map_err(|error| entry.error(format!("in --start: {error}")))?.term();
            let is_related = entry.answer(calculus.relate(store, self.terms[1], t))?.holds();
            return if is_related {
                Ok(())
            } else {
                Err(entry.error("the term of --start is not ⋖ this one; `ateb related` says why"))
            };
        }
        let (expanded, square) = (
            entry.answer(calculus.expand(store, t))?,
            entry.answer(self.simulation.initialise(store, t))?,
        );
        self.ateb = self.text(store, expanded);
        self.lines.push(format!("Ateb(t) = {}", self.ateb.as_deref().unwrap_or("…")));
        for (step, u) in self.follow(store, expanded, square.steps())? {
            if self.args.trace || self.initialisation.len() < LISTED_STEPS {
                let line = format!(
                    "  -> {}   ({} at {})",
                    self.show(store, u),
                    step.rule(),
                    place(step.path())
                );
                self.note(store, line);
            }
            self.initialisation.push(step);
        }
        self.searches += u64::from(square.searched() > 0);
        self.terms[1] = square.term();
        if square.verdict() == Verdict::Holds {
            let reached =
                if self.simulation.is_direct() { "t itself" } else { "a term u related to t" };
            self.lines.push(format!(
                "initialisation: {reached} in {}",
                counted(self.initialisation.len(), "step")
            ));
        } else {
            self.open = Some(Open { square, step: None });
        }
        Ok(())
    }

    fn note(&mut self, store: &mut Store, line: String) {
        store.hold(line.len() * self.lines.len() * 2);
        self.lines.push(line);
    }

    fn reduce(
        &mut self,
        store: &mut Store,
        rules: &RuleSet,
        strategy: Strategy,
    ) -> Result<(), Stop> {
        let is_beta = |rule: usize| rules.rules()[rule].role() == Role::Beta;
        if self.simulation.is_direct() && !self.args.trace {
            let reduction = rules.normalize(store, self.terms[0], strategy)?;
            let counts = reduction.tally().map_or(&[][..], |tally| tally.by_rule());
            (self.steps, self.u_steps) = (counts.iter().sum(), counts.iter().sum());
            self.beta_steps =
                (0..counts.len()).filter(|&rule| is_beta(rule)).map(|rule| &counts[rule]).sum();
            self.terms = [reduction.term(); 2];
            return Ok(());
        }
        let (mut stepper, mut floor) = (Stepper::new(strategy), store.floor());
        while let Some((redex, reduct)) = stepper.step(rules, store, self.terms[0])? {
            if store.limits().steps().is_some_and(|limit| self.steps == limit.into()) {
                return Err(Stop::Steps);
            }
            let [t, u] = self.terms;
            let square = self.simulation.answer(store, u, t, (&redex, reduct))?;
            self.searches += u64::from(square.searched() > 0);
            if square.verdict() != Verdict::Holds {
                self.open =
                    Some(Open { square, step: Some((Step::new(rules, store, t, &redex), reduct)) });
                break;
            }
            self.steps += &1.into();
            self.beta_steps += &u64::from(is_beta(redex.rule())).into();
            self.u_steps += &(square.steps().len() as u64).into();
            self.terms = [reduct, square.term()];
            if self.args.trace {
                let answer: Vec<String> = self
                    .follow(store, u, square.steps())?
                    .iter()
                    .map(|(step, _)| step.rule().into())
                    .collect();
                let (rule, answer) = (
                    rules.rules()[redex.rule()].name(),
                    if answer.is_empty() { "stays".into() } else { answer.join(" ") },
                );
                let [t, u] = self.terms.map(|term| self.show(store, term));
                self.note(
                    store,
                    format!("{:>4}  t  {rule:9} {t}\n      u  {answer:9} {u}", self.steps),
                );
            }
            if store.collection_is_due(&floor) {
                store.collect(&mut floor, &mut self.terms);
            }
        }
        Ok(())
    }

    fn report(mut self, store: &mut Store, stop: Option<Stop>, record: &mut Record) {
        let (failure, verdict) =
            (stop.map(Failure::from), self.open.as_ref().map(|open| open.square.verdict()));
        let status = failure
            .as_ref()
            .map(Failure::status)
            .or(verdict.map(Verdict::name))
            .unwrap_or("normal");
        let verdict =
            verdict.unwrap_or(if stop.is_some() { Verdict::Undecided } else { Verdict::Holds });
        (record.negative, record.unfinished) =
            (verdict == Verdict::Refuted, verdict == Verdict::Undecided);
        let lengths = stop.is_none().then_some([&self.steps, &self.beta_steps, &self.u_steps]);
        record
            .field("status", status)
            .field("verdict", verdict.name())
            .field("ateb", &self.ateb)
            .field("initialisation", json!(self.initialisation));
        for (at, name) in ["steps", "beta_steps", "u_steps"].into_iter().enumerate() {
            record.field(name, lengths.map(|lengths| lengths[at]));
        }
        let [t, u] =
            self.terms.map(|term| stop.is_none().then(|| self.text(store, term)).flatten());
        record.field("searches", self.searches).field("t", &t).field("u", &u);
        let [t, u] = [t, u].map(|text| text.unwrap_or_else(|| "…".into()));
        if stop.is_none() {
            let beta = grouped(&self.beta_steps);
            self.lines.push(format!(
                "t took {} ({beta} outside the subsystem), and u took {}",
                counted(&self.steps, "step"),
                grouped(&self.u_steps)
            ));
            self.lines.extend([format!("  t = {t}"), format!("  u = {u}")]);
        }
        if let Some(Open { square, step }) = &self.open {
            let reduct = step.as_ref().map(|(_, reduct)| self.show(store, *reduct));
            let (searched, count) = (
                if verdict == Verdict::Refuted { "in all" } else { "tried" },
                grouped(square.searched()),
            );
            let (rule, path) = step.as_ref().map(|(step, _)| (step.rule(), step.path())).unzip();
            record.field("square", json!({"rule": rule, "path": path, "reduct": reduct, "searched": square.searched()}));
            let goal = rule.zip(path).zip(reduct).map_or("t".into(), |((rule, path), reduct)| {
                format!("{reduct}, which {rule} at {} makes of t", place(path))
            });
            self.lines.push(format!(
                "{}: no reduct of u ({count} {searched}) is related to {goal}",
                verdict.name()
            ));
        }
        record.say(&(self.lines.join("\n") + if failure.is_some() { "\n" } else { "" }));
        record.steps = stop.is_none().then_some(self.steps);
        failure.into_iter().for_each(|failure| record.fail(failure));
    }
}
