//! First-order rewrite systems from rule files, in the ARI format or the older `.trs` format.

mod ari;
mod encoding;
mod loader;
mod matcher;
mod maude;
mod printer;
mod productions;
mod reader;
mod signature;
mod trs;

pub(crate) use encoding::Encoding;
pub use maude::MaudeModule;

use crate::Calculus;
use crate::definition::{Definition, Variables};
use crate::generate::production::Generator;
use crate::symbols::Var;
use crate::syntax::SyntaxError;
use ahash::AHashSet;
use ateb_engine::{Store, Term};
use loader::Loader;
use signature::{Signature, Style};
use std::sync::Arc;

/// A loaded system, as it can be written out again.
pub(crate) struct System {
    signature: Arc<Signature>,
    /// The two sides of each rule, as text.
    sides: Vec<[String; 2]>,
}

impl Calculus {
    /// The rewrite system that `text` states in the ARI or the `.trs` format, called `name`. Its rules
    /// are named by their numbers from 1, and are all in the substitution subsystem.
    pub fn from_rules(name: &str, text: &str) -> Result<Calculus, SyntaxError> {
        let mut loader = Loader::new(text, if trs::is_trs(text) { Style::Trs } else { Style::Ari });
        match loader.signature.style {
            Style::Ari => ari::read(&mut loader)?,
            Style::Trs => trs::read(&mut loader)?,
        }
        let (system, matcher) = loader.finish()?;
        let signature = system.signature.clone();
        Ok(Calculus::new(Definition {
            generator: Some(Generator::new(move |class, _| {
                productions::productions(&signature, class)
            })),
            denote: |_, _| None,
            syntax: system.signature.clone(),
            first_order: Some(system),
            ..Definition::new(name, name, Variables::Free, crate::syntax::Grammar::new([]), matcher)
        }))
    }

    /// The left-hand sides of a loaded system, as terms.
    #[doc(hidden)]
    pub fn left_hand_sides(&self) -> Vec<&str> {
        self.definition
            .first_order
            .iter()
            .flat_map(|system| &system.sides)
            .map(|[left, _]| left.as_str())
            .collect()
    }

    /// A θ that makes `pattern` into `term`. Only in a loaded system are steps sure to survive a
    /// substitution, so elsewhere θ is empty and the two must be α-equal.
    pub(crate) fn instance(
        &self,
        store: &mut Store,
        pattern: Term,
        term: Term,
    ) -> Option<Vec<(Term, Term)>> {
        if self.definition.first_order.is_none() {
            return (pattern == term
                || self.canonical(store, pattern) == self.canonical(store, term))
            .then(Vec::new);
        }
        let (mut bindings, mut seen, mut pending) =
            (Vec::<(Term, Term)>::new(), AHashSet::new(), vec![(pattern, term)]);
        while let Some((pattern, term)) = pending.pop() {
            store.tick().ok()?;
            let (wanted, given) = (store.node(pattern), store.node(term));
            if !seen.insert((pattern, term)) {
                continue;
            }
            if wanted.symbol() == Var.symbol()
                && bindings.iter().all(|(variable, _)| *variable != pattern)
            {
                bindings.push((pattern, term));
            } else if wanted.symbol() == given.symbol() && wanted.symbol() != Var.symbol() {
                pending.extend(wanted.children().zip(given.children()).rev());
            } else {
                return None;
            }
        }
        Some(bindings)
    }
}
