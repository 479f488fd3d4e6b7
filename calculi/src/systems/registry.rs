//! The built-in calculi, and the methods of [`Calculus`] that need to know them.

use super::{hints, rule_file};
use crate::calculus::reading::{Definitions, Reader, Reading};
use crate::calculus::{Calculus, Dialect, Parsed};
use crate::kernel::Refusal;
use crate::syntax::{Sort, SyntaxError};
use ateb_engine::{Store, Term};
use std::sync::LazyLock;

static BUILT_IN: LazyLock<Vec<Calculus>> = LazyLock::new(|| {
    let definitions = [
        crate::systems::lambda::definition(),
        crate::systems::x::definition(),
        crate::systems::upsilon::definition(),
        crate::systems::sigma::definition(),
        crate::systems::sigma_n::definition(),
        crate::systems::ws::definition(),
        crate::systems::wsn::definition(),
        crate::systems::mu_mu::definition(),
    ];
    definitions.into_iter().map(Calculus::new).collect()
});

impl Calculus {
    /// The built-in calculi, pure λ first.
    pub fn built_in() -> &'static [Calculus] {
        &BUILT_IN
    }

    /// Pure λ.
    pub fn lambda() -> &'static Calculus {
        &BUILT_IN[0]
    }

    /// The built-in calculus called `name`, such as `sigma` or `λσ`.
    pub fn named(name: &str) -> Option<&'static Calculus> {
        let plain = |title: &str| {
            title
                .replace(['\u{303}', '\u{304}'], "")
                .replace("pure ", "")
        };
        let by_name = BUILT_IN.iter().find(|calculus| calculus.name() == name);
        by_name.or_else(|| {
            BUILT_IN
                .iter()
                .find(|calculus| plain(calculus.title()) == plain(name))
        })
    }

    /// The term written in `text`, in this calculus's notation or as pure λ.
    pub fn parse(&self, store: &mut Store, text: &str) -> Result<Term, SyntaxError> {
        self.read(store, text, Dialect::Own)
            .map(|parsed| parsed.term())
    }

    /// The term written in `text` in `dialect`.
    pub fn read(
        &self,
        store: &mut Store,
        text: &str,
        dialect: Dialect,
    ) -> Result<Parsed, SyntaxError> {
        let reader = Reader {
            calculus: self,
            reading: dialect.into(),
            definitions: None,
        };
        reader.read(store, text)
    }

    /// Like [`Calculus::read`], but a substitution may stand alone.
    pub fn read_any_sort(
        &self,
        store: &mut Store,
        text: &str,
        dialect: Dialect,
    ) -> Result<Parsed, SyntaxError> {
        match self.definition.syntax.parse(store, text) {
            Ok((term, Sort::SUBSTITUTION)) if dialect == Dialect::Own => Ok(Parsed::new(term)),
            _ => self.read(store, text, dialect),
        }
    }

    /// The rewrite system that `text` states in the ARI or the `.trs` format, called `name`. Its rules
    /// are named by their numbers from 1, and are all in the substitution subsystem.
    pub fn from_rules(name: &str, text: &str) -> Result<Calculus, SyntaxError> {
        rule_file::from_rules(name, text, false)
    }

    /// Like [`Calculus::from_rules`], for questions of termination alone. A right-hand side may have a
    /// variable that its left lacks, and the rule then puts its own left-hand side there.
    pub fn from_rules_for_termination(name: &str, text: &str) -> Result<Calculus, SyntaxError> {
        rule_file::from_rules(name, text, true)
    }

    /// The calculus as a file in the ARI format, with or without the rules outside its subsystem.
    pub fn to_ari(&self, with_beta: bool) -> Result<String, Refusal> {
        rule_file::encoding::to_ari(self, with_beta)
    }

    /// A term of λσ or λυ as one of `target`, a rule file with the symbols of [`Calculus::to_ari`].
    /// `None` if this is another calculus, or `target` is no rule file.
    pub fn encode(
        &self,
        store: &mut Store,
        term: Term,
        target: &Calculus,
    ) -> Option<Result<Term, Refusal>> {
        rule_file::encoding::encode(self, store, term, target)
    }
}

impl Reader<'_> {
    /// The term in `text`.
    pub fn read(&self, store: &mut Store, text: &str) -> Result<Parsed, SyntaxError> {
        self.read_without_hints(store, text)
            .map_err(|error| hints::add_likeliest(*self, store, text, error))
    }
}

impl Definitions {
    /// Defines a name as a text, and returns the names that are free in it. A text with a fault is defined
    /// too, as an error at `place` for whatever uses it.
    pub fn define(
        &mut self,
        calculus: &Calculus,
        reading: Reading,
        store: &mut Store,
        (name, text): (&str, &str),
        place: impl FnOnce() -> String,
    ) -> Result<Vec<String>, SyntaxError> {
        let earlier = self.clone();
        let defined =
            Reader::define_without_hints(calculus, reading, self, store, (name, text), place);
        let reader = Reader {
            calculus,
            reading,
            definitions: Some(&earlier),
        };
        defined.map_err(|error| hints::add_likeliest(reader, store, text, error))
    }
}
