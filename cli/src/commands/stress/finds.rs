//! A find as a record.

use crate::commands::trace::place;
use crate::console::{brief, counted};
use crate::record::{Fired, Record};
use ateb_calculi::Calculus;
use ateb_calculi::internal::{Ending, Find, Loop};
use ateb_corpus::{Derivation, Failure};
use ateb_engine::{Count, Stop, Store, Tally};
use serde_json::{Map, Value, json};

pub const COLUMNS: &[&str] = &[
    "index",
    "source",
    "status",
    "size",
    "steps",
    "exact",
    "rules",
    "beta_steps",
    "pure_bound",
    "outruns",
    "loop",
    "violation",
    "calculus",
    "term",
    "derivation",
    "error",
];

/// A find, with its derivation spelled out.
pub struct Shown<'a> {
    calculus: &'a Calculus,
    pub find: Find,
    pub derivation: Option<Derivation>,
}

impl<'a> Shown<'a> {
    pub fn new(calculus: &'a Calculus, find: Find, store: &mut Store) -> Result<Self, Stop> {
        store.begin(store.limits().with_time(None));
        let term = calculus.parse(store, &find.term).ok();
        let derivation = term
            .zip(find.redexes.as_ref())
            .map(|(term, redexes)| Derivation::of_redexes(calculus, store, term, redexes));
        Ok(Shown { calculus, derivation: derivation.transpose()?, find })
    }

    fn tally(&self) -> Option<Tally> {
        let mut counts = vec![Count::ZERO; self.calculus.rules().rules().len()];
        self.find.redexes.as_ref()?.iter().for_each(|redex| counts[redex.rule()] += &1.into());
        Some(Tally::new(counts))
    }

    /// `is_exact` is for a champion: whether no term of its size does worse.
    pub fn write(&self, record: &mut Record, is_exact: Option<bool>, with_derivation: bool) {
        let (find, tally) = (&self.find, self.tally());
        let (status, found, law) = match &find.ending {
            Ending::Terminates | Ending::Normal => ("normal", None, None),
            Ending::Running(stop) => (Failure::from(*stop).status(), None, None),
            Ending::Diverges(found) => ("diverges", Some(loop_as_json(found)), None),
            Ending::Violates(law) => ("error", None, Some(*law)),
        };
        (record.negative, record.unfinished) =
            (found.is_some() || law.is_some(), matches!(find.ending, Ending::Running(_)));
        record
            .field("status", status)
            .field("size", u64::from(find.size))
            .field("steps", &find.steps)
            .field("exact", is_exact.unwrap_or(matches!(find.ending, Ending::Terminates)))
            .field("rules", tally.as_ref().map(|tally| Fired(self.calculus.rules(), tally)))
            .field("beta_steps", &find.beta_steps)
            .field("pure_bound", &find.pure_bound)
            .field("outruns", find.outruns())
            .field("loop", found)
            .field("violation", law)
            .field("calculus", self.calculus.name())
            .field("term", &find.term);
        if with_derivation && !record.is_text() {
            record.field("derivation", self.derivation.as_ref().map(Derivation::steps));
        }
        record.say(&self.describe());
    }

    pub fn describe(&self) -> String {
        let (find, steps) = (&self.find, counted(&self.find.steps, "step"));
        let mut text = match &find.ending {
            Ending::Terminates => format!("terminates: the longest reduction takes {steps}"),
            Ending::Normal => {
                format!("the longest reduction found takes {steps}, which is a lower bound")
            }
            Ending::Running(_) => format!("still running after {steps}"),
            Ending::Diverges(found) => self.describe_loop(found),
            Ending::Violates(law) => format!("violation: {law}, from {}", find.term),
        };
        if let Some((beta, bound)) = find.beta_steps.as_ref().zip(find.pure_bound.as_ref()) {
            text += &format!(
                "\n  most B-steps found: {}; longest β-reduction of the pure term: {}",
                brief(beta),
                brief(bound)
            );
        }
        if find.outruns() {
            text += "\n  flagged: it outruns the pure bound and keeps going, so strong normalisation may not be preserved";
        }
        text
    }

    fn describe_loop(&self, found: &Loop) -> String {
        let steps = self
            .derivation
            .iter()
            .flat_map(|derivation| derivation.steps().iter().skip(found.after));
        let rules: Vec<&str> = steps.map(|step| step.rule()).collect();
        let values: Vec<String> = found
            .substitution
            .iter()
            .map(|(variable, value)| format!("{variable} := {value}"))
            .collect();
        let instance =
            if values.is_empty() { String::new() } else { format!(", with {}", values.join(", ")) };
        let lead = if found.after > 0 {
            format!("after {}, the subterm", counted(found.after, "step"))
        } else {
            "the term".into()
        };
        format!(
            "diverges: {lead}\n    {}\n  reduces by {} to\n    {}\n  which has it again at {}{instance}",
            found.term,
            rules.join(", "),
            found.reduct,
            place(&found.position)
        )
    }
}

fn loop_as_json(found: &Loop) -> Value {
    let substitution: Map<_, _> = found
        .substitution
        .iter()
        .map(|(variable, value)| (variable.clone(), value.clone().into()))
        .collect();
    json!({"after": found.after, "term": found.term, "reduct": found.reduct, "path": found.position, "substitution": substitution})
}
