//! Corpora of terms: reading them, running a job on each in parallel, and measuring the results.
//!
//! ```
//! use ateb_calculi::Calculus;
//! use ateb_corpus::{Batch, Corpus, Normalizer};
//!
//! let corpus = Corpus::new().with_calculus(Calculus::named("sigma").unwrap());
//! let corpus = corpus.with_text("example", "(\\1) 2\n1[(\\1) . id]\n");
//! let mut results = Vec::new();
//! Normalizer::new().run(&Batch::new(), corpus, |outcome| {
//!     results.push(format!("{} in {}", outcome.term().unwrap(), outcome.steps().unwrap()));
//! });
//! assert_eq!(results, ["2 in 2", r"\1 in 1"]);
//! ```

mod batch;
mod campaign;
mod derivation;
mod failure;
mod input;
mod journal;
mod machine;
mod merge;
mod normalize;
mod render;
mod rule_choice;
mod statistics;
mod survey;

pub use batch::Batch;
pub use derivation::{Derivation, Step};
pub use failure::{Diagnostic, Failure};
pub use input::{Corpus, Entry, find_calculus};
pub use normalize::{Method, Normalizer, Outcome};
pub use render::Rendering;
pub use rule_choice::RuleChoice;

/// What only the `ateb` binary needs. It is not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::campaign::{Campaign, Coverage};
    pub use crate::journal::{Journal, JournalError, Position, RunKey};
    pub use crate::merge::{MergeError, merge};
    pub use crate::statistics::{Decimal, Group, Moments, Sample, Setting, Statistics};
    pub use crate::survey::{Champion, Champions, Survey};
}
