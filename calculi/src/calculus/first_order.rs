//! A calculus as a first-order system: one that was loaded so, or one that can be written so.

use crate::syntax::first_order::signature::Signature;
use ateb_engine::Symbol;
use std::sync::Arc;

/// A loaded system, as it can be written out again.
pub(crate) struct RuleFile {
    pub(crate) signature: Arc<Signature>,
    /// The two sides of each rule, as text.
    pub(crate) sides: Vec<[String; 2]>,
}

/// A calculus in the ARI format. The index n is `succ` applied n − 1 times to `one`.
#[derive(Clone, Copy)]
pub(crate) struct Encoding {
    /// The names of the other symbols.
    pub(crate) names: &'static [(Symbol, &'static str)],
    /// Whether it has indices above 1.
    pub(crate) has_successor: bool,
    pub(crate) declarations: &'static str,
    pub(crate) beta: &'static str,
    pub(crate) substitution: &'static str,
}
