//! The substitution rules of λws without their numbers. c2 then loops, so this proves nothing of it.

use super::kinds::Label;
use crate::calculus::Erasure;
use crate::kernel::symbols::{App, Clo, Index, Lam};

pub(super) const ERASURE: Erasure = Erasure {
    functions: &[
        (Index.symbol(), "var", 0),
        (App.symbol(), "app", 2),
        (Lam.symbol(), "abs", 1),
        (Clo.symbol(), "clo", 2),
        (Label.symbol(), "weak", 1),
    ],
    rules: &[
        ("f", "clo(abs(t),u)", "abs(clo(t,u))"),
        ("a", "clo(app(t,v),u)", "app(clo(t,u),clo(v,u))"),
        ("e1", "clo(weak(t),u)", "weak(t)"),
        ("e2", "clo(weak(t),u)", "weak(clo(t,u))"),
        ("n1", "clo(var,u)", "var"),
        ("n2", "clo(var,u)", "weak(u)"),
        ("n3", "clo(var,u)", "var"),
        ("c1", "clo(clo(t,v),u)", "clo(t,clo(v,u))"),
        ("c2", "clo(clo(t,v),u)", "clo(clo(t,u),clo(v,u))"),
        ("d", "weak(weak(t))", "weak(t)"),
    ],
};
