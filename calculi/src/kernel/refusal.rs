//! Why a question about a term has no answer.

use ateb_engine::Stop;

/// Why a question about a term has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The question means nothing here, or is past a stated limit.
    #[error("{0}")]
    Undefined(String),
    /// A limit was reached.
    #[error(transparent)]
    Stopped(#[from] Stop),
}
