//! Finds a calculus by its name, its file or its text.

use super::{Diagnostic, read_text};
use ateb_calculi::{Calculus, SyntaxError};
use std::path::Path;

type Load = fn(&str, &str) -> Result<Calculus, SyntaxError>;

/// The built-in or shipped calculus called `name`, or else the calculus file or rule file at that path. A
/// `name` of several lines is itself the text of a calculus file.
pub fn find_calculus(name: &str) -> Result<Calculus, Box<Diagnostic>> {
    find_or_load(name, Calculus::from_rules)
}

/// Like [`find_calculus`], with a rule file loaded [for termination](Calculus::from_rules_for_termination).
pub fn find_calculus_for_termination(name: &str) -> Result<Calculus, Box<Diagnostic>> {
    find_or_load(name, Calculus::from_rules_for_termination)
}

fn find_or_load(name: &str, load_rules: Load) -> Result<Calculus, Box<Diagnostic>> {
    // The name may come from a corpus, which must not make this wait on a device.
    let is_file = || Path::new(name).is_file();
    // To ship a calculus must not change what the name of a user's file means.
    if let Some(calculus) =
        Calculus::named(name).filter(|own| !own.is_calculus_file() || !is_file())
    {
        return Ok(calculus.clone());
    }
    if name.contains('\n') && !is_file() {
        let text = unindented(name);
        return Calculus::from_source("", &text)
            .map_err(|error| Box::new(Diagnostic::of_syntax("<calculus>", 1, &text, &error)));
    }
    if !is_file() {
        let names: Vec<&str> = Calculus::built_in()
            .iter()
            .chain(Calculus::shipped())
            .map(Calculus::name)
            .collect();
        let message = format!(
            "no such calculus or file; the calculi are {}",
            names.join(", ")
        );
        return Err(Box::new(Diagnostic::new(name, 0, message)));
    }
    let text = read_text(Path::new(name))?;
    let load = if is_calculus_file(name, &text) {
        Calculus::from_source
    } else {
        load_rules
    };
    // A certificate with rules of its own is refused under the name of one of ateb's calculi.
    let own_name = Calculus::named(name).map_or(name.into(), |_| format!("./{name}"));
    let loaded = load(&own_name, &text);
    if is_damaged(&loaded, &text) {
        let message =
            "a symbol here is not UTF-8, and the encoding cannot be known: save the file as UTF-8";
        return Err(Box::new(Diagnostic::new(name, 0, message)));
    }
    loaded.map_err(|error| Box::new(Diagnostic::of_syntax(name, 1, &text, &error)))
}

/// A rule file starts with a parenthesis or a comment of its own, so no text is both.
fn is_calculus_file(name: &str, text: &str) -> bool {
    let is_rule_file = text.trim_start().starts_with(['(', ';']);
    let has_section = text
        .lines()
        .any(|line| line.split_whitespace().next() == Some("syntax"));
    !is_rule_file
        && (has_section
            || name
                .to_ascii_lowercase()
                .trim_end_matches(".gz")
                .ends_with(".calc"))
}

/// In a comment, a byte that cannot be read does no harm.
fn is_damaged(loaded: &Result<Calculus, SyntaxError>, text: &str) -> bool {
    let is_unread = |text: &str| text.contains(char::REPLACEMENT_CHARACTER);
    match loaded {
        Ok(calculus) => {
            is_unread(calculus.title()) && calculus.is_calculus_file()
                || calculus
                    .rules()
                    .rules()
                    .iter()
                    .any(|rule| is_unread(rule.text()))
        }
        Err(error) => text.get(error.span()).is_some_and(is_unread),
    }
}

/// `text` without the indentation that all its lines share, as a string in a program has.
fn unindented(text: &str) -> String {
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let shared = text
        .lines()
        .filter(|line| !line.trim().is_empty())
        .map(indentation)
        .min()
        .unwrap_or(0);
    text.lines()
        .flat_map(|line| [&line[shared.min(indentation(line))..], "\n"])
        .collect()
}
