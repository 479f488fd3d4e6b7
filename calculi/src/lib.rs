//! Pure λ and the seven calculi of Polonowski's *Deriving SN from PSN*, on the ateb engine.
//!
//! ```
//! use ateb_calculi::{Calculus, Notation};
//! use ateb_engine::{Store, Strategy};
//!
//! let (sigma, store) = (Calculus::named("sigma").unwrap(), &mut Store::new());
//! let term = sigma.parse(store, r"(\\2) (\1)")?;
//! let reduction = sigma.normalize(store, term, sigma.rules(), Strategy::Outermost)?;
//! assert_eq!(sigma.print(store, reduction.term(), Notation::Ascii)?, r"\\1");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod binding;
mod calculus;
mod convert;
mod definition;
mod edit;
mod first_order;
mod forms;
mod generate;
mod lambda;
mod mu_mu;
mod normalize;
mod print;
pub mod pure;
mod read;
mod refusal;
mod sigma;
mod sigma_n;
mod stress;
mod symbols;
mod syntax;
mod technique;
mod typing;
mod upsilon;
mod ws;
mod wsn;
mod x;

pub use calculus::Calculus;
pub use generate::{Enumerator, Sampler, SizeModel, Space, TypedSampler};
pub use read::{Dialect, Parsed};
pub use refusal::Refusal;
pub use syntax::{Notation, SyntaxError};
pub use technique::{Relation, Simulation, Square, Verdict};
pub use typing::{Judgement, Type, TypeError, Typing};

/// What it takes to define a calculus outside this crate.
pub mod define {
    pub use crate::binding::{avoid_capture, is_free};
    pub use crate::definition::{Definition, Variables};
    pub use crate::forms::{indexed_lambda, named_lambda};
    pub use crate::symbols::{App, Clo, FIRST_FREE_ID, Index, Lam, Sub, Var};
    pub use crate::syntax::{Field, Form, Grammar, Level, Shape, Sort};
}

/// What only ateb's own crates need. It is not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::first_order::MaudeModule;
    pub use crate::generate::Family;
    pub use crate::stress::{Breeder, Effort, Ending, Find, Loop, Stress};
    pub use crate::technique::{Cases, Checker, Counterexample, Difference, Finding, Property};
    pub use crate::typing::TypingLine;
}
