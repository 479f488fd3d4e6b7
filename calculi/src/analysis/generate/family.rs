//! Named families of terms, one for each number.

use crate::calculus::{Calculus, Dialect};
use crate::kernel::Refusal;
use ateb_engine::{Role, Store, Strategy, Term};

const MAX_NUMBER: u32 = 1_000_000;

/// A family of terms, one for each number n.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// The Church numeral n.
    Church,
    /// n + n on Church numerals.
    Sum,
    /// n · n on Church numerals.
    Product,
    /// 2^n on Church numerals.
    Power,
    /// A variable under n substitutions that each double it. Pure λ has redexes in their place.
    Tower,
}

impl Family {
    /// The member numbered `n`, in `calculus`.
    pub fn term(self, calculus: &Calculus, store: &mut Store, n: u32) -> Result<Term, Refusal> {
        if n > MAX_NUMBER {
            return Err(Refusal::Undefined(format!("a family ends at {MAX_NUMBER}")));
        }
        let repeated = |text: &str| text.repeat(n as usize);
        let numeral = format!(r"(\f.\x.{}x{})", repeated("f ("), repeated(")"));
        let text = match self {
            Family::Church => numeral,
            Family::Sum => format!(r"(\m.\n.\f.\x.m f (n f x)) {numeral} {numeral}"),
            Family::Product => format!(r"(\m.\n.\f.m (n f)) {numeral} {numeral}"),
            Family::Power => format!(r"{numeral} (\f.\x.f (f x))"),
            Family::Tower => format!("{}x{}", repeated(r"(\x."), repeated(") (x x)")),
        };
        let read = calculus.read_without_hints(store, &text, Dialect::Pure);
        let term = read
            .map_err(|error| {
                error
                    .stop()
                    .map_or(Refusal::Undefined(error.to_string()), Refusal::from)
            })?
            .term();
        if self != Family::Tower || calculus.is_pure_lambda() {
            return Ok(term);
        }
        Ok(calculus
            .rules()
            .with_roles(&[Role::Beta])
            .normalize(store, term, Strategy::Innermost)?
            .term())
    }
}
