//! λυ as a first-order system, with unary indices. VarShift needs a rule for each form of index.

use crate::calculus::Encoding;
use crate::kernel::symbols::{App, Clo, Lam, Shift};
use crate::systems::upsilon::kinds::{Lift, Slash};

pub(super) const ENCODING: Encoding = Encoding {
    names: &[
        (App.symbol(), "app"),
        (Lam.symbol(), "abs"),
        (Clo.symbol(), "clo"),
        (Slash.symbol(), "slash"),
        (Lift.symbol(), "lift"),
        (Shift.symbol(), "shift"),
    ],
    has_successor: true,
    declarations: "(fun one 0)\n(fun succ 1)\n(fun app 2)\n(fun abs 1)\n(fun clo 2)\n(fun slash 1)\n(fun lift 1)\n(fun shift 0)\n",
    beta: "(rule (app (abs t) u) (clo t (slash u))) ; B\n",
    substitution: "\
(rule (clo (app t u) s) (app (clo t s) (clo u s))) ; App
(rule (clo (abs t) s) (abs (clo t (lift s)))) ; Lambda
(rule (clo one (slash t)) t) ; FVar
(rule (clo (succ n) (slash t)) n) ; RVar
(rule (clo one (lift s)) one) ; FVarLift
(rule (clo (succ n) (lift s)) (clo (clo n s) shift)) ; RVarLift
(rule (clo one shift) (succ one)) ; VarShift
(rule (clo (succ n) shift) (succ (succ n))) ; VarShift
",
};
