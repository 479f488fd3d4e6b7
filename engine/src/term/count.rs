//! Exact natural numbers, and the tally of a reduction.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::{fmt, iter::Sum, ops::AddAssign, str::FromStr};

/// An exact natural number of any magnitude.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(Repr);

/// `Big` holds only what `Word` cannot, so the derived order is the numeric one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Repr {
    Word(u64),
    Big(Box<BigUint>),
}

impl Count {
    /// Zero.
    pub const ZERO: Count = Count(Repr::Word(0));

    /// The number, if it fits a word.
    #[inline]
    pub fn to_u64(&self) -> Option<u64> {
        match self.0 {
            Repr::Word(word) => Some(word),
            Repr::Big(_) => None,
        }
    }

    /// The nearest float, or infinity.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Word(word) => *word as f64,
            Repr::Big(big) => big.to_f64().unwrap_or(f64::INFINITY),
        }
    }

    #[doc(hidden)]
    pub fn to_big(&self) -> BigUint {
        match &self.0 {
            Repr::Word(word) => BigUint::from(*word),
            Repr::Big(big) => (**big).clone(),
        }
    }

    #[doc(hidden)]
    pub fn from_big(big: BigUint) -> Self {
        big.to_u64()
            .map_or_else(|| Count(Repr::Big(Box::new(big))), Count::from)
    }

    #[cold]
    fn add_big(&mut self, other: &Count) {
        match (&mut self.0, &other.0) {
            (Repr::Big(a), Repr::Big(b)) => **a += &**b,
            _ => *self = Count::from_big(self.to_big() + other.to_big()),
        }
    }

    /// Roughly how much memory it takes.
    pub fn bytes(&self) -> usize {
        match &self.0 {
            Repr::Word(_) => 16,
            Repr::Big(big) => 64 + big.bits() as usize / 8,
        }
    }
}

impl Default for Count {
    fn default() -> Self {
        Count::ZERO
    }
}

impl From<u64> for Count {
    #[inline]
    fn from(word: u64) -> Self {
        Count(Repr::Word(word))
    }
}

impl AddAssign<&Count> for Count {
    #[inline(always)]
    fn add_assign(&mut self, other: &Count) {
        match (&mut self.0, &other.0) {
            (Repr::Word(a), Repr::Word(b)) if a.checked_add(*b).is_some() => *a += b,
            _ => self.add_big(other),
        }
    }
}

impl<'a> Sum<&'a Count> for Count {
    fn sum<I: Iterator<Item = &'a Count>>(counts: I) -> Self {
        counts.fold(Count::ZERO, |mut sum, count| {
            sum += count;
            sum
        })
    }
}

impl fmt::Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Repr::Word(word) => word.fmt(formatter),
            Repr::Big(big) => big.fmt(formatter),
        }
    }
}

impl FromStr for Count {
    type Err = std::num::ParseIntError;

    fn from_str(digits: &str) -> Result<Self, Self::Err> {
        digits.parse::<u64>().map(Count::from).or_else(|error| {
            BigUint::parse_bytes(digits.as_bytes(), 10)
                .map(Count::from_big)
                .ok_or(error)
        })
    }
}

/// How often each rule fired in a reduction of the term as a tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tally(pub(crate) Vec<Count>);

impl Tally {
    /// A tally from one count for each rule, in the order of the rules.
    pub fn new(by_rule: Vec<Count>) -> Self {
        Tally(by_rule)
    }

    /// The length of the reduction.
    pub fn steps(&self) -> Count {
        self.0.iter().sum()
    }

    /// One count for each rule, in the order of the rules.
    pub fn by_rule(&self) -> &[Count] {
        &self.0
    }
}
