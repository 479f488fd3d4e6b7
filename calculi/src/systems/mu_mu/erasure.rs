//! The substitution rules of λ̄μμ̃ without their names.

use super::kinds::{CoDot, CoLam, CoMu, CoVar, Cut, Dot, Mu};
use crate::calculus::Erasure;
use crate::kernel::symbols::{Clo, Lam, Var};

pub(super) const ERASURE: Erasure = Erasure {
    functions: &[
        (Var.symbol(), "var", 0),
        (CoVar.symbol(), "covar", 0),
        (Cut.symbol(), "cut", 2),
        (Dot.symbol(), "dot", 2),
        (CoDot.symbol(), "codot", 2),
        (Lam.symbol(), "abs", 1),
        (CoLam.symbol(), "coabs", 1),
        (Mu.symbol(), "mu", 1),
        (CoMu.symbol(), "comu", 1),
        (Clo.symbol(), "clo", 2),
    ],
    rules: &[
        ("c-tau", "clo(cut(v,e),s)", "cut(clo(v,s),clo(e,s))"),
        ("x-tau1", "clo(var,v)", "v"),
        ("x-tau2", "clo(var,s)", "var"),
        ("alpha-tau1", "clo(covar,e)", "e"),
        ("alpha-tau2", "clo(covar,s)", "covar"),
        ("dot-tau", "clo(dot(v,e),s)", "dot(clo(v,s),clo(e,s))"),
        ("dot~-tau", "clo(codot(e,v),s)", "codot(clo(e,s),clo(v,s))"),
        ("lambda-tau", "clo(abs(v),s)", "abs(clo(v,s))"),
        ("lambda~-tau", "clo(coabs(e),s)", "coabs(clo(e,s))"),
        ("mu-tau", "clo(mu(c),s)", "mu(clo(c,s))"),
        ("mu~-tau", "clo(comu(c),s)", "comu(clo(c,s))"),
    ],
};
