//! What every calculus is made of: the shared kinds of node, binders, indices and pure β.

pub(crate) mod beta;
pub(crate) mod binding;
pub(crate) mod closures;
pub(crate) mod convert;
pub(crate) mod edit;
pub(crate) mod evaluator;
pub(crate) mod indices;
pub(crate) mod random;
mod refusal;
pub(crate) mod route;
pub(crate) mod symbols;

pub use refusal::Refusal;
