//! A reduction saved as JSON: a term, and a rule and a position for each step.

use super::{ToValue, Value, object};
use crate::input::{Diagnostic, Failure, find_calculus, read_text};
use ateb_calculi::Calculus;
use ateb_engine::{Collector, Redex, RuleSet, Stop, Store, Term};
use serde::{Deserialize, Serialize};
use std::path::Path;

const VERSION: u64 = 1;

/// One step of a [`Derivation`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    rule: String,
    path: Vec<usize>,
    /// Which match of a rule with a context it is, from 0.
    #[serde(default, skip_serializing_if = "is_first")]
    way: u32,
}

fn is_first(way: &u32) -> bool {
    *way == 0
}

impl Step {
    /// The step that contracts `redex` in `term`.
    pub fn new(rules: &RuleSet, store: &Store, term: Term, redex: &Redex) -> Self {
        Step {
            rule: rules.rules()[redex.rule()].name().into(),
            path: redex.position(store, term),
            way: redex.way(),
        }
    }

    pub(crate) fn named(rule: &str, path: Vec<usize>, way: u32) -> Self {
        Step {
            rule: rule.into(),
            path,
            way,
        }
    }

    /// The name of the rule.
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// The position: children are numbered from 1, in strategy order.
    pub fn path(&self) -> &[usize] {
        &self.path
    }

    /// Which match of the rule it is, from 0. Only a rule with a context has several.
    pub fn way(&self) -> u32 {
        self.way
    }

    /// Its rule, with the number of its match unless that is the first.
    pub fn label(&self) -> String {
        match self.way {
            0 => self.rule.clone(),
            way => format!("{}#{}", self.rule, u64::from(way) + 1),
        }
    }
}

/// A term and the steps taken from it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Derivation {
    /// Absent in the first version of the format.
    #[serde(default, skip_serializing)]
    version: u64,
    #[serde(default)]
    calculus: Option<String>,
    term: String,
    derivation: Vec<Step>,
    /// The file that it was read from, for errors.
    #[serde(skip)]
    file: String,
}

impl Derivation {
    /// A derivation from `term` that has no step yet.
    pub fn new(calculus: &Calculus, store: &mut Store, term: Term) -> Result<Self, Stop> {
        Ok(Derivation::of_text(
            calculus,
            &calculus.print_exactly(store, term)?,
        ))
    }

    pub(crate) fn of_text(calculus: &Calculus, term: &str) -> Self {
        Derivation {
            version: 0,
            calculus: Some(calculus.name().into()),
            term: term.into(),
            derivation: Vec::new(),
            file: String::new(),
        }
    }

    /// `redexes` contracted in turn, from `term`, as far as they apply.
    pub fn of_redexes(
        calculus: &Calculus,
        store: &mut Store,
        mut term: Term,
        redexes: &[Redex],
    ) -> Result<Self, Stop> {
        let mut derivation = Derivation::new(calculus, store, term)?;
        let mut collector = Collector::new(store);
        let rules = calculus.rules().with_rules_on_request();
        for redex in redexes {
            let Some(reduct) = rules.apply(store, term, redex) else {
                break;
            };
            derivation.push(Step::new(&rules, store, term, redex));
            term = reduct;
            store.tick()?;
            collector.collect_if_due(store, std::slice::from_mut(&mut term));
        }
        Ok(derivation)
    }

    /// The derivations in a file, at least one. The outer error is of I/O, the inner of content.
    pub fn read(path: &Path) -> Result<Result<Vec<Self>, Box<Diagnostic>>, Box<Diagnostic>> {
        Ok(Derivation::parse(
            &path.to_string_lossy(),
            &read_text(path)?,
        ))
    }

    /// The derivations in `text`, at least one. Errors name `file`.
    pub fn parse(file: &str, text: &str) -> Result<Vec<Self>, Box<Diagnostic>> {
        let fault =
            |line: usize, message: String| Box::new(Diagnostic::new(file, line as u64, message));
        let mut derivations = Vec::new();
        for derivation in serde_json::Deserializer::from_str(text).into_iter::<Derivation>() {
            let derivation = derivation
                .map_err(|error| fault(error.line(), format!("this is no derivation: {error}")))?;
            if derivation.version > VERSION {
                return Err(fault(
                    0,
                    format!("version {} needs a later ateb", derivation.version),
                ));
            }
            derivations.push(Derivation {
                file: file.into(),
                ..derivation
            });
        }
        if derivations.is_empty() {
            Err(fault(0, "this file holds no derivation".into()))
        } else {
            Ok(derivations)
        }
    }

    /// One line of JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("strings and numbers always serialise")
    }

    /// The first term, as text.
    pub fn term(&self) -> &str {
        &self.term
    }

    /// The steps.
    pub fn steps(&self) -> &[Step] {
        &self.derivation
    }

    /// Adds a step, unchecked.
    pub fn push(&mut self, step: Step) {
        self.derivation.push(step);
    }

    /// The calculus, which is the one named in the derivation unless `given`, and the first term.
    pub fn start(
        &self,
        given: Option<&Calculus>,
        store: &mut Store,
    ) -> Result<(Calculus, Term), Failure> {
        let name = self
            .calculus
            .as_deref()
            .unwrap_or(Calculus::lambda().name());
        let calculus = given.cloned().map_or_else(|| find_calculus(name), Ok)?;
        let term = calculus
            .parse(store, &self.term)
            .or_else(|error| calculus.parse_in_ari(store, &self.term).ok_or(error))
            .map_err(|error| {
                Failure::of_syntax(&format!("the term in {}", self.file), 1, &self.term, &error)
            })?;
        Ok((calculus, term))
    }

    /// A failure that blames this derivation.
    pub(crate) fn error(&self, message: String) -> Failure {
        Box::new(Diagnostic::new(&self.file, 0, message)).into()
    }

    /// The step that follows the first `taken`, checked and applied to `term`; `None` after the last.
    pub fn step(
        &self,
        rules: &RuleSet,
        store: &mut Store,
        term: Term,
        taken: usize,
    ) -> Result<Option<(Redex, Term)>, Failure> {
        let Some(Step {
            rule: name,
            path,
            way,
        }) = self.derivation.get(taken)
        else {
            return Ok(None);
        };
        let fault = |cause: &str| {
            let message = format!(
                "step {} ({name} at {path:?}) does not apply: {cause}",
                taken + 1
            );
            self.error(message)
        };
        let rule = rules
            .find(name)
            .ok_or_else(|| fault("the calculus has no such rule"))?;
        let redex = Redex::at(store, term, rule, path)
            .ok_or_else(|| fault("the term has no such position"))?
            .in_way(*way);
        let reduct = rules.apply(store, term, &redex);
        store.tick()?;
        let reduct = reduct.ok_or_else(|| {
            fault(if rules.is_enabled(rule) {
                "the rule does not fit there"
            } else {
                "the rule is not in force"
            })
        })?;
        Ok(Some((redex, reduct)))
    }
}

impl ToValue for Step {
    fn to_value(&self) -> Value<'_> {
        match self.way {
            0 => object!["rule" => self.rule(), "path" => self.path()],
            way => object!["rule" => self.rule(), "path" => self.path(), "way" => u64::from(way)],
        }
    }
}

impl ToValue for Derivation {
    fn to_value(&self) -> Value<'_> {
        object!["calculus" => self.calculus.as_ref(), "term" => self.term(), "derivation" => self.steps()]
    }
}
