//! What the statistics need of one run, made now or saved before.

use crate::input::{Entry, Failure};

use ateb_engine::Count;
use serde_json::Value;
use std::borrow::Cow;

/// What the runs of a group have in common.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setting {
    /// As records name it.
    pub(crate) calculus: String,
    /// As records name it.
    pub(crate) strategy: String,
    /// As records name it.
    pub(crate) rule_set: String,
    /// The file, if files are kept apart.
    pub(crate) file: Option<String>,
    /// How sizes are measured, if not in nodes.
    pub(crate) size_model: Option<String>,
}

/// One run.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    /// Its group.
    pub(crate) setting: Setting,
    /// The index of its term.
    pub(crate) index: u64,
    /// `file:line` of its term.
    pub(crate) source: String,
    /// Its term, if that is known.
    pub(crate) term: Option<String>,
    /// Why it did not finish, if it was made now.
    pub(crate) failure: Option<Failure>,
    /// Its length, if it finished and was counted.
    pub(crate) steps: Option<Count>,
    pub(crate) status: Cow<'static, str>,
    pub(crate) size: Option<Count>,
    pub(crate) rules: Vec<(String, Count)>,
    pub(crate) result_size: Option<Count>,
    pub(crate) is_saved: bool,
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
        let saved = entry.saved.as_deref()?;
        let unknown = || "unknown".to_owned();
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
                    size_model: saved.size_model.clone(),
                },
                index: number(&saved.index, "index")?
                    .and_then(|index| index.to_u64())
                    .unwrap_or(0),
                source: saved.source.clone().unwrap_or_default(),
                term: saved.input.clone(),
                failure: None,
                steps: number(&saved.steps, "steps")?.filter(|_| status == "normal"),
                size: number(&saved.input_size, "input_size")?,
                rules: rules.collect::<Result<_, String>>()?,
                status: status.into(),
                result_size: number(&saved.size, "size")?,
                is_saved: true,
            })
        };
        Some(sample().map_err(|message: String| entry.error(message)))
    }
}
