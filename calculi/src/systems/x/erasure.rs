//! x without its names.

use crate::calculus::Erasure;
use crate::kernel::symbols::{App, Clo, Lam, Var};

pub(super) const ERASURE: Erasure = Erasure {
    functions: &[
        (Var.symbol(), "var", 0),
        (App.symbol(), "app", 2),
        (Lam.symbol(), "abs", 1),
        (Clo.symbol(), "clo", 2),
    ],
    rules: &[
        ("App", "clo(app(t,u),v)", "app(clo(t,v),clo(u,v))"),
        ("Lambda", "clo(abs(t),u)", "abs(clo(t,u))"),
        ("Var1", "clo(var,t)", "t"),
        ("Var2", "clo(var,t)", "var"),
    ],
};
