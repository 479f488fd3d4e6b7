//! λσ as a first-order system, with its rules in the same order.

use crate::calculus::Encoding;
use crate::kernel::symbols::{App, Clo, Comp, Cons, Id, Lam, Shift};

pub(super) const ENCODING: Encoding = Encoding {
    names: &[
        (App.symbol(), "app"),
        (Lam.symbol(), "abs"),
        (Clo.symbol(), "clo"),
        (Id.symbol(), "id"),
        (Shift.symbol(), "shift"),
        (Cons.symbol(), "cons"),
        (Comp.symbol(), "comp"),
    ],
    has_successor: false,
    declarations: "(fun one 0)\n(fun app 2)\n(fun abs 1)\n(fun clo 2)\n(fun id 0)\n(fun shift 0)\n(fun cons 2)\n(fun comp 2)\n",
    beta: "(rule (app (abs t) u) (clo t (cons u id))) ; B\n",
    substitution: "\
(rule (clo (app t u) s) (app (clo t s) (clo u s))) ; App
(rule (clo (abs t) s) (abs (clo t (cons one (comp s shift))))) ; Lambda
(rule (clo one id) one) ; VarId
(rule (clo one (cons t s)) t) ; VarCons
(rule (clo (clo t s) r) (clo t (comp s r))) ; Clos
(rule (comp id s) s) ; IdL
(rule (comp shift id) shift) ; ShiftId
(rule (comp shift (cons t s)) s) ; ShiftCons
(rule (comp (cons t s) r) (cons (clo t r) (comp s r))) ; Map
(rule (comp (comp s r) q) (comp s (comp r q))) ; Ass
",
};
