//! The kinds of node that only λwsn has.

#![allow(non_upper_case_globals)]

use ateb_engine::{Kind, Term};

/// λwsn's `Γt`, as `Weak(t, Γ)`.
pub(crate) const Weak: Kind<Term, Term> = Kind::new(28);
