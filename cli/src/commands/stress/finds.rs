//! What `stress` found, in words.

use ateb_corpus::internal::words::{brief, counted, place};
use ateb_corpus::jobs::{Loop, StressRecord};

/// Empty for a term that could not be tried.
pub fn describe(record: &StressRecord) -> String {
    let Some(steps) = record.steps() else {
        return String::new();
    };
    let steps = counted(steps, "step");
    let mut text = if let Some(found) = record.found_loop() {
        describe_loop(record, found)
    } else if let Some(law) = record.violation() {
        format!(
            "violation: {law}, from {}",
            record.term().unwrap_or_default()
        )
    } else if record.terminates() {
        format!("terminates: the longest reduction takes {steps}")
    } else if record.status() == "normal" {
        format!("the longest reduction found takes {steps}, which is a lower bound")
    } else {
        format!("still running after {steps}")
    };
    if let Some((beta, bound)) = record.beta_steps().zip(record.pure_bound()) {
        text += &format!(
            "\n  most B-steps found: {}; longest β-reduction of the pure term: {}",
            brief(beta),
            brief(bound)
        );
    }
    if record.outruns() == Some(true) {
        text += "\n  flagged: it outruns the pure bound and keeps going, so strong normalisation may not be preserved";
    }
    text
}

fn describe_loop(record: &StressRecord, found: &Loop) -> String {
    let steps = record
        .derivation()
        .map_or(&[][..], |derivation| derivation.steps());
    let rules: Vec<&str> = steps
        .iter()
        .skip(found.after() as usize)
        .map(|step| step.rule())
        .collect();
    let values: Vec<String> = found
        .substitution()
        .iter()
        .map(|(variable, value)| format!("{variable} := {value}"))
        .collect();
    let instance = if values.is_empty() {
        String::new()
    } else {
        format!(", with {}", values.join(", "))
    };
    let lead = match found.after() {
        0 => "the term".into(),
        after => format!("after {}, the subterm", counted(after, "step")),
    };
    format!(
        "diverges: {lead}\n    {}\n  reduces by {} to\n    {}\n  which has it again at {}{instance}",
        found.term(),
        rules.join(", "),
        found.reduct(),
        place(found.path())
    )
}
