//! The kinds of node that only λws has.

#![allow(non_upper_case_globals)]

use ateb_engine::{Kind, Term};

/// λws's `<k>t`.
pub(crate) const Label: Kind<Term, u32> = Kind::new(20);
pub(crate) const Gap: Kind<u32, u32> = Kind::hidden(22);
