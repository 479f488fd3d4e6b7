//! Reading a term in a calculus's own notation, or as pure λ.

use crate::calculus::{Calculus, Variables};
use crate::kernel::indices::{free_names, without_names};
use crate::syntax::{Sort, Suggestion, SyntaxError, blc, pure_reader, skip_blanks};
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
    pub(crate) fn new(term: Term) -> Self {
        Parsed {
            term,
            free_names: Vec::new(),
        }
    }

    /// The term.
    pub fn term(&self) -> Term {
        self.term
    }

    /// The names that became the free indices 1, 2, …, if a translation made any.
    pub fn free_names(&self) -> &[Name] {
        &self.free_names
    }
}

pub(crate) fn translate(
    calculus: &Calculus,
    store: &mut Store,
    mut term: Term,
) -> Result<Parsed, SyntaxError> {
    if calculus.definition.variables == Variables::Free {
        let message = "a rule file has no λ: give its terms as the file writes them";
        return Err(SyntaxError::new(0..0, message)
            .with_hint("`convert` writes a term of λσ or λυ with the symbols of a rule file"));
    }
    let mut names = Vec::new();
    if calculus.definition.variables == Variables::Indices {
        names = free_names(store, term);
        term = without_names(store, term, &names);
    }
    let term = (calculus.definition.embed)(store, term);
    store.check()?;
    Ok(Parsed {
        term,
        free_names: names,
    })
}

pub(crate) fn read_without_hints(
    calculus: &Calculus,
    store: &mut Store,
    text: &str,
    dialect: Dialect,
) -> Result<Parsed, SyntaxError> {
    if text.len() > u32::MAX as usize {
        return Err(SyntaxError::new(0..0, "this term is longer than 4 GiB"));
    }
    let pure = match dialect {
        Dialect::Blc => blc::read(store, text)?,
        Dialect::Own if !calculus.is_pure_lambda() => match calculus.read_own(store, text) {
            Ok(term) => return Ok(Parsed::new(term)),
            Err(error) if calculus.definition.variables == Variables::Free => {
                return Err(error);
            }
            Err(error) => read_as_pure(calculus, store, text, error)?,
        },
        _ => pure_reader::read(store, text)?,
    };
    calculus.translate(store, pure)
}

pub(crate) fn read_own(
    calculus: &Calculus,
    store: &mut Store,
    text: &str,
) -> Result<Term, SyntaxError> {
    match calculus.definition.syntax.parse(store, text)? {
        (_, Sort::SUBSTITUTION) => {
            let start = skip_blanks(text, 0);
            Err(SyntaxError::new(
                start..start,
                "expected a term, found a substitution",
            ))
        }
        (term, _) => Ok(term),
    }
}

/// Reads `text` as pure λ after `own` stopped it as a term of this calculus.
fn read_as_pure(
    calculus: &Calculus,
    store: &mut Store,
    text: &str,
    own: SyntaxError,
) -> Result<Term, SyntaxError> {
    store.check()?;
    let pure = pure_reader::read(store, text).map_err(|error| {
        if error.reached > own.reached {
            error
        } else {
            own.clone()
        }
    })?;
    // A free `id` or `o` is far more often a slip in a substitution than a variable.
    if free_names(store, pure)
        .iter()
        .any(|&name| calculus.definition.syntax.is_keyword(store.text(name)))
    {
        return Err(own
            .with_hint("pure λ reads its words as variables")
            .suggesting([Suggestion::new("from", "lambda")]));
    }
    Ok(pure)
}
