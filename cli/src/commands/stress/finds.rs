//! What `stress` found, in words.

use crate::table::sections;
use ateb_corpus::internal::words::{brief, counted, place};
use ateb_corpus::jobs::{Loop, StressRecord};

/// Empty for a term that could not be tried.
pub fn describe(record: &StressRecord) -> String {
    let Some(steps) = record.steps() else {
        return String::new();
    };
    let steps = counted(steps, "step");
    let rules = if record.rule_set() == Some("all") {
        " under all rules"
    } else {
        " under --rules subst"
    };
    let mut text = if let Some(found) = record.found_loop() {
        describe_loop(record, found)
    } else if record.status() == "diverges" {
        format!(
            "diverges: it has an infinite reduction that never loops\n{}",
            sections(record.explanation()).trim_end()
        )
    } else if let Some(law) = record.violation() {
        format!(
            "violation: {law}, from {}",
            record.term().unwrap_or_default()
        )
    } else if record.terminates() {
        format!("terminates{rules}: the longest reduction takes {steps}")
    } else if record.status() == "normal" {
        format!("the longest reduction found{rules} takes {steps}, which is a lower bound")
    } else {
        format!("still running{rules} after {steps}, which proves nothing")
    };
    if let Some((beta, bound)) = record.beta_steps().zip(record.pure_bound()) {
        text += &format!(
            "\n  most B-steps found: {}; longest β-reduction of the pure term: {}",
            brief(beta),
            brief(bound)
        );
    }
    if record.has_other_redex() {
        text += "\n  The term has a B-redex, which only --rules all fires.";
    }
    if record.outruns() == Some(true) {
        text += "\n  The pure term is strongly normalising, so these rules do not preserve strong normalisation.";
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
