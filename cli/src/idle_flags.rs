//! Warnings about flags that do less than they seem to.

use crate::console;
use clap::ArgMatches;
use clap::parser::ValueSource;
use std::path::Path;

/// The values of the flag `id`, given or by default.
fn values(matches: &ArgMatches, id: &str) -> Vec<String> {
    let raw = matches.try_get_raw(id).ok().flatten().into_iter().flatten();
    raw.map(|value| value.to_string_lossy().into_owned())
        .collect()
}

fn is_given(matches: &ArgMatches, id: &str) -> bool {
    !values(matches, id).is_empty() && matches.value_source(id) == Some(ValueSource::CommandLine)
}

pub fn warn(matches: &ArgMatches) {
    let Some((command, matches)) = matches.subcommand() else {
        return;
    };
    if is_given(matches, "retry") {
        if is_given(matches, "strategy") {
            console::warning("--retry runs each record by its own strategy, so -s changes nothing");
        }
        return;
    }
    for output in values(matches, "output") {
        warn_of_extension(
            &output,
            values(matches, "format").first().map(String::as_str),
        );
    }
    let strategies = values(matches, "strategy");
    let is_random = strategies.iter().any(|name| name == "random");
    if is_given(matches, "prefer") && is_random {
        console::warning("`random` draws among all redexes, so --prefer changes nothing for it");
    }
    if is_given(matches, "prefer") && ["explore", "stress", "check"].contains(&command) {
        console::warning(format_args!(
            "{command} follows every redex, so --prefer changes nothing"
        ));
    }
    if is_given(matches, "seed") && !strategies.is_empty() && !is_random {
        console::warning("--seed changes nothing without -s random");
    }
}

fn warn_of_extension(output: &str, format: Option<&str>) {
    let extension = Path::new(output)
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let expected = match extension.as_str() {
        "gz" | "bz2" | "xz" | "zst" | "zip" => {
            return console::warning(format_args!(
                "{output} will not be compressed: pipe the results through a program such as gzip"
            ));
        }
        "csv" => "csv",
        "json" | "jsonl" | "ndjson" => "jsonl",
        "tex" => "latex",
        _ => return,
    };
    match format {
        None => {}
        Some(format) if expected.starts_with(format) => {}
        Some(format) => console::warning(format_args!(
            "{output} will hold the format `{format}`, whatever its name: see --format {expected}"
        )),
    }
}
