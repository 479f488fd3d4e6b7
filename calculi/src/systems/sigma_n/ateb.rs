//! Ateb and ⋖ for λσn, which are those of λσ with names.

use super::SigmaN;
use crate::calculus::{Proof, Technique};
use crate::systems::sigma::ateb::{ORDER, ProofRules, ateb, initialise};

const RULES: ProofRules = ProofRules {
    b: SigmaN::rule_number("B"),
    lambda: SigmaN::rule_number("Lambda"),
    clos: SigmaN::rule_number("Clos"),
    map: SigmaN::rule_number("Map"),
    var_cons: SigmaN::rule_number("VarCons1"),
};

pub(super) const TECHNIQUE: Technique = Technique::Proof(Proof {
    ateb: |store, term, _| ateb(store, term),
    initialise: |walk, store, u, t| initialise(&RULES, walk, store, u, t),
    order: Some(ORDER),
});
