//! Ateb and ⋖ for λσn, which are those of λσ with names.

use crate::calculus::{Proof, Technique};
use crate::systems::sigma::ateb::{ORDER, ateb, initialise};

pub(super) const TECHNIQUE: Technique = Technique::Proof(Proof {
    ateb: |store, term, _| ateb(store, term),
    initialise,
    order: Some(ORDER),
});
