//! β on pure terms with indices, which every calculus falls back on.

use super::indices::substitute;
use super::symbols::{App, Lam};
use ateb_engine::{RuleSet, rules};
use std::sync::LazyLock;

rules! {
    pub(crate) Lambda, store [structural];
    Beta "Beta" r"(\x.t) u -> t{u/x}" { App(Lam(t, _), u) => [substitute(store, t, u, 0)]; }
}

/// One rule set for all its users, so that they share a memo.
pub(crate) static BETA: LazyLock<RuleSet> = LazyLock::new(|| RuleSet::new(Lambda));
