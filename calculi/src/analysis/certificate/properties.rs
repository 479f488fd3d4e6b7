//! Proofs of confluence, and counterexamples to the properties of a calculus.

use super::infinite::{Infinite, Passage, Step};
use super::termination::Termination;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum Confluence {
    /// No variable of a term occurs twice on a left side, and the two terms of each critical pair are the same.
    Orthogonal,
    /// The rules terminate, and each critical pair has one normal form.
    CriticalPairs { termination: Termination },
}

/// What is wrong with a term. For all but the first, the term is pure.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum Flaw {
    TwoNormalForms {
        derivations: [Vec<Step>; 2],
    },
    /// It reaches a substitution-normal form that is not pure.
    Impure {
        derivation: Vec<Step>,
    },
    /// It reaches a term where `step` would make a number below its bound.
    BelowBound {
        derivation: Vec<Step>,
        step: Step,
    },
    /// It reaches a term where `step` changes the pure substitution-normal form in a way that it must not.
    /// The derivations to those forms start `before` and `after` the step.
    Unsound {
        derivation: Vec<Step>,
        step: Step,
        before: Vec<Step>,
        after: Vec<Step>,
    },
    /// None of its reducts, which are finitely many, is the result of the β-step at `path`.
    MissedBeta {
        path: Vec<usize>,
    },
    /// It is strongly normalising for β, and has an infinite reduction.
    NotPreserved {
        start: Passage,
        proof: Infinite,
    },
}

impl Confluence {
    pub(crate) fn method(&self) -> &'static str {
        match self {
            Confluence::Orthogonal => "orthogonality",
            Confluence::CriticalPairs { .. } => "termination and joinable critical pairs",
        }
    }
}
