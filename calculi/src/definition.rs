//! What a calculus consists of.

use crate::binding::{Hints, nameless, with_names};
use crate::first_order::{self, Encoding};
use crate::generate::production::Generator;
use crate::lambda::indices::is_pure;
use crate::stress::Measure;
use crate::syntax::{Grammar, Syntax};
use crate::technique::Technique;
use crate::typing::System;
use ateb_engine::{RuleSet, Rules, Store, Term};
use std::sync::Arc;

/// How a calculus writes its variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variables {
    /// De Bruijn indices.
    Indices,
    /// Names, equal up to α.
    Names,
    /// Indices with the names kept as hints, as in pure λ.
    #[doc(hidden)]
    Hinted,
    /// Names that nothing binds, as in a rule file.
    #[doc(hidden)]
    Free,
}

/// Which form of a definition to use, where the paper is wrong.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Edition {
    Repaired,
    AsPrinted,
}

/// Which rules are known to give a term one normal form at most.
#[derive(Clone, Copy)]
pub(crate) enum Confluence {
    Whole,
    Subsystem,
    Unknown,
}

/// How `fast` reaches a normal form.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Route {
    /// The normal form is the β-normal form of the pure term, so an evaluator finds it.
    Evaluate,
    /// Only the pure term that the normal form denotes is.
    EvaluateMeaning,
    /// The normal form depends on the strategy, or nothing is known of it.
    Rewrite,
}

/// The grammar and rules of a calculus, from which [`Calculus::new`](crate::Calculus::new) makes one.
pub struct Definition {
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) variables: Variables,
    pub(crate) syntax: Arc<dyn Syntax>,
    pub(crate) rules: RuleSet,
    pub(crate) route: Route,
    /// From a pure term with indices. A calculus with indices gets one that has no names.
    pub(crate) embed: fn(&mut Store, Term) -> Term,
    /// The inverse, for terms with no substitution left.
    pub(crate) denote: fn(&mut Store, Term) -> Option<Term>,
    pub(crate) confluence: Confluence,
    pub(crate) measure: Measure,
    pub(crate) typing: Option<System>,
    pub(crate) technique: Technique,
    pub(crate) generator: Option<Generator>,
    /// The calculus as a rule file, if it is first-order.
    pub(crate) encoding: Option<Encoding>,
    /// What it was loaded from, if it is a rule file.
    pub(crate) first_order: Option<first_order::System>,
}

impl Definition {
    /// A calculus that contains pure λ as the shared kinds of [`define`](crate::define).
    /// `name` is its short name, and `title` how prose writes it.
    pub fn new(
        name: &str,
        title: &str,
        variables: Variables,
        grammar: Grammar,
        rules: impl Rules,
    ) -> Self {
        let named = variables == Variables::Names;
        Definition {
            name: name.into(),
            title: title.into(),
            variables,
            syntax: Arc::new(grammar),
            rules: RuleSet::new(rules),
            route: Route::Rewrite,
            confluence: Confluence::Unknown,
            measure: &[],
            typing: None,
            technique: Technique::Absent("the paper does not treat it"),
            generator: None,
            encoding: None,
            first_order: None,
            embed: if named { |store, pure| with_names(store, pure, &[]) } else { |_, pure| pure },
            denote: if named {
                |store, term| is_pure(store, term).then(|| nameless(store, term, Hints::Keep))
            } else {
                |store, term| is_pure(store, term).then_some(term)
            },
        }
    }
}
