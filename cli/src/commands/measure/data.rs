//! The statistics as JSON and CSV.

use crate::record::{Format, Layout, exact_json};
use ateb_corpus::internal::{Decimal, Group, Moments};
use ateb_engine::Count;
use serde_json::{Map, Value, json};

pub const QUANTILES: [(&str, u64); 5] =
    [("p25", 25), ("median", 50), ("p75", 75), ("p90", 90), ("p99", 99)];

/// From 2^53 on a float would lose digits, so the whole part goes as a string.
fn decimal(value: Option<Decimal>) -> Value {
    value.map_or(Value::Null, |value| match exact_json(value.whole()) {
        digits @ Value::String(_) => digits,
        _ => value.to_f64().into(),
    })
}

fn figures(moments: &Moments) -> Map<String, Value> {
    let exact = |count: Option<&Count>| count.map_or(Value::Null, exact_json);
    let figures = [
        ("count", moments.count().into()),
        ("mean", decimal(moments.mean())),
        ("deviation", decimal(moments.deviation())),
        ("min", exact(moments.min())),
        ("max", exact(moments.max())),
        ("steps", exact_json(moments.sum())),
    ];
    figures.into_iter().map(|(name, value)| (name.into(), value)).collect()
}

fn with(head: Value, rest: impl IntoIterator<Item = (String, Value)>) -> Value {
    let Value::Object(head) = head else { return head };
    head.into_iter().chain(rest).collect::<Map<_, _>>().into()
}

pub fn as_json(group: &Group) -> Value {
    let setting = &group.setting;
    let head = json!({"calculus": setting.calculus, "strategy": setting.strategy, "rule_set": setting.rule_set, "file": setting.file, "terms": group.terms()});
    let quantiles = QUANTILES.map(|(name, percent)| {
        (name.into(), group.quantile(percent).map_or(Value::Null, exact_json))
    });
    let by_size = group.by_size.iter().map(|(size, (moments, limits))| {
        with(json!({"size": exact_json(size), "limits": limits}), figures(moments))
    });
    let details =
        [
            (
                "longest",
                json!(group.longest.as_ref().map(
                    |run| json!({"index": run.index, "source": run.source, "term": run.term})
                )),
            ),
            ("unfinished", json!(group.others)),
            (
                "rules",
                group
                    .rules
                    .iter()
                    .map(|(name, count)| (name.clone(), exact_json(count)))
                    .collect::<Map<_, _>>()
                    .into(),
            ),
            ("by_size", by_size.collect()),
            (
                "histogram",
                group
                    .histogram
                    .iter()
                    .map(|(steps, terms)| json!({"steps": exact_json(steps), "count": terms}))
                    .collect(),
            ),
        ];
    with(
        head,
        figures(&group.moments)
            .into_iter()
            .chain(quantiles)
            .chain(details.map(|(name, value)| (name.into(), value))),
    )
}

const COLUMNS: &[&str] = &[
    "table",
    "calculus",
    "strategy",
    "rule_set",
    "file",
    "key",
    "count",
    "mean",
    "deviation",
    "min",
    "max",
    "steps",
    "p25",
    "median",
    "p75",
    "p90",
    "p99",
    "source",
    "term",
];

/// One tidy table. `table` says what a row describes, and `key` which size, rule, length or status.
pub fn as_csv(groups: &[Group]) -> String {
    let layout = Layout { format: Format::Csv, columns: COLUMNS };
    let mut out = layout.header().into_bytes();
    for group in groups {
        let start = |table: &str, key: String| {
            let (mut record, setting) = (layout.record(), &group.setting);
            record
                .field("table", table)
                .field("calculus", &setting.calculus)
                .field("strategy", &setting.strategy);
            record
                .field("rule_set", &setting.rule_set)
                .field("file", &setting.file)
                .field("key", key);
            record
        };
        let described = |table, key, moments: &Moments| {
            let (mut record, text) =
                (start(table, key), |value: Option<Decimal>| value.map(|value| value.to_string()));
            record
                .field("count", moments.count())
                .field("mean", text(moments.mean()))
                .field("deviation", text(moments.deviation()));
            record
                .field("min", moments.min())
                .field("max", moments.max())
                .field("steps", moments.sum());
            record
        };
        let (mut all, longest) =
            (described("all", String::new(), &group.moments), group.longest.as_ref());
        for (name, percent) in QUANTILES {
            all.field(name, group.quantile(percent));
        }
        out.extend(
            all.field("source", longest.map(|run| &run.source))
                .field("term", longest.map(|run| &run.term))
                .finish(),
        );
        group.others.iter().for_each(|(status, terms)| {
            out.extend(start("unfinished", status.clone()).field("count", terms).finish())
        });
        group.by_size.iter().for_each(|(size, (moments, _))| {
            out.extend(described("size", size.to_string(), moments).finish())
        });
        group.rules.iter().for_each(|(rule, steps)| {
            out.extend(start("rule", rule.clone()).field("steps", steps).finish())
        });
        group.histogram.iter().for_each(|(steps, terms)| {
            out.extend(start("length", steps.to_string()).field("count", terms).finish())
        });
    }
    String::from_utf8_lossy(&out).into_owned()
}
