//! The substitution rules of λwsn without their names. c2 then loops, so this proves nothing of it.

use super::kinds::Weak;
use crate::calculus::Erasure;
use crate::kernel::symbols::{App, Clo, Lam, Var};

pub(super) const ERASURE: Erasure = Erasure {
    functions: &[
        (Var.symbol(), "var", 0),
        (App.symbol(), "app", 2),
        (Lam.symbol(), "abs", 1),
        (Clo.symbol(), "clo", 2),
        (Weak.symbol(), "weak", 1),
    ],
    rules: &[
        ("a", "clo(app(t,u),v)", "app(clo(t,v),clo(u,v))"),
        ("e1", "clo(weak(t),u)", "weak(t)"),
        ("n1", "clo(var,t)", "weak(var)"),
        ("n2", "clo(var,t)", "weak(t)"),
        ("c1", "clo(clo(t,u),v)", "clo(t,clo(u,v))"),
        ("c2", "clo(clo(t,u),v)", "clo(clo(t,v),clo(u,v))"),
        ("c3", "clo(clo(t,u),v)", "clo(t,u)"),
        ("f", "clo(abs(t),u)", "abs(clo(t,u))"),
        ("e2", "clo(weak(t),u)", "weak(clo(t,u))"),
        ("d", "weak(weak(t))", "weak(t)"),
        ("empty", "weak(t)", "t"),
    ],
};
