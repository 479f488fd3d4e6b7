//! Rules in first-order form with nothing forgotten, for questions of confluence. Numbers are unary.

use super::Calculus;
use super::problem::{Problem, Rule, Tree};
use crate::kernel::Refusal;
use crate::syntax::Form;
use ateb_engine::RuleSet;

/// The functions of a calculus file that come before those of its forms. No rule defines the last two.
pub(crate) const ZERO: usize = 0;
pub(crate) const SUCCESSOR: usize = 1;
pub(crate) const PLUS: usize = 2;
pub(crate) const MINUS: usize = 3;
pub(crate) const FIRST_FORM: usize = 4;

/// A condition on two numbers or two names.
#[derive(Clone)]
pub(crate) struct Comparison {
    pub(crate) sides: [Tree; 2],
    /// Whether the first may be less than the second, equal to it, and greater.
    pub(crate) admits: [bool; 3],
}

#[derive(Clone)]
pub(crate) struct ExactRule {
    pub(crate) rule: Rule,
    pub(crate) conditions: Vec<Comparison>,
    /// The variables that stand for numbers and names, which no step changes.
    pub(crate) data: Vec<usize>,
}

pub(crate) struct Exact {
    pub(crate) rules: Vec<ExactRule>,
    /// How the functions from [`FIRST_FORM`] on are written. A rule file has none.
    pub(crate) forms: Vec<Form>,
    pub(crate) has_names: bool,
}

impl Exact {
    /// The form of `rules`, which come from `calculus`, if each has one.
    pub(crate) fn of(calculus: &Calculus, rules: &RuleSet) -> Result<Exact, Refusal> {
        let missing = |cause: &str| {
            Refusal::Undefined(format!("critical pairs are not computed, because {cause}"))
        };
        if calculus.has_extra_variables() {
            return Err(missing(
                "a rule has a variable on the right that its left lacks",
            ));
        }
        if calculus.is_rule_file() {
            let plain = |rule| ExactRule {
                rule,
                conditions: Vec::new(),
                data: Vec::new(),
            };
            let rules = Problem::of(calculus, rules)?
                .rules
                .into_iter()
                .map(plain)
                .collect();
            return Ok(Exact {
                rules,
                forms: Vec::new(),
                has_names: false,
            });
        }
        if rules.is_restricted() {
            return Err(missing("steps are restricted to a context"));
        }
        let exact = calculus.definition.exact.as_ref().and_then(|make| make());
        let mut exact = exact.ok_or_else(|| missing("no calculus file states these rules"))?;
        let in_force = || {
            (0..rules.rules().len())
                .filter(|&rule| rules.is_enabled(rule))
                .map(|rule| rules.rules()[rule].name())
        };
        exact
            .rules
            .retain(|own| in_force().any(|name| name == own.rule.name));
        match in_force().find(|name| exact.rules.iter().all(|own| own.rule.name != *name)) {
            Some(name) => Err(missing(&format!("the rule {name} looks at whole subterms"))),
            None => Ok(exact),
        }
    }

    /// Whether its steps on terms with variables are all that the calculus can do on their instances.
    pub(crate) fn is_plain(&self) -> bool {
        fn computes(tree: &Tree) -> bool {
            matches!(tree, Tree::Apply(function, parts) if [PLUS, MINUS].contains(function) || parts.iter().any(computes))
        }
        let is_plain = |own: &ExactRule| {
            own.conditions.is_empty() && (self.forms.is_empty() || !computes(&own.rule.right))
        };
        !self.has_names && self.rules.iter().all(is_plain)
    }
}
