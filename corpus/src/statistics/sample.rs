//! What the statistics need of one run, made now or saved before.

use crate::{Entry, Failure, Method, Normalizer, Rendering, RuleChoice};
use ateb_calculi::Calculus;
use ateb_engine::{Count, Store};
use serde_json::Value;
use std::borrow::Cow;

/// A longer term is known by its place alone.
const MAX_TERM_BYTES: usize = 100_000;

/// What the runs of a group have in common.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setting {
    /// The name that `-c` takes.
    pub calculus: String,
    /// The name that `-s` takes.
    pub strategy: String,
    /// The name that `--rules` takes.
    pub rule_set: String,
    /// The file, if files are kept apart.
    pub file: Option<String>,
}

/// One run.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    /// Its group.
    pub setting: Setting,
    /// The index of its term.
    pub index: u64,
    /// `file:line` of its term.
    pub source: String,
    /// Its term, if that is known.
    pub term: Option<String>,
    /// Why it did not finish, if it was made now.
    pub failure: Option<Failure>,
    /// Its length, if it finished and was counted.
    pub steps: Option<Count>,
    pub(super) status: Cow<'static, str>,
    pub(super) size: Option<Count>,
    pub(super) rules: Vec<(String, Count)>,
    pub(super) is_saved: bool,
}

fn number(value: &Value, field: &str) -> Result<Option<Count>, String> {
    let count = match value {
        Value::Null => return Ok(None),
        Value::String(digits) if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            digits.parse().ok()
        }
        _ => value.as_u64().map(Count::from),
    };
    count.map(Some).ok_or_else(|| {
        format!("`{field}` is {value}, which is no exact count: a spreadsheet may have rounded it")
    })
}

impl Sample {
    /// The run that `entry` records, if it is a saved result of `normalize`.
    pub fn of_saved(entry: &Entry) -> Option<Result<Sample, Failure>> {
        let (saved, unknown) = (entry.saved.as_deref()?, || "unknown".to_owned());
        let status = saved.status.clone()?;
        let sample = || {
            let rules = saved.rules.as_object().into_iter().flatten();
            let rules = rules.map(|(name, count)| {
                Ok((name.clone(), number(count, "rules")?.unwrap_or_default()))
            });
            Ok(Sample {
                setting: Setting {
                    calculus: saved.calculus.clone().unwrap_or_else(unknown),
                    strategy: saved.strategy.clone().unwrap_or_else(unknown),
                    rule_set: saved.rule_set.clone().unwrap_or_else(unknown),
                    file: None,
                },
                index: number(&saved.index, "index")?.and_then(|index| index.to_u64()).unwrap_or(0),
                source: saved.source.clone().unwrap_or_default(),
                term: saved.input.clone(),
                failure: None,
                steps: number(&saved.steps, "steps")?.filter(|_| status == "normal"),
                size: number(&saved.input_size, "input_size")?,
                rules: rules.collect::<Result<_, String>>()?,
                status: status.into(),
                is_saved: true,
            })
        };
        Some(sample().map_err(|message: String| entry.error(message)))
    }

    /// Normalises the term of `entry`.
    pub fn of_run(
        store: &mut Store,
        entry: &Entry,
        calculus: &Calculus,
        method: Method,
        rules: &RuleChoice,
    ) -> Sample {
        let normalizer =
            Normalizer::new().with_method(method).with_rules(rules.clone()).with_inputs(true);
        let outcome = normalizer
            .with_rendering(Rendering::new().with_max_size(0))
            .normalize_in(calculus, store, entry);
        let counts = outcome.tally().into_iter().flat_map(|tally| tally.by_rule());
        let fired =
            calculus.rules().rules().iter().zip(counts).filter(|(_, count)| **count != Count::ZERO);
        Sample {
            setting: Setting {
                calculus: calculus.name().into(),
                strategy: rules.describe(method),
                rule_set: rules.name().into(),
                file: None,
            },
            index: entry.index(),
            source: entry.source(),
            term: (entry.text().len() <= MAX_TERM_BYTES).then(|| entry.text().trim().into()),
            failure: outcome.failure().cloned(),
            steps: outcome.steps(),
            status: outcome.status().into(),
            size: outcome.input_size().cloned(),
            rules: fired.map(|(rule, count)| (rule.name().into(), count.clone())).collect(),
            is_saved: false,
        }
    }
}
