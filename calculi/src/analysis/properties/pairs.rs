//! A critical pair in the notation of its calculus.

use crate::analysis::certificate::check::overlaps::CriticalPair;
use crate::calculus::Calculus;
use crate::calculus::exact::{Exact, FIRST_FORM, SUCCESSOR};
use crate::kernel::symbols::{Member, Var};
use crate::syntax::first_order::signature::{Signature, arguments};
use crate::syntax::{Field, Level, Notation};
use ateb_engine::{Store, Term, build};

/// A larger term is not written out.
const MAX_NODES: u32 = 300;

/// A critical pair whose two terms have different normal forms.
#[derive(Clone, Debug)]
pub struct UnjoinedPair {
    rules: [String; 2],
    term: String,
    normal_forms: [String; 2],
}

impl UnjoinedPair {
    /// The rule at the root, and the one that overlaps it.
    pub fn rules(&self) -> [&str; 2] {
        self.rules.each_ref().map(String::as_str)
    }

    /// The term that both fit. A letter for a number stands for any from 0.
    pub fn term(&self) -> &str {
        &self.term
    }

    /// Its normal form after each of the rules.
    pub fn normal_forms(&self) -> [&str; 2] {
        self.normal_forms.each_ref().map(String::as_str)
    }
}

pub(super) struct Speller<'a> {
    calculus: &'a Calculus,
    exact: &'a Exact,
    pair: &'a CriticalPair,
    /// Those of both rules, kept apart by primes.
    variables: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Numbers {
    AsLetters,
    /// Each variable is 0, so that the text is a term.
    Least,
}

impl<'a> Speller<'a> {
    pub(super) fn new(calculus: &'a Calculus, exact: &'a Exact, pair: &'a CriticalPair) -> Self {
        let mut variables: Vec<String> = Vec::new();
        let is_function = |name: &str| {
            calculus
                .rule_file()
                .is_ok_and(|file| file.signature.find(name).is_some())
        };
        for mut name in pair
            .rules
            .iter()
            .flat_map(|&rule| exact.rules[rule].rule.variables.clone())
        {
            while variables.contains(&name) || is_function(&name) {
                name.push(if calculus.is_rule_file() { '_' } else { '\'' });
            }
            variables.push(name);
        }
        Speller {
            calculus,
            exact,
            pair,
            variables,
        }
    }

    /// A term of the calculus at which the rules overlap.
    pub(super) fn instance(&self, store: &mut Store) -> Option<String> {
        self.text(store, self.pair.peak, Numbers::Least)
    }

    pub(super) fn unjoined(&self, store: &mut Store, normal_forms: [Term; 2]) -> UnjoinedPair {
        let mut text = |term| {
            self.text(store, term, Numbers::AsLetters)
                .unwrap_or(format!("a term of more than {MAX_NODES} nodes"))
        };
        let rules = self
            .pair
            .rules
            .map(|rule| self.exact.rules[rule].rule.name.clone());
        UnjoinedPair {
            rules,
            term: text(self.pair.peak),
            normal_forms: normal_forms.map(text),
        }
    }

    fn text(&self, store: &mut Store, term: Term, numbers: Numbers) -> Option<String> {
        if store.capped_size(term) > MAX_NODES {
            return None;
        }
        if !self.calculus.is_rule_file() {
            return Some(self.in_own_notation(store, term, Level::Any, numbers));
        }
        let term = self.with_names(store, term);
        self.calculus.print(store, term, Notation::Ascii).ok()
    }

    fn variable(&self, store: &Store, term: Term) -> Option<&str> {
        Member
            .open(store.node(term))
            .map(|(number, ())| self.variables[number as usize].as_str())
    }

    fn with_names(&self, store: &mut Store, term: Term) -> Term {
        match self.variable(store, term) {
            Some(name) => build!(store, Var({ store.name(name) })),
            None => store.map(term, |store, part| self.with_names(store, part)),
        }
    }

    fn in_own_notation(&self, store: &Store, term: Term, place: Level, numbers: Numbers) -> String {
        if let Some(name) = self.variable(store, term) {
            return format!("?{name}");
        }
        let form = &self.exact.forms[Signature::number_of(store.node(term).symbol()) - FIRST_FORM];
        let mut slots = arguments(store, term).into_iter().zip(&form.fields).map(
            |(part, field)| match *field {
                Field::Child(_, level) => self.in_own_notation(
                    store,
                    part,
                    level.max(if form.apart {
                        Level::Binder
                    } else {
                        Level::Any
                    }),
                    numbers,
                ),
                _ => self.number(store, part, numbers),
            },
        );
        let text: String = form
            .ascii
            .split('_')
            .flat_map(|piece| [piece.into(), slots.next().unwrap_or_default()])
            .collect();
        let is_sum = form.ascii == "_" && text.contains('+') && place != Level::Any;
        if form.level < place || is_sum {
            format!("({text})")
        } else {
            text
        }
    }

    fn number(&self, store: &Store, mut term: Term, numbers: Numbers) -> String {
        let mut count = 0;
        while self.variable(store, term).is_none()
            && Signature::number_of(store.node(term).symbol()) == SUCCESSOR
        {
            term = store.node(term).slot(0);
            count += 1;
        }
        match self
            .variable(store, term)
            .filter(|_| numbers == Numbers::AsLetters)
        {
            Some(name) if count == 0 => name.into(),
            Some(name) => format!("{name}+{count}"),
            None => count.to_string(),
        }
    }
}
