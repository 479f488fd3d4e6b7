//! The rules of a calculus, as records.

use super::RuleChoice;
use crate::results::{fields, getters};
use ateb_calculi::{Calculus, Notation};
use ateb_engine::{Role, Rule};

getters! {
    /// One rule.
    RuleRecord {
        /// Its name.
        name: String,
        /// The smallest choice of rules that has it: `subst`, `all` or `on request`.
        set: String,
        /// The rule as a reader would write it.
        rule: String,
    }
}

fields!(RuleRecord: name, set, rule);

/// The rules of `calculus` in `choice`, and those that fire only on request.
///
/// ```
/// use ateb_calculi::{Calculus, Notation};
/// use ateb_corpus::{RuleChoice, jobs::list_rules};
///
/// let rules = list_rules(Calculus::named("x").unwrap(), &RuleChoice::substitution(), Notation::Ascii);
/// assert_eq!(rules[2].rule(), "x[t/x] -> t");
/// ```
pub fn list_rules(calculus: &Calculus, choice: &RuleChoice, notation: Notation) -> Vec<RuleRecord> {
    let is_chosen = |rule: &&Rule| !choice.is_substitution_only() || rule.role() != Role::Beta;
    let record = |rule: &Rule| {
        let set = match rule.role() {
            Role::Beta => "all",
            Role::Subst => "subst",
            _ => "on request",
        };
        let text = calculus.respell(rule.text(), notation != Notation::Ascii);
        RuleRecord {
            name: rule.name().into(),
            set: set.into(),
            rule: notation.finish(text),
        }
    };
    calculus
        .rules()
        .rules()
        .iter()
        .filter(is_chosen)
        .map(record)
        .collect()
}
