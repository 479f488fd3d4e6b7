//! The kinds of node that only λ̄μμ̃ has.

#![allow(non_upper_case_globals)]

use ateb_engine::{Kind, Name, Term};

/// λ̄μμ̃'s `α`, `<v|e>`, `αλ.e`, `μα.c`, `μ̃x.c`, `v · e` and `e · v`.
pub(crate) const CoVar: Kind<Name, ()> = Kind::new(32);
pub(crate) const Cut: Kind<Term, Term> = Kind::new(34);
pub(crate) const CoLam: Kind<Term, Name> = Kind::new(33);
pub(crate) const Mu: Kind<Term, Name> = Kind::new(36);
pub(crate) const CoMu: Kind<Term, Name> = Kind::new(37);
pub(crate) const Dot: Kind<Term, Term> = Kind::new(38);
pub(crate) const CoDot: Kind<Term, Term> = Kind::new(39);
