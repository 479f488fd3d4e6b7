//! What a check found of one property.

use crate::results::{ToValue, Value, fields, getters, object};
use ateb_calculi::internal::Finding;
use ateb_calculi::{Calculus, Property, Verdict};

getters! {
    /// A term on which a property fails.
    Counterexample {
        /// The term t.
        term: String,
        /// The u ⋖ t that cannot follow it, for simulation.
        u: Option String,
        /// What goes wrong.
        reason: String,
        /// A shell command that shows it again.
        command: String,
    }
}

impl ToValue for Counterexample {
    fn to_value(&self) -> Value<'_> {
        object!["term" => self.term(), "u" => self.u(), "reason" => self.reason(), "command" => self.command()]
    }
}

getters! {
    /// What became of one property.
    CheckRecord {
        /// Its name.
        property: String,
        /// The weightiest verdict among the cases.
        verdict: Verdict,
        /// How many cases were tried.
        cases: u64,
        /// The smallest term on which it fails.
        counterexample: Option String,
        /// How many cases reached a budget or a limit.
        undecided: u64,
        /// Every term of up to so many nodes was tried.
        exhaustive_size: Option u64,
        /// One counterexample for each lemma that fails.
        counterexamples: Vec Counterexample,
        /// Why the property says nothing here.
        reason: Option String,
        /// The calculus.
        calculus: String,
        /// The largest index, label and set, and the most free names, of the terms that `exhaustive_size` counts.
        exhaustive_bound: Option u64,
    }
}

fields!(CheckRecord:
    property, verdict = verdict_name, cases, counterexample, undecided, exhaustive_size,
    counterexamples, reason, calculus, exhaustive_bound,
);

impl CheckRecord {
    fn verdict_name(&self) -> &'static str {
        self.verdict.name()
    }

    /// The `findings` of the lemmas of `property` together.
    pub(super) fn new(calculus: &Calculus, property: Property, findings: &[&Finding]) -> Self {
        let mut all = Finding::default();
        let mut counterexamples = Vec::new();
        for &finding in findings {
            all.merge(finding.clone());
            if let Some(found) = finding.counterexample() {
                counterexamples.push(Counterexample {
                    term: found.term().into(),
                    u: found.related().map(String::from),
                    reason: found.reason().into(),
                    command: command(calculus, property, found.term()),
                });
            }
        }
        CheckRecord {
            property: property.name().into(),
            verdict: all.verdict(),
            cases: all.cases(),
            counterexample: all.counterexample().map(|found| found.term().into()),
            undecided: all.undecided(),
            counterexamples,
            calculus: calculus.name().into(),
            ..CheckRecord::default()
        }
    }
}

fn command(calculus: &Calculus, property: Property, term: &str) -> String {
    let mut words = vec!["ateb", "check", "-c", calculus.name()];
    if calculus.is_as_printed() {
        words.push("--as-printed");
    }
    words.extend(["--property", property.name(), "-e", term]);
    crate::results::words::shell_command(words)
}
