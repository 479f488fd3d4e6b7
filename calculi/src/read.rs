//! Reading a term in a calculus's own notation, or as pure λ.

use crate::Calculus;
use crate::definition::Variables;
use crate::lambda::indices::{free_names, without_names};
use crate::lambda::{blc, reader};
use crate::syntax::{Sort, SyntaxError, skip_blanks};
use ateb_engine::{Name, Store, Term};

/// What a text is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// The calculus's own notation, or else pure λ.
    #[default]
    Own,
    /// Pure λ, so `id` and `o` are names.
    Pure,
    /// Binary lambda calculus, as the digits 0 and 1.
    Blc,
}

/// A term as read.
#[derive(Clone, Debug)]
pub struct Parsed {
    term: Term,
    free_names: Vec<Name>,
}

impl Parsed {
    /// The term.
    pub fn term(&self) -> Term {
        self.term
    }

    /// The names that became the free indices 1, 2, …, if a translation made any.
    pub fn free_names(&self) -> &[Name] {
        &self.free_names
    }
}

impl Calculus {
    /// The term written in `text`, in this calculus's notation or as pure λ.
    pub fn parse(&self, store: &mut Store, text: &str) -> Result<Term, SyntaxError> {
        self.read(store, text, Dialect::Own).map(|parsed| parsed.term)
    }

    /// The term written in `text` in `dialect`.
    pub fn read(
        &self,
        store: &mut Store,
        text: &str,
        dialect: Dialect,
    ) -> Result<Parsed, SyntaxError> {
        self.read_quietly(store, text, dialect)
            .map_err(|error| self.suggest_calculus(store, text, dialect, error))
    }

    /// Like [`Calculus::read`], but a substitution may stand alone.
    pub fn read_any_sort(
        &self,
        store: &mut Store,
        text: &str,
        dialect: Dialect,
    ) -> Result<Parsed, SyntaxError> {
        match self.definition.syntax.parse(store, text) {
            Ok((term, Sort::SUBSTITUTION)) if dialect == Dialect::Own => {
                Ok(Parsed { term, free_names: Vec::new() })
            }
            _ => self.read(store, text, dialect),
        }
    }

    /// The pure `term` of [`Calculus::lambda`], translated into this calculus.
    pub fn translate(&self, store: &mut Store, mut term: Term) -> Result<Parsed, SyntaxError> {
        if self.definition.variables == Variables::Free {
            let message = "a rule file has no λ: give its terms as the file writes them";
            return Err(SyntaxError::new(0..0, message)
                .with_hint("`ateb convert -c sigma --to FILE` writes terms so"));
        }
        let mut names = Vec::new();
        if self.definition.variables == Variables::Indices {
            names = free_names(store, term);
            term = without_names(store, term, &names);
        }
        let term = (self.definition.embed)(store, term);
        store.check()?;
        Ok(Parsed { term, free_names: names })
    }

    fn read_quietly(
        &self,
        store: &mut Store,
        text: &str,
        dialect: Dialect,
    ) -> Result<Parsed, SyntaxError> {
        if text.len() > u32::MAX as usize {
            return Err(SyntaxError::new(0..0, "this term is longer than 4 GiB"));
        }
        let pure = match dialect {
            Dialect::Blc => blc::read(store, text)?,
            Dialect::Own if self.definition.variables != Variables::Hinted => {
                match self.read_own(store, text) {
                    Ok(term) => return Ok(Parsed { term, free_names: Vec::new() }),
                    Err(error) if self.definition.variables == Variables::Free => {
                        return Err(error);
                    }
                    Err(error) => self.read_as_pure(store, text, error)?,
                }
            }
            _ => reader::read(store, text)?,
        };
        self.translate(store, pure)
    }

    pub(crate) fn read_own(&self, store: &mut Store, text: &str) -> Result<Term, SyntaxError> {
        match self.definition.syntax.parse(store, text)? {
            (_, Sort::SUBSTITUTION) => {
                let start = skip_blanks(text, 0);
                Err(SyntaxError::new(start..start, "expected a term, found a substitution"))
            }
            (term, _) => Ok(term),
        }
    }

    /// Reads `text` as pure λ after `own` stopped it as a term of this calculus.
    fn read_as_pure(
        &self,
        store: &mut Store,
        text: &str,
        own: SyntaxError,
    ) -> Result<Term, SyntaxError> {
        store.check()?;
        let pure = reader::read(store, text)
            .map_err(|error| if error.reached > own.reached { error } else { own.clone() })?;
        // A free `id` or `o` is far more often a slip in a substitution than a variable.
        if free_names(store, pure)
            .iter()
            .any(|&name| self.definition.syntax.is_keyword(store.text(name)))
        {
            return Err(own.with_hint("to read its words as variables, use `--from lambda`"));
        }
        Ok(pure)
    }

    fn suggest_calculus(
        &self,
        store: &mut Store,
        text: &str,
        dialect: Dialect,
        error: SyntaxError,
    ) -> SyntaxError {
        if error.stop().is_some()
            || error.hint().is_some()
            || dialect == Dialect::Blc
            || text.len() > 1 << 16
        {
            return error;
        }
        let others = Calculus::built_in()[1..]
            .iter()
            .filter(|other| dialect == Dialect::Pure || other.name() != self.name());
        let flags: Vec<String> = others
            .filter(|other| other.read_own(store, text).is_ok())
            .map(|other| format!("`-c {}`", other.name()))
            .collect();
        match (flags.is_empty(), dialect) {
            (true, _) => error,
            (false, Dialect::Own) => error.with_hint(format!(
                "this is a term of another calculus: try {}",
                flags.join(" or ")
            )),
            (false, _) => error.with_hint(format!(
                "a .lam file or `--from lambda` is read as pure λ; without them, try {}",
                flags.join(" or ")
            )),
        }
    }
}
