//! Types and judgements, and how they are written.

#![allow(non_upper_case_globals)]

use crate::kernel::symbols::Var;
use crate::shape;
use crate::syntax::{Field, Form, Grammar, Level, Notation, Sort, Syntax};
use ateb_engine::{Count, Kind, Name, Stop, Store, Term};
use std::sync::LazyLock;

pub(super) const Arrow: Kind<Term, Term> = Kind::new(40);
pub(super) const Minus: Kind<Term, Term> = Kind::new(41);

static GRAMMAR: LazyLock<Box<dyn Syntax>> = LazyLock::new(|| {
    let [tight, loose] = [Level::Atom, Level::Dot].map(|level| Field::Child(Sort::TERM, level));
    Box::new(Grammar::new([
        Form::new(Sort::TERM, Level::Atom, "_", &[Field::Name], shape!(Var(0))),
        Form::new(
            Sort::TERM,
            Level::Dot,
            "_ -> _",
            &[tight, loose],
            shape!(Arrow(0, 1)),
        )
        .unicode("_ → _")
        .apart(),
        Form::new(
            Sort::TERM,
            Level::Dot,
            "_ - _",
            &[tight, tight],
            shape!(Minus(0, 1)),
        )
        .unicode("_ − _")
        .apart(),
    ]))
});

/// A simple type, shared in a store like a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Type(pub(super) Term);

impl Type {
    /// Its number of nodes as a tree, which may be exponential in that of its term.
    pub fn size(self, store: &mut Store) -> Result<Count, Stop> {
        store.size(self.0)
    }

    /// The type as text; if `shared`, with each repeated part written once in a `let`.
    pub fn print(
        self,
        store: &mut Store,
        notation: Notation,
        shared: bool,
    ) -> Result<String, Stop> {
        if shared {
            GRAMMAR.abbreviated(store, self.0, notation)
        } else {
            GRAMMAR.text(store, self.0, notation)
        }
    }
}

/// An index has [`Name::NONE`].
pub(super) type Entries = Vec<(Name, Type)>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Conclusion {
    Term(Type),
    Substitution(Entries),
    Context(Type),
    Command,
}

/// A typing of a term, a substitution, a context or a command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judgement {
    pub(super) context: Entries,
    pub(super) conclusion: Conclusion,
}

impl Judgement {
    /// The free variables with their types. Indices come in order, each with [`Name::NONE`].
    pub fn context(&self) -> &[(Name, Type)] {
        &self.context
    }

    /// The type of a term or a context.
    pub fn result(&self) -> Option<Type> {
        match self.conclusion {
            Conclusion::Term(ty) | Conclusion::Context(ty) => Some(ty),
            _ => None,
        }
    }

    /// The context that a substitution leads to.
    pub fn target(&self) -> Option<&[(Name, Type)]> {
        if let Conclusion::Substitution(entries) = &self.conclusion {
            Some(entries)
        } else {
            None
        }
    }

    /// The judgement about `subject`, with each type written by `show`. Without a subject, a closed
    /// term's is its type alone.
    pub fn print(
        &self,
        store: &mut Store,
        subject: Option<&str>,
        unicode: bool,
        mut show: impl FnMut(&mut Store, Type) -> String,
    ) -> String {
        let [turnstile, leads_to, rest] = if unicode {
            ["⊢", "▷", "Γ"]
        } else {
            ["|-", "|>", "G"]
        };
        let typed = self.result().map(|ty| show(store, ty)).unwrap_or_default();
        let typed = subject.map_or(typed.clone(), |subject| format!("{subject} : {typed}"));
        let mut list = |entries: &[(Name, Type)], of_contexts: bool| {
            let mut items = Vec::new();
            for &(name, ty) in entries {
                if store.text(name).starts_with('\'') == of_contexts {
                    let label = if name == Name::NONE {
                        String::new()
                    } else {
                        crate::syntax::spell_name(store.text(name), unicode) + ":"
                    };
                    items.push(label + &show(store, ty));
                }
            }
            items
        };
        let mut gamma = list(&self.context, false);
        let delta = list(&self.context, true).join(", ");
        let text = match &self.conclusion {
            Conclusion::Term(_) if self.context.is_empty() && subject.is_none() => typed,
            Conclusion::Term(_) if delta.is_empty() => {
                format!("{} {turnstile} {typed}", gamma.join(", "))
            }
            Conclusion::Term(_) => format!("{} {turnstile} {typed} | {delta}", gamma.join(", ")),
            Conclusion::Context(_) => format!("{} | {typed} {turnstile} {delta}", gamma.join(", ")),
            Conclusion::Command => {
                let sequent = format!("{} {turnstile} {delta}", gamma.join(", "));
                subject.map_or(sequent.clone(), |subject| {
                    format!("{subject} : ({})", sequent.trim())
                })
            }
            Conclusion::Substitution(target) => {
                let mut target = list(target, false);
                gamma.push(rest.into());
                target.push(rest.into());
                format!(
                    "{} {turnstile} {} {leads_to} {}",
                    gamma.join(", "),
                    subject.unwrap_or("s"),
                    target.join(", ")
                )
            }
        };
        text.trim().into()
    }
}

/// One judgement of a derivation. Its premises follow it, one level deeper.
#[derive(Clone, Debug)]
pub struct TypingLine {
    pub(super) depth: usize,
    pub(super) rule: &'static str,
    pub(super) subject: String,
    pub(super) judgement: Judgement,
}

impl TypingLine {
    /// 0 for the conclusion.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The name of the typing rule.
    pub fn rule(&self) -> &str {
        self.rule
    }

    /// What is typed, as text.
    pub fn subject(&self) -> &str {
        &self.subject
    }

    /// Its typing.
    pub fn judgement(&self) -> &Judgement {
        &self.judgement
    }
}
