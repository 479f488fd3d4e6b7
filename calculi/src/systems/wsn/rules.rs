//! The rules of λwsn.
//!
//! `t[x,u,Γ,Δ]` is `Clo(t, With(Sub(u, x), Sets(Γ, Δ)))`, and `Γt` is `Weak(t, Γ)`. The sets Γ, Δ, Λ
//! and Φ are `g`, `d`, `l` and `p`. Up to α, x is not in Γ, so the paper's x ∈ Λ∖Γ is x ∈ Λ; a Γ that
//! holds the same name means another variable.

use crate::kernel::binding::set::{contains, difference, intersection, union, with, without};
use crate::kernel::binding::{avoid_capture, is_free, rename_apart, set};
use crate::kernel::symbols::{App, Clo, Lam, Sets, Sub, Var, With};
use crate::systems::wsn::kinds::Weak;
use ateb_engine::{Name, Store, Term, build, rules};

/// An expression over sets of names: `+` is ∪, `-` is ∖, `*` is ∩, and `{x}` is a set of one.
macro_rules! set {
    ($store:ident, ($($inner:tt)+)) => { set!($store, $($inner)+) };
    ($store:ident, $a:ident) => { $a };
    ($store:ident, $a:tt + {$x:ident}) => { set!(@with $store, with, $a, $x) };
    ($store:ident, $a:tt - {$x:ident}) => { set!(@with $store, without, $a, $x) };
    ($store:ident, $a:tt + $b:tt) => { set!(@with $store, union, $a, $b) };
    ($store:ident, $a:tt - $b:tt) => { set!(@with $store, difference, $a, $b) };
    ($store:ident, $a:tt * $b:tt) => { set!(@with $store, intersection, $a, $b) };
    (@with $store:ident, $operation:ident, $a:tt, $b:tt) => {{
        let left = set!($store, $a);
        let right = set!($store, $b);
        $operation($store, left, right)
    }};
}

rules! {
    pub(super) Wsn, store [structural];
    Beta "b" r"D(\x.t) Gu -> t[x,u,G,D]   a missing weakening is {}" {
        App(Weak(Lam(t, x), d), u) => Clo(t, With(Sub(u, x), Sets(g, d))) where { let (u, g) = peel(store, u); };
        App(Lam(t, x), u) => Clo(t, With(Sub(u, x), Sets(g, { set::empty(store) }))) where { let (u, g) = peel(store, u); };
    }
    Subst "a" "(t u)[x,v,G,D] -> t[x,v,G,D] u[x,v,G,D]" { Clo(App(t, u), s) => App(Clo(t, s), Clo(u, s)); }
    Subst "e1" "(Lt)[x,u,G,D] -> (D + L-x)t   if x in L" {
        Clo(Weak(t, l), With(Sub(_, x), Sets(_, d))) if (contains(store, l, x)) => Weak(t, { set!(store, d + (l - {x})) });
    }
    Subst "n1" "y[x,t,G,D] -> Dy" { Clo(Var(y), With(Sub(_, x), Sets(_, d))) if (x != y) => Weak(Var(y), d); }
    Subst "n2" "x[x,t,G,D] -> Gt" { Clo(Var(y), With(Sub(t, x), Sets(g, _))) if (x == y) => Weak(t, g); }
    Subst "c1" "t[y,u,L,P][x,v,G,D] -> t[y,u[x,v,G-L,D + L-G],L*G,D + P-x]   if x in P, not in L" {
        Clo(Clo(t, With(Sub(u, y), Sets(l, p))), With(Sub(v, x), Sets(g, d)))
            if (contains(store, p, x) && !contains(store, l, x))
            => Clo(t, With(
                Sub(Clo(u, With(Sub(v, x), Sets({ set!(store, g - l) }, { set!(store, d + (l - g)) }))), y),
                Sets({ set!(store, l * g) }, { set!(store, d + (p - {x})) })
            ));
    }
    Subst "c2" "t[y,u,L,P][x,v,G,D] -> t[x,v,G-P + y,D + P-G][y,u[x,v,G-L,D + L-G],L*G,G*P]   if x in neither P nor L" {
        Clo(Clo(t, With(Sub(u, y), Sets(l, p))), With(Sub(v, x), Sets(g, d)))
            if (!contains(store, p, x) && !contains(store, l, x))
            => Clo(Clo([t], With(Sub(v, x), Sets({ set!(store, (g - p) + {y}) }, { set!(store, d + (p - g)) }))), With(
                Sub(Clo(u, With(Sub(v, x), Sets({ set!(store, g - l) }, { set!(store, d + (l - g)) }))), y),
                Sets({ set!(store, l * g) }, { set!(store, g * p) })
            ))
            where { let (t, y) = rename_away(store, t, y, x, [v, g, d, p]); };
    }
    Subst "c3" "t[y,u,L,P][x,v,G,D] -> t[y,u,L-x + D,P-x + D]   if x in P and in L" {
        Clo(Clo(t, With(s, Sets(l, p))), With(Sub(_, x), Sets(_, d))) if (contains(store, p, x) && contains(store, l, x))
            => Clo(t, With(s, Sets({ set!(store, d + (l - {x})) }, { set!(store, d + (p - {x})) })));
    }
    Subst "f" r"(\y.t)[x,u,G,D] -> \y.t[x,u,G + y,D]" {
        Clo(Lam(t, y), s) => Lam(Clo([t], [under(store, s, y)]), y) where { let (t, y) = avoid_capture(store, t, y, s); };
    }
    Subst "e2" "(Lt)[x,u,G,D] -> (G*L)t[x,u,G-L,D + L-G]   if x not in L" {
        Clo(Weak(t, l), With(Sub(u, x), Sets(g, d))) if (!contains(store, l, x))
            => Weak(Clo(t, With(Sub(u, x), Sets({ set!(store, g - l) }, { set!(store, d + (l - g)) }))), { set!(store, g * l) });
    }
    Subst "d" "GDt -> (G + D)t" { Weak(Weak(t, d), g) => Weak(t, { set!(store, g + d) }); }
    Subst "empty" "{}t -> t" { Weak(t, g) if (set::is_empty(store, g)) => t; }
    OnRequest "c4" "t[y,u,L,P][x,v,G,D] -> t[x,v,G-P + y,D + P-G][y,u,D + L-x,G*P]   if x in L, not in P" {
        Clo(Clo(t, With(Sub(u, y), Sets(l, p))), With(Sub(v, x), Sets(g, d)))
            if (contains(store, l, x) && !contains(store, p, x))
            => Clo(
                Clo([t], With(Sub(v, x), Sets({ set!(store, (g - p) + {y}) }, { set!(store, d + (p - g)) }))),
                With(Sub(u, y), Sets({ set!(store, d + (l - {x})) }, { set!(store, g * p) }))
            )
            where { let (t, y) = rename_away(store, t, y, x, [v, g, d, p]); };
    }
}

/// `u` without its outer weakening, and that weakening or ∅.
fn peel(store: &mut Store, u: Term) -> (Term, Term) {
    Weak.open(store.node(u))
        .unwrap_or_else(|| (u, set::empty(store)))
}

/// The substitution `s` with y added to its Γ.
fn under(store: &mut Store, s: Term, y: Name) -> Term {
    ateb_engine::cases!(store, s; With(u, Sets(g, d)) => build!(store, With(u, Sets({ with(store, g, y) }, d))), _ => s)
}

/// The binder `y` and its body `t`, renamed if `y` is `x` or is free in one of `parts`.
fn rename_away(store: &mut Store, t: Term, y: Name, x: Name, parts: [Term; 4]) -> (Term, Name) {
    rename_apart(store, t, y, |store, name| {
        name == x || parts.into_iter().any(|part| is_free(store, name, part))
    })
}
