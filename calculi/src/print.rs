//! Printing a term of a calculus.

use crate::Calculus;
use crate::binding::with_names;
use crate::definition::Variables;
use crate::lambda::indices::is_named;
use crate::syntax::{Notation, Printing, abbreviate, lift_shared, to_latex};
use ateb_engine::{Redex, Stop, Store, Term};

impl Notation {
    /// `text`, which was printed in Unicode if this is LaTeX, in its final form.
    pub fn finish(self, text: String) -> String {
        if self == Notation::Latex { to_latex(&text) } else { text }
    }

    fn printing<'a>(self) -> Printing<'a> {
        Printing { unicode: self != Notation::Ascii, ..Printing::default() }
    }
}

impl Calculus {
    /// `term` as text. A shared term is written out in full, so look at its size first.
    pub fn print(&self, store: &mut Store, term: Term, notation: Notation) -> Result<String, Stop> {
        let (mut text, term) = (String::with_capacity(128), self.printable(store, term)?);
        self.definition.grammar.print(store, term, notation.printing(), &mut text)?;
        Ok(notation.finish(text))
    }

    /// `term` as text in three parts: before `redex`, the redex, and after it.
    pub fn print_around(
        &self,
        store: &mut Store,
        term: Term,
        redex: &Redex,
        notation: Notation,
    ) -> Result<[String; 3], Stop> {
        let (mut text, term) = (String::new(), self.printable(store, term)?);
        let printing = Printing { mark: Some(redex.slots()), ..notation.printing() };
        let mark = self.definition.grammar.print(store, term, printing, &mut text)?;
        let end = mark.end.max(mark.start);
        Ok([&text[..mark.start], &text[mark.start..end], &text[end..]]
            .map(|part| notation.finish(part.into())))
    }

    /// `term` with each repeated subterm written once, in a `let`.
    ///
    /// In pure λ that is an ordinary `let`, β-equal to the term. Elsewhere it defines the
    /// abbreviations `$1`, `$2`, …, and reads back as the very term.
    pub fn print_shared(
        &self,
        store: &mut Store,
        term: Term,
        notation: Notation,
    ) -> Result<String, Stop> {
        let (grammar, mut text) = (&self.definition.grammar, String::new());
        let mut printing = notation.printing();
        let numbers;
        let (definitions, body) = if self.definition.variables == Variables::Hinted {
            let named = with_names(store, term, &[]);
            let (definitions, body) = lift_shared(store, named)?;
            (
                definitions
                    .into_iter()
                    .map(|(name, value)| (store.text(name).to_owned(), value))
                    .collect(),
                body,
            )
        } else {
            let shared = abbreviate(store, term);
            numbers = shared.iter().copied().zip(1..).collect();
            printing.abbreviations = Some(&numbers);
            (
                shared
                    .into_iter()
                    .zip(1..)
                    .map(|(value, number)| (format!("${number}"), value))
                    .collect::<Vec<_>>(),
                term,
            )
        };
        for (at, (name, value)) in definitions.iter().enumerate() {
            text.extend([if at == 0 { "let " } else { "; " }, name, " = "]);
            grammar.print(store, *value, printing, &mut text)?;
        }
        if !definitions.is_empty() {
            // `in` would be a variable to a calculus with names, so a `;` ends the last definition.
            text.push_str(if printing.abbreviations.is_some() { "; in " } else { " in " });
        }
        grammar.print(store, body, printing, &mut text)?;
        store.check().map(|()| notation.finish(text))
    }

    fn printable(&self, store: &mut Store, term: Term) -> Result<Term, Stop> {
        let hinted = self.definition.variables == Variables::Hinted && is_named(store, term);
        let term = if hinted { with_names(store, term, &[]) } else { term };
        store.check().map(|()| term)
    }
}
