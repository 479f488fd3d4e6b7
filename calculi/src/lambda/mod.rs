//! Pure λ. Terms are stored with indices, and keep their names as hints for printing.

pub(crate) mod blc;
mod evaluate;
mod heap;
pub(crate) mod indices;
mod machine;
pub(crate) mod reader;

pub(crate) use evaluate::evaluate;

use crate::definition::{Confluence, Definition, Route, Variables};
use crate::forms::{indexed_lambda, named_lambda};
use crate::generate::production::{self, Generator};
use crate::symbols::{App, Lam};
use crate::syntax::Grammar;
use crate::technique::Technique;
use crate::typing::{System, Typer, pure_rules};
use ateb_engine::rules;
use indices::substitute;

rules! {
    Lambda, store;
    Beta "Beta" r"(\x.t) u -> t{u/x}" { App(Lam(t, _), u) => [substitute(store, t, u, 0)]; }
}

pub(crate) fn definition() -> Definition {
    let [variable, application, abstraction] = named_lambda();
    let [index, _, nameless_abstraction] = indexed_lambda(1);
    let grammar = Grammar::new([variable, index, application, nameless_abstraction, abstraction]);
    Definition {
        route: Route::Evaluate,
        confluence: Confluence::Whole,
        typing: Some(System { infer: Typer::pure, rules: |_| pure_rules(true, []) }),
        technique: Technique::Pure,
        generator: Some(Generator::new(|class, _| production::indexed_lambda(class.scope))),
        ..Definition::new("lambda", "pure λ", Variables::Hinted, grammar, Lambda)
    }
}
