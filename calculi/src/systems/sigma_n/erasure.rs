//! σn without its names.

use crate::calculus::Erasure;
use crate::kernel::symbols::{App, Clo, Comp, Cons, Id, Lam, Var};

pub(super) const ERASURE: Erasure = Erasure {
    functions: &[
        (Var.symbol(), "var", 0),
        (App.symbol(), "app", 2),
        (Lam.symbol(), "abs", 1),
        (Clo.symbol(), "clo", 2),
        (Id.symbol(), "id", 0),
        (Cons.symbol(), "cons", 2),
        (Comp.symbol(), "comp", 2),
    ],
    rules: &[
        ("App", "clo(app(t,u),s)", "app(clo(t,s),clo(u,s))"),
        ("Lambda", "clo(abs(t),s)", "abs(clo(t,cons(var,s)))"),
        ("VarId", "clo(var,id)", "var"),
        ("VarCons1", "clo(var,cons(t,s))", "t"),
        ("VarCons2", "clo(var,cons(t,s))", "clo(var,s)"),
        ("Clos", "clo(clo(t,s),s')", "clo(t,comp(s,s'))"),
        ("IdL", "comp(id,s)", "s"),
        ("Map", "comp(cons(t,s),s')", "cons(clo(t,s'),comp(s,s'))"),
        ("Ass", "comp(comp(s1,s2),s3)", "comp(s1,comp(s2,s3))"),
    ],
};
