//! λ̄μμ̃ with explicit substitutions: terms, contexts and commands. It is not confluent.

mod ateb;
mod erasure;
pub(super) mod kinds;
mod productions;
mod rules;
mod typing;

use crate::calculus::production::Generator;
use crate::calculus::{Confluence, Definition, Variables};
use crate::kernel::binding::{Hints, is_free, nameless, with_names};
use crate::kernel::convert::{Child, convert, convert_children};
use crate::kernel::symbols::{App, Clo, Lam, Sub, Var};
use crate::shape;
use crate::syntax::{Field, Form, Grammar, Level, Sort};
use crate::systems::mu_mu::kinds::{CoDot, CoLam, CoMu, CoVar, Cut, Dot, Mu};
use ateb_engine::{Function, Name, Store, Term, build, cases};
use std::sync::Arc;

fn grammar() -> Grammar {
    use Field::{Child, CoName, Name};
    use Level::{Any, Application, Atom, Postfix};
    let v = Sort::TERM;
    let e = Sort::CONTEXT;
    let c = Sort::COMMAND;
    let closures = [v, e, c].into_iter().flat_map(|sort| {
        [(Name, v), (CoName, e)].map(|(name, value)| {
            let fields = [Child(sort, Postfix), name, Child(value, Any)];
            Form::new(sort, Postfix, "_[_:=_]", &fields, shape!(Clo(0, Sub(2, 1))))
                .unicode("_[_←_]")
        })
    });
    let loose = Level::Dot;
    let forms = [
        Form::new(
            c,
            Atom,
            "<_|_>",
            &[Child(v, Any), Child(e, Any)],
            shape!(Cut(0, 1)),
        )
        .unicode("⟨_|_⟩"),
        Form::new(v, Atom, "_", &[Name], shape!(Var(0))),
        Form::new(e, Atom, "_", &[CoName], shape!(CoVar(0))),
        Form::new(
            v,
            loose,
            "\\_._",
            &[Name, Child(v, loose)],
            shape!(Lam(1, 0)),
        )
        .unicode("λ_._"),
        Form::new(
            e,
            loose,
            "\\_._",
            &[CoName, Child(e, loose)],
            shape!(CoLam(1, 0)),
        )
        .unicode("_λ._"),
        Form::new(
            v,
            loose,
            "mu _._",
            &[CoName, Child(c, Postfix)],
            shape!(Mu(1, 0)),
        )
        .unicode("μ_._"),
        Form::new(
            e,
            loose,
            "mu _._",
            &[Name, Child(c, Postfix)],
            shape!(CoMu(1, 0)),
        )
        .unicode("μ̃_._"),
        Form::new(
            e,
            loose,
            "_ . _",
            &[Child(v, Application), Child(e, loose)],
            shape!(Dot(0, 1)),
        )
        .unicode("_ · _"),
        Form::new(
            v,
            loose,
            "_ . _",
            &[Child(e, Application), Child(v, loose)],
            shape!(CoDot(0, 1)),
        )
        .unicode("_ · _"),
    ];
    Grammar::new(forms.into_iter().chain(closures))
}

/// `t u` is `mu 'a.<t|u . 'a>`.
fn apply(store: &mut Store, t: Term, u: Term) -> Term {
    let a = fresh(store, "'a", Name::NONE, [t, u]);
    build!(store, Mu(Cut(t, Dot(u, CoVar(a))), a))
}

/// A name like `stem` that is not `other`, and is free in none of `terms`.
fn fresh(store: &mut Store, stem: &str, other: Name, terms: [Term; 2]) -> Name {
    let stem = store.name(stem);
    store.fresh(stem, |store, name| {
        name == other || terms.iter().any(|&term| is_free(store, name, term))
    })
}

fn embed(store: &mut Store, pure: Term) -> Term {
    static EMBED: Function = Function::new();
    let named = with_names(store, pure, &[]);
    let embedded = convert(store, &EMBED, named, |store, term, child| {
        cases!(store, term;
                    Var(_) => Some(term),
                    App(t, u) => {
        let t = child(store, t)?;
        let u = child(store, u)?;
                        Some(apply(store, t, u))
                    },
                    _ => convert_children(store, term, child),
                )
    });
    embedded.unwrap_or(named)
}

/// `mu 'a.<t|u . … . w . 'a>` denotes `t u … w`.
fn denote(store: &mut Store, term: Term) -> Option<Term> {
    static DENOTE: Function = Function::new();
    let named = convert(store, &DENOTE, term, |store, term, child| {
        cases!(store, term;
            Var(_) => Some(term),
            Lam(_, _) => convert_children(store, term, child),
            Mu(Cut(head, stack), a) => applications(store, head, stack, a, child),
            _ => None,
        )
    })?;
    Some(nameless(store, named, Hints::Keep))
}

fn applications(
    store: &mut Store,
    head: Term,
    mut stack: Term,
    a: Name,
    child: Child,
) -> Option<Term> {
    let mut applied = child(store, head)?;
    while let Some((argument, rest)) = Dot.open(store.node(stack)) {
        applied = build!(store, App(applied, { child(store, argument)? }));
        stack = rest;
    }
    (CoVar.open(store.node(stack)) == Some((a, ()))).then_some(applied)
}

pub(crate) fn definition() -> Definition {
    Definition {
        embed: Arc::new(embed),
        denote: Arc::new(denote),
        // Each context variable of a translated term is used once. On such terms either side of
        // the critical pair keeps the denoted term up to β, and a normal form denotes a normal form.
        translation_keeps_meaning: true,
        confluence: Confluence::Subsystem,
        erasure: Some(erasure::ERASURE),
        typing: Some(typing::SYSTEM),
        technique: ateb::TECHNIQUE,
        generator: Some(Generator::new(productions::productions).with_application(apply, 3, 1)),
        ..Definition::new("mu-mu", "λ̄μμ̃", Variables::Names, grammar(), rules::MuMu)
    }
}
