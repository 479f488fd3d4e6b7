//! λwsn: λws with names, weakened by sets of them.

mod ateb;
mod erasure;
pub(super) mod kinds;
mod productions;
mod rules;
mod typing;

use crate::calculus::production::Generator;
use crate::calculus::{Definition, Implements, Variables};
use crate::kernel::binding::{Hints, free, nameless, set};
use crate::kernel::convert::{convert, convert_children};
use crate::kernel::symbols::{Clo, Lam, Sets, Sub, Var, With};
use crate::shape;
use crate::syntax::forms::{ANY_TERM, CLOSURE_BODY, OPERAND, named_lambda};
use crate::syntax::{Field, Form, Grammar, Level, Sort};
use crate::systems::wsn::kinds::Weak;
use ateb_engine::{Function, Store, Term, build, cases};
use std::sync::Arc;

fn grammar() -> Grammar {
    let fields = [CLOSURE_BODY, Field::Name, ANY_TERM, Field::Set, Field::Set];
    Grammar::new(named_lambda().into_iter().chain([
        Form::new(
            Sort::TERM,
            Level::Prefix,
            "__",
            &[Field::Set, OPERAND],
            shape!(Weak(1, 0)),
        ),
        Form::new(
            Sort::TERM,
            Level::Postfix,
            "_[_,_,_,_]",
            &fields,
            shape!(Clo(0, With(Sub(2, 1), Sets(3, 4)))),
        ),
    ]))
    .with_check(check_scope)
}

fn check_scope(store: &mut Store, term: Term) -> Result<(), String> {
    cases!(store, term;
        Weak(t, g) => check_unused(store, g, t, "the term after the set"),
        Clo(t, With(Sub(u, x), Sets(g, d))) => {
            let body = build!(store, Lam(t, x));
            check_unused(store, g, u, "the substituted term, as it is in the first set")?;
            check_unused(store, d, body, "the body of the closure, as it is in the second set")
        },
        _ => Ok(()),
    )
}

fn check_unused(store: &mut Store, weakened: Term, term: Term, place: &str) -> Result<(), String> {
    let used = free(store, term);
    let both = set::intersection(store, weakened, used);
    match set::sorted(store, both).first() {
        Some(&name) => Err(format!(
            "ill-scoped term: expected `{}` not to be free in {place}",
            store.text(name)
        )),
        None => Ok(()),
    }
}

fn weakenings(store: &Store, term: Term) -> [Option<Term>; 2] {
    cases!(store, term;
        Weak(_, g) => [Some(g), None],
        Clo(_, With(_, Sets(g, d))) => [Some(d), Some(g)],
        _ => [None; 2],
    )
}

fn denote(store: &mut Store, term: Term) -> Option<Term> {
    static UNWEAKENED: Function = Function::new();
    let named = convert(store, &UNWEAKENED, term, |store, term, child| {
        cases!(store, term;
            Var(_) => Some(term),
            Weak(t, _) => child(store, t),
            _ => convert_children(store, term, child),
        )
    })?;
    Some(nameless(store, named, Hints::Keep))
}

pub(crate) fn definition() -> Definition {
    Definition {
        implements: Implements::BetaUpToLabels,
        denote: Arc::new(denote),
        weakenings,
        erasure: Some(erasure::ERASURE),
        typing: Some(typing::SYSTEM),
        technique: ateb::TECHNIQUE,
        generator: Some(Generator::new(productions::productions)),
        ..Definition::new("wsn", "λwsn", Variables::Names, grammar(), rules::Wsn)
    }
}
