//! The rules of λ̄μμ̃. `t[x:=v]` and `t['a:=e]` are both `Clo(t, Sub(_, name))`.

use crate::kernel::binding::{avoid_capture, free, is_free, rename_apart};
use crate::kernel::symbols::{Clo, Lam, Sub, Var};
use crate::systems::mu_mu::kinds::{CoDot, CoLam, CoMu, CoVar, Cut, Dot, Mu};
use ateb_engine::{Name, Store, Term, rules};

rules! {
    pub(super) MuMu, store [structural], summary free;
    Beta "beta" r"<\x.v|w . e> -> <w|mu x.<v|e>>" {
        Cut(Lam(v, x), Dot(w, e)) => Cut(w, CoMu(Cut([v], e), x)) where { let (v, x) = extend_over(store, v, x, e); };
    }
    Beta "beta~" r"<f . v|\'a.e> -> <mu 'a.<v|e>|f>" {
        Cut(CoDot(f, v), CoLam(e, a)) => Cut(Mu(Cut(v, [e]), a), f) where { let (e, a) = extend_over(store, e, a, v); };
    }
    Beta "mu" "<mu 'a.c|e> -> c['a:=e]" { Cut(Mu(c, a), e) => Clo(c, Sub(e, a)); }
    Beta "mu~" "<v|mu x.c> -> c[x:=v]" { Cut(v, CoMu(c, x)) => Clo(c, Sub(v, x)); }
    Beta "sv" "mu 'a.<v|'a> -> v   if 'a is not free in v" reads Summary {
        Mu(Cut(v, CoVar(b)), a) if (a == b && !is_free(store, a, v)) => v;
    }
    Beta "se" "mu x.<x|e> -> e   if x is not free in e" reads Summary {
        CoMu(Cut(Var(y), e), x) if (x == y && !is_free(store, x, e)) => e;
    }
    Subst "c-tau" "<v|e>[s] -> <v[s]|e[s]>" { Clo(Cut(v, e), s) => Cut(Clo(v, s), Clo(e, s)); }
    Subst "x-tau1" "x[x:=v] -> v" { Clo(Var(x), Sub(v, y)) if (x == y) => v; }
    Subst "x-tau2" "x[s] -> x   if s does not replace x" { Clo(Var(x), Sub(_, y)) if (x != y) => Var(x); }
    Subst "alpha-tau1" "'a['a:=e] -> e" { Clo(CoVar(a), Sub(e, b)) if (a == b) => e; }
    Subst "alpha-tau2" "'a[s] -> 'a   if s does not replace 'a" { Clo(CoVar(a), Sub(_, b)) if (a != b) => CoVar(a); }
    Subst "dot-tau" "(v . e)[s] -> v[s] . e[s]" { Clo(Dot(v, e), s) => Dot(Clo(v, s), Clo(e, s)); }
    Subst "dot~-tau" "(e . v)[s] -> e[s] . v[s]" { Clo(CoDot(e, v), s) => CoDot(Clo(e, s), Clo(v, s)); }
    Subst "lambda-tau" r"(\x.v)[s] -> \x.v[s]" {
        Clo(Lam(v, x), s) => Lam(Clo([v], s), x) where { let (v, x) = avoid_capture(store, v, x, s); };
    }
    Subst "lambda~-tau" r"(\'a.e)[s] -> \'a.e[s]" {
        Clo(CoLam(e, a), s) => CoLam(Clo([e], s), a) where { let (e, a) = avoid_capture(store, e, a, s); };
    }
    Subst "mu-tau" "(mu 'a.c)[s] -> mu 'a.c[s]" {
        Clo(Mu(c, a), s) => Mu(Clo([c], s), a) where { let (c, a) = avoid_capture(store, c, a, s); };
    }
    Subst "mu~-tau" "(mu x.c)[s] -> mu x.c[s]" {
        Clo(CoMu(c, x), s) => CoMu(Clo([c], s), x) where { let (c, x) = avoid_capture(store, c, x, s); };
    }
}

/// The binder `name` and its `body`, renamed if need be so that its scope can take in `other`.
fn extend_over(store: &mut Store, body: Term, name: Name, other: Term) -> (Term, Name) {
    rename_apart(store, body, name, |store, name| is_free(store, name, other))
}
