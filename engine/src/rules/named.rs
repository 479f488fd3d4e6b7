//! The strategies that follow the spine of a λ-term: those of Sestoft's *Demonstrating Lambda Calculus
//! Reduction*, and head reduction. Each is a row of one table.

use crate::term::Symbol;

/// The two symbols that a [`NamedStrategy`] follows. The function and the body are in the first slot.
#[derive(Clone, Copy)]
pub(crate) struct Spine {
    pub(crate) application: Symbol,
    pub(crate) abstraction: Symbol,
}

/// What a [`NamedStrategy`] does with the parts of a term. It leaves a variable alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recipe {
    /// Whether it goes on in the body of a λ.
    pub goes_under_lambda: bool,
    /// On `t u`, it first reduces t by this.
    pub function: NamedStrategy,
    /// Then it reduces u by this. If t has become a λ, it contracts the redex and goes on with the result.
    pub argument: Option<NamedStrategy>,
    /// If not, it finishes t by this.
    pub stuck_function: Option<NamedStrategy>,
    /// And then u by this.
    pub stuck_argument: Option<NamedStrategy>,
}

macro_rules! table {
    ($($variant:ident $name:literal $summary:literal
        $under:literal, $function:ident, $argument:tt, $stuck_function:tt, $stuck_argument:tt;)*) => {
        /// A strategy that follows the spine of a λ-term. At a subterm that is no λ and no application,
        /// it takes outermost steps of the substitution rules there, until it is one or none is left.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum NamedStrategy {
            $(#[doc = $summary] $variant,)*
        }

        impl NamedStrategy {
            /// All of them.
            pub const ALL: &[NamedStrategy] = &[$(NamedStrategy::$variant),*];

            /// The name that records use.
            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            /// What it does, in a few words.
            pub fn summary(self) -> &'static str {
                [$($summary),*][self as usize]
            }

            /// What it does.
            #[inline]
            pub fn recipe(self) -> Recipe {
                const RECIPES: &[Recipe] = &[$(Recipe {
                    goes_under_lambda: $under,
                    function: NamedStrategy::$function,
                    argument: table!(@cell $argument),
                    stuck_function: table!(@cell $stuck_function),
                    stuck_argument: table!(@cell $stuck_argument),
                }),*];
                RECIPES[self as usize]
            }
        }
    };
    (@cell -) => { None };
    (@cell $strategy:ident) => { Some(NamedStrategy::$strategy) };
}

// Under λ, function, argument, stuck function, stuck argument.
table! {
    CallByName "call-by-name" "To a weak head normal form, with arguments as they are"
        false, CallByName, -, -, -;
    CallByValue "call-by-value" "Arguments before the call, and nothing under a λ"
        false, CallByValue, CallByValue, -, -;
    Head "head" "The head redex, to a head normal form"
        true, CallByName, -, -, -;
    HeadSpine "head-spine" "To a head normal form, with a function's body before the call"
        true, HeadSpine, -, -, -;
    HybridNormal "hybrid-normal" "To the normal form, with functions by head-spine"
        true, HeadSpine, -, HybridNormal, HybridNormal;
    HybridApplicative "hybrid-applicative" "To the normal form, with functions by value and arguments in full"
        true, CallByValue, HybridApplicative, HybridApplicative, -;
}

impl NamedStrategy {
    /// The one that records call `name`.
    pub fn named(name: &str) -> Option<NamedStrategy> {
        Self::ALL.iter().copied().find(|own| own.name() == name)
    }

    /// Its place in a set of them.
    #[inline]
    pub(crate) fn bit(self) -> u16 {
        const { assert!(NamedStrategy::ALL.len() <= u16::BITS as usize) };
        1 << self as u16
    }
}
