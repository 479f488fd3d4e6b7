//! The kinds of node that only λυ has.

#![allow(non_upper_case_globals)]

use ateb_engine::{Kind, Term};

/// λυ's `u/`.
pub(crate) const Slash: Kind<Term, ()> = Kind::new(12);
pub(crate) const Lift: Kind<Term, ()> = Kind::new(14);
