//! λσ: indices from 1, and lists of substitutions that compose.

pub(crate) mod ateb;
mod encoding;
pub(crate) mod numeral;
pub(crate) mod productions;
pub(crate) mod typing;

use crate::calculus::production::Generator;
use crate::calculus::{Confluence, Definition, Implements, Variables};
use crate::kernel::symbols::{App, Clo, Comp, Cons, Id, Index, Lam, NAMELESS, Shift};
use crate::shape;
use crate::syntax::forms::{SUBSTITUTION, closure, composition, identity, indexed_lambda, shift};
use crate::syntax::{Field, Form, Grammar, Level, Sort};
use ateb_engine::rules;
use std::sync::Arc;

rules! {
    Sigma, store [plain];
    Beta "B" r"(\t) u -> t[u . id]" { App(Lam(t, _), u) => Clo(t, Cons(u, Id())); }
    Subst "App" "(t u)[s] -> t[s] u[s]" { Clo(App(t, u), s) => App(Clo(t, s), Clo(u, s)); }
    Subst "Lambda" r"(\t)[s] -> \t[1 . (s o ^)]" {
        Clo(Lam(t, _), s) => Lam(Clo(t, Cons(Index(1), Comp(s, Shift()))), NAMELESS);
    }
    Subst "VarId" "1[id] -> 1" { Clo(Index(1), Id()) => Index(1); }
    Subst "VarCons" "1[t . s] -> t" { Clo(Index(1), Cons(t, _)) => t; }
    Subst "Clos" "t[s][s'] -> t[s o s']" { Clo(Clo(t, s), r) => Clo(t, Comp(s, r)); }
    Subst "IdL" "id o s -> s" { Comp(Id(), s) => s; }
    Subst "ShiftId" "^ o id -> ^" { Comp(Shift(), Id()) => Shift(); }
    Subst "ShiftCons" "^ o (t . s) -> s" { Comp(Shift(), Cons(_, s)) => s; }
    Subst "Map" "(t . s) o s' -> t[s'] . (s o s')" { Comp(Cons(t, s), r) => Cons(Clo(t, r), Comp(s, r)); }
    Subst "Ass" "(s1 o s2) o s3 -> s1 o (s2 o s3)" { Comp(Comp(s1, s2), s3) => Comp(s1, Comp(s2, s3)); }
}

fn grammar() -> Grammar {
    let head = Field::Child(Sort::TERM, Level::Application);
    let cons = Form::new(
        Sort::SUBSTITUTION,
        Level::Dot,
        "_ . _",
        &[head, SUBSTITUTION],
        shape!(Cons(0, 1)),
    )
    .unicode("_ · _")
    .apart();
    Grammar::new(indexed_lambda(1).into_iter().chain([
        closure(),
        identity(),
        shift(),
        cons,
        composition(),
    ]))
    .with_numerals(Arc::new(numeral::Shifts))
}

pub(crate) fn definition() -> Definition {
    Definition {
        implements: Implements::Beta,
        embed: Arc::new(numeral::embed),
        denote: Arc::new(numeral::denote),
        confluence: Confluence::Whole,
        encoding: Some(encoding::ENCODING),
        typing: Some(typing::SYSTEM),
        technique: ateb::TECHNIQUE,
        generator: Some(Generator::new(productions::productions)),
        ..Definition::new("sigma", "λσ", Variables::Indices, grammar(), Sigma)
    }
}
