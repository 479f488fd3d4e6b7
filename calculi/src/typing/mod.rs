//! Principal simple typings. A calculus states its typing rules as a [`System`]; they yield
//! equations between types, which are then solved together.

mod context;
mod judgement;
mod readout;
mod solver;
mod typer;

pub(crate) use context::Context;
pub use judgement::{Judgement, Type, TypingLine};
pub(crate) use typer::{CLOSURE, Meaning, SHIFT, System, Typer, TypingRule, pure_rules};

use crate::syntax::Notation;
use crate::{Calculus, Refusal};
use ateb_engine::{Redex, Stop, Store, Term};
use readout::Readout;

/// A derivation repeats its term and context on every line.
const MAX_DERIVED_NODES: u32 = 2000;

/// The answer to whether a term has a simple type.
#[derive(Clone, Debug)]
pub enum Typing {
    /// Its principal typing.
    Typable(Judgement),
    /// Why it has none.
    Untypable(TypeError),
}

/// The subterm at which typing fails, and the reason.
#[derive(Clone, Debug)]
pub struct TypeError {
    subterm: String,
    position: Vec<usize>,
    reason: String,
}

impl TypeError {
    /// The subterm as text, cut short if it is long.
    pub fn subterm(&self) -> &str {
        &self.subterm
    }

    /// Its position: children are numbered from 1, in strategy order.
    pub fn position(&self) -> &[usize] {
        &self.position
    }

    /// Why it cannot be typed there.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

impl Calculus {
    pub(crate) fn typer(&self) -> Result<Typer, Refusal> {
        let missing = || Refusal::Undefined(format!("{} has no typing rules", self.title()));
        Ok(Typer::new(self.definition.typing.ok_or_else(missing)?, self.edition))
    }

    /// The typing rules, each as its name and its text.
    #[doc(hidden)]
    pub fn typing_rules(&self) -> Vec<(&'static str, &'static str)> {
        let rules = self.definition.typing.map(|system| (system.rules)(self.edition));
        rules.into_iter().flatten().map(|TypingRule(_, name, text)| (name, text)).collect()
    }

    /// The principal typing of a term, a substitution, a context or a command.
    pub fn infer(
        &self,
        store: &mut Store,
        term: Term,
        notation: Notation,
    ) -> Result<Typing, Refusal> {
        let (mut typer, term) = (self.typer()?, self.printable(store, term)?);
        let meaning = typer.conclude(store, term)?;
        let Some(fault) = typer.first_fault(store)? else {
            let judgement = Readout::new(&mut typer).judgement(store, Context::EMPTY, meaning)?;
            return Ok(Typing::Typable(judgement));
        };
        let reason = Readout::new(&mut typer).reason(store, &fault, notation)?;
        let place = Redex::new(0, typer.slots_to(store, fault.visit));
        let subterm = self.print_part(store, typer.visited(fault.visit), notation)?;
        Ok(Typing::Untypable(TypeError { subterm, position: place.position(store, term), reason }))
    }

    /// Whether `term` has a simple type.
    pub fn is_typable(&self, store: &mut Store, term: Term) -> Result<bool, Refusal> {
        let mut typer = self.typer()?;
        typer.conclude(store, term)?;
        Ok(typer.is_consistent(store)?)
    }

    /// The derivation of the principal typing, conclusion first; empty if there is none.
    #[doc(hidden)]
    pub fn derive(
        &self,
        store: &mut Store,
        term: Term,
        notation: Notation,
    ) -> Result<Vec<TypingLine>, Refusal> {
        if store.capped_size(term) > MAX_DERIVED_NODES {
            let limit =
                format!("a derivation is shown for terms of up to {MAX_DERIVED_NODES} nodes");
            return Err(Refusal::Undefined(limit));
        }
        let (mut typer, term) = (self.typer()?, self.printable(store, term)?);
        typer.conclude(store, term)?;
        if !typer.is_consistent(store)? {
            return Ok(Vec::new());
        }
        let (premises, mut readout) = (typer.premises(store), Readout::new(&mut typer));
        let line = |(depth, rule, term, context, meaning)| {
            let judgement = readout.judgement(store, context, meaning)?;
            Ok(TypingLine {
                depth,
                rule,
                subject: self.print_part(store, term, notation)?,
                judgement,
            })
        };
        premises.into_iter().map(line).collect()
    }

    /// Whether `other` has every typing that `term` has; `None` if `term` has none.
    pub(crate) fn keeps_typing(
        &self,
        store: &mut Store,
        term: Term,
        other: Term,
    ) -> Result<Option<bool>, Refusal> {
        let mut typer = self.typer()?;
        let meaning = typer.conclude(store, term)?;
        let judgement = |typer: &mut Typer, store: &mut Store| -> Result<_, Stop> {
            let is_typable = typer.is_consistent(store)?;
            is_typable
                .then(|| Readout::new(typer).judgement(store, Context::EMPTY, meaning))
                .transpose()
        };
        let Some(before) = judgement(&mut typer, store)? else { return Ok(None) };
        // The two share one context, which the second may neither narrow nor extend.
        let other_meaning = typer.conclude(store, other)?;
        typer.identify(meaning, other_meaning);
        Ok(Some(judgement(&mut typer, store)? == Some(before)))
    }
}
