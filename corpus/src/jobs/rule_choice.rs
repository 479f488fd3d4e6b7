//! A choice of rules by name, which applies to any calculus.

use crate::jobs::Method;
use ateb_calculi::{Calculus, Refusal};
use ateb_engine::RuleSet;
use std::borrow::Cow;

/// A choice of rules that applies to any calculus. The default is all that a strategy may fire.
#[derive(Clone, Debug, Default)]
pub struct RuleChoice {
    substitution_only: bool,
    preferred: Option<String>,
    allowed: Option<String>,
}

impl RuleChoice {
    /// The substitution subsystem.
    pub fn substitution() -> Self {
        RuleChoice {
            substitution_only: true,
            ..RuleChoice::default()
        }
    }

    /// The same rules, with the one called `rule` winning wherever it fits beside another.
    pub fn preferring(self, rule: &str) -> Self {
        RuleChoice {
            preferred: Some(rule.into()),
            ..self
        }
    }

    /// The same rules and the one called `rule`, such as λwsn's c4, which no strategy fires.
    pub fn allowing(self, rule: &str) -> Self {
        RuleChoice {
            allowed: Some(rule.into()),
            ..self
        }
    }

    /// The name that records use.
    pub(crate) fn name(&self) -> &'static str {
        if self.substitution_only {
            "subst"
        } else {
            "all"
        }
    }

    /// The `strategy` of a record: the method's name, and the preferred rule if the method heeds one.
    pub(crate) fn describe(&self, method: Method) -> String {
        let preference = self
            .preferred
            .iter()
            .filter(|_| !matches!(method, Method::Random(_)))
            .flat_map(|rule| [" preferring ", rule]);
        std::iter::once(method.name()).chain(preference).collect()
    }

    pub(crate) fn is_substitution_only(&self) -> bool {
        self.substitution_only
    }

    /// Like [`RuleChoice::of`], with the reason as a refusal.
    pub(crate) fn rules_of<'a>(&self, calculus: &'a Calculus) -> Result<Cow<'a, RuleSet>, Refusal> {
        self.of(calculus).map_err(Refusal::Undefined)
    }

    /// Like [`RuleChoice::rules_of`], if `method` is defined for them.
    pub(crate) fn for_method<'a>(
        &self,
        calculus: &'a Calculus,
        method: Method,
    ) -> Result<Cow<'a, RuleSet>, Refusal> {
        let rules = self.rules_of(calculus)?;
        method.check(calculus, &rules)?;
        Ok(rules)
    }

    /// The chosen rules of `calculus`, or why there are none.
    pub fn of<'a>(&self, calculus: &'a Calculus) -> Result<Cow<'a, RuleSet>, String> {
        let all = calculus.rules();
        let find = |name: &str| {
            all.find(name).ok_or_else(|| {
                let names: Vec<&str> = all.rules().iter().map(|rule| rule.name()).collect();
                format!(
                    "{} has no rule `{name}`; its rules are {}",
                    calculus.name(),
                    names.join(" ")
                )
            })
        };
        let mut rules = Cow::Borrowed(if self.substitution_only {
            calculus.substitution_rules()
        } else {
            all
        });
        if let Some(name) = &self.allowed {
            rules = Cow::Owned(rules.allowing(find(name)?));
        }
        if let Some(name) = &self.preferred {
            rules = Cow::Owned(rules.preferring(find(name)?));
        }
        Ok(rules)
    }
}
