//! The forms that several grammars share.

use crate::kernel::symbols::{App, Clo, Comp, Id, Index, Lam, Shift, Var};
use crate::shape;
use crate::syntax::{Field, Form, Level, Sort};

pub(crate) const ANY_TERM: Field = Field::Child(Sort::TERM, Level::Any);
pub(crate) const CLOSURE_BODY: Field = Field::Child(Sort::TERM, Level::Postfix);
pub(crate) const OPERAND: Field = Field::Child(Sort::TERM, Level::Prefix);
pub(crate) const SUBSTITUTION: Field = Field::Child(Sort::SUBSTITUTION, Level::Dot);
const BODY: Field = Field::Child(Sort::TERM, Level::Binder);

fn application() -> Form {
    Form::new(
        Sort::TERM,
        Level::Application,
        "_ _",
        &[Field::Child(Sort::TERM, Level::Application), OPERAND],
        shape!(App(0, 1)),
    )
}

/// `x`, `t u` and `\x.t`.
pub fn named_lambda() -> [Form; 3] {
    [
        Form::new(Sort::TERM, Level::Atom, "_", &[Field::Name], shape!(Var(0))),
        application(),
        Form::new(
            Sort::TERM,
            Level::Binder,
            "\\_._",
            &[Field::Name, BODY],
            shape!(Lam(1, 0)),
        )
        .unicode("λ_._"),
    ]
}

/// `n` from `first`, `t u` and `\t`.
pub fn indexed_lambda(first: u32) -> [Form; 3] {
    [
        Form::new(
            Sort::TERM,
            Level::Atom,
            "_",
            &[Field::Number(first)],
            shape!(Index(0)),
        ),
        application(),
        Form::new(Sort::TERM, Level::Binder, "\\_", &[BODY], shape!(Lam(0))).unicode("λ_"),
    ]
}

pub(crate) fn closure() -> Form {
    Form::new(
        Sort::TERM,
        Level::Postfix,
        "_[_]",
        &[CLOSURE_BODY, Field::Child(Sort::SUBSTITUTION, Level::Any)],
        shape!(Clo(0, 1)),
    )
}

pub(crate) fn identity() -> Form {
    Form::new(Sort::SUBSTITUTION, Level::Atom, "id", &[], shape!(Id()))
}

pub(crate) fn shift() -> Form {
    Form::new(Sort::SUBSTITUTION, Level::Atom, "^", &[], shape!(Shift())).unicode("↑")
}

pub(crate) fn composition() -> Form {
    let first = Field::Child(Sort::SUBSTITUTION, Level::Application);
    Form::new(
        Sort::SUBSTITUTION,
        Level::Dot,
        "_ o _",
        &[first, SUBSTITUTION],
        shape!(Comp(0, 1)),
    )
    .unicode("_ ∘ _")
    .apart()
}
