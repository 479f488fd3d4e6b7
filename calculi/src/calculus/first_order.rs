//! A calculus as a first-order system: one that was loaded so, or one that can be written so.

use super::print::MAX_SPELLED_OUT_NODES;
use crate::syntax::first_order::printer::push_symbol;
use crate::syntax::first_order::signature::Signature;
use crate::syntax::{Notation, Printing, Syntax};
use ateb_engine::{Stop, Store, Symbol, Term};
use std::sync::Arc;

/// A loaded system, as it can be written out again.
pub(crate) struct RuleFile {
    pub(crate) signature: Arc<Signature>,
    /// The same symbols, as certificates and other tools write them.
    pub(crate) ari: Signature,
    /// Whether a right-hand side has a variable that its left lacks.
    pub(crate) has_extra_variables: bool,

    /// The two sides of each rule, as text.
    pub(crate) sides: Vec<[String; 2]>,
}

/// A calculus in the ARI format. The index n is `succ` applied n − 1 times to `one`.
#[derive(Clone, Copy)]
pub(crate) struct Encoding {
    /// The names of the other symbols.
    pub(crate) names: &'static [(Symbol, &'static str)],
    /// Whether it has indices above 1.
    pub(crate) has_successor: bool,
    pub(crate) declarations: &'static str,
    pub(crate) beta: &'static str,
    pub(crate) substitution: &'static str,
}

impl RuleFile {
    /// `term` as the ARI format writes it.
    pub(crate) fn print_in_ari(&self, store: &mut Store, term: Term) -> Result<String, Stop> {
        let ari: &dyn Syntax = &self.ari;
        if store.capped_size(term) > MAX_SPELLED_OUT_NODES {
            return ari.abbreviated(store, term, Notation::Ascii);
        }
        ari.text(store, term, Notation::Ascii)
    }

    /// The system in the ARI format.
    pub(crate) fn to_ari(&self) -> Result<String, Stop> {
        let store = &mut Store::new();
        let mut text = "(format TRS)\n".to_owned();
        for function in &self.signature.functions {
            text += "(fun ";
            push_symbol(&function.name, &mut text);
            text += &format!(" {})\n", function.arity);
        }
        for sides in &self.sides {
            text += "(rule";
            for side in sides {
                text.push(' ');
                let term = self
                    .signature
                    .read(store, side)
                    .map_err(|error| error.stop().unwrap_or(Stop::Memory))?;
                self.ari
                    .print(store, term, Printing::default(), &mut text)?;
            }
            text += ")\n";
        }
        Ok(text)
    }
}
