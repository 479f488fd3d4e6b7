//! A group as a record, and as the rows of one tidy table.

use super::{Decimal, Group, Moments, OfSize};
use crate::results::{Record, Value, fields, getters, object};
use ateb_engine::Count;
use std::collections::BTreeMap;

fields!(Group:
    calculus, strategy, rule_set, file, terms, count, mean, deviation, min, max, steps, p25, median,
    p75, p90, p99, longest = longest_value, unfinished = unfinished_value, rules = rules_value,
    by_size = by_size_value, histogram = histogram_value, divergent, undecided, size_model[!], margin, by_source_size = by_source_size_value, source_model[!],
);

macro_rules! quantiles {
    ($($name:ident $percent:literal),*) => {
        pub(crate) const QUANTILES: &[(&str, u64)] = &[$((stringify!($name), $percent)),*];

        impl Group {
            $(fn $name(&self) -> Option<&Count> { self.quantile($percent) })*
        }

        impl TidyRow {
            $(fn $name(&self) -> Option<&Count> {
                self.quantiles.iter().find(|(percent, _)| *percent == $percent).map(|(_, steps)| steps)
            })*
        }
    };
}

quantiles!(p25 25, median 50, p75 75, p90 90, p99 99);

impl Group {
    /// The name of the calculus.
    pub fn calculus(&self) -> &str {
        &self.setting.calculus
    }

    /// The name of the strategy.
    pub fn strategy(&self) -> &str {
        &self.setting.strategy
    }

    /// `all` or `subst`.
    pub fn rule_set(&self) -> &str {
        &self.setting.rule_set
    }

    /// The file, if files are kept apart.
    pub fn file(&self) -> Option<&str> {
        self.setting.file.as_deref()
    }

    /// The model of the sizes, if they are not numbers of nodes.
    pub fn size_model(&self) -> Option<&str> {
        self.setting.size_model.as_deref()
    }

    /// The model of the sizes of the source terms, if that is not the one of the other sizes.
    pub fn source_model(&self) -> Option<&str> {
        self.setting.source_model.as_deref()
    }

    /// Half the width of the 95% confidence interval for the mean length.
    pub fn margin(&self) -> Option<Decimal> {
        self.moments.margin()
    }

    /// How many runs finished.
    pub fn count(&self) -> u64 {
        self.moments.count()
    }

    /// Their mean length.
    pub fn mean(&self) -> Option<Decimal> {
        self.moments.mean()
    }

    /// The standard deviation of their lengths, as a population.
    pub fn deviation(&self) -> Option<Decimal> {
        self.moments.deviation()
    }

    /// The least length.
    pub fn min(&self) -> Option<&Count> {
        self.moments.min()
    }

    /// The greatest length.
    pub fn max(&self) -> Option<&Count> {
        self.moments.max()
    }

    /// The sum of the lengths.
    pub fn steps(&self) -> &Count {
        self.moments.sum()
    }

    fn longest_value(&self) -> Option<Value<'_>> {
        let run = self.longest.as_ref()?;
        Some(object!["index" => run.index, "source" => &run.source, "term" => run.term.as_ref()])
    }

    fn unfinished_value(&self) -> Value<'_> {
        Value::map(self.others.iter().map(|(status, &terms)| (status, terms)))
    }

    fn rules_value(&self) -> Value<'_> {
        Value::map(self.rules.iter().map(|(name, count)| (name, count)))
    }

    fn by_size_value(&self) -> Value<'_> {
        Group::sizes_value(&self.by_size)
    }

    /// What the sizes of its source terms count.
    pub(crate) fn size_unit(&self) -> String {
        match self.source_model().or(self.size_model()) {
            None | Some("var1") => "nodes".into(),
            Some("binary") => "bits".into(),
            Some(model) => format!("{} size", crate::results::words::one_line(model)),
        }
    }

    fn by_source_size_value(&self) -> Value<'_> {
        Group::sizes_value(&self.by_source_size)
    }

    fn sizes_value(sizes: &BTreeMap<Count, OfSize>) -> Value<'_> {
        Value::list(sizes.iter().map(|(size, runs)| {
            object![
            "size" => size,
            "limits" => runs.limits,
            "count" => runs.lengths.count(),
            "mean" => runs.lengths.mean(),
            "deviation" => runs.lengths.deviation(),
            "min" => runs.lengths.min(),
            "max" => runs.lengths.max(),
            "steps" => runs.lengths.sum(),
            "divergent" => runs.divergent,
            "largest_result" => runs.largest_result.as_ref(),
            "margin" => runs.lengths.margin(),
            "divergent_share" => runs.divergent_share(),
            ]
        }))
    }

    fn histogram_value(&self) -> Value<'_> {
        Value::list(
            self.histogram
                .iter()
                .map(|(steps, &terms)| object!["steps" => steps, "count" => terms]),
        )
    }

    /// The figures as rows of one table. A row's `table` says what it describes, and its `key` which
    /// status, size, rule or length.
    pub fn tidy_rows(&self) -> Vec<impl Record + use<>> {
        let row = |table: &str, key: String| TidyRow {
            table: table.into(),
            calculus: self.calculus().into(),
            strategy: self.strategy().into(),
            rule_set: self.rule_set().into(),
            file: self.setting.file.clone(),
            key,
            ..TidyRow::default()
        };
        let mut all = row("all", String::new()).describing(&self.moments);
        for &(_, percent) in QUANTILES {
            if let Some(steps) = self.quantile(percent) {
                all.quantiles.push((percent, steps.clone()));
            }
        }
        if let Some(run) = &self.longest {
            all.source = Some(run.source.clone());
            all.term = run.term.clone();
        }
        all.divergent = Some(self.divergent());
        all.undecided = Some(self.undecided());
        let mut rows = vec![all];
        for (status, &terms) in &self.others {
            rows.push(TidyRow {
                count: Some(terms),
                ..row("unfinished", status.clone())
            });
        }
        for (table, sizes) in [
            ("size", &self.by_size),
            ("source-size", &self.by_source_size),
        ] {
            for (size, runs) in sizes {
                rows.push(TidyRow {
                    divergent: Some(runs.divergent),
                    undecided: Some(runs.limits),
                    largest_result: runs.largest_result.clone(),
                    ..row(table, size.to_string()).describing(&runs.lengths)
                });
            }
        }
        for (rule, steps) in &self.rules {
            rows.push(TidyRow {
                steps: Some(steps.clone()),
                ..row("rule", rule.clone())
            });
        }
        for (steps, &terms) in &self.histogram {
            rows.push(TidyRow {
                count: Some(terms),
                ..row("length", steps.to_string())
            });
        }
        rows
    }
}

getters! {
    TidyRow {
        table: String,
        calculus: String,
        strategy: String,
        rule_set: String,
        file: Option String,
        key: String,
        count: Option u64,
        mean: Option Decimal,
        deviation: Option Decimal,
        min: Option Count,
        max: Option Count,
        steps: Option Count,
        source: Option String,
        term: Option String,
        divergent: Option u64,
        undecided: Option u64,
        largest_result: Option Count,
        margin: Option Decimal,;
        quantiles: Vec<(u64, Count)>,
    }
}

fields!(TidyRow:
    table, calculus, strategy, rule_set, file, key, count, mean, deviation, min, max, steps, p25,
    median, p75, p90, p99, source, term, divergent, undecided, largest_result, margin,
);

impl TidyRow {
    fn describing(self, lengths: &Moments) -> Self {
        TidyRow {
            count: Some(lengths.count()),
            mean: lengths.mean(),
            margin: lengths.margin(),
            deviation: lengths.deviation(),
            min: lengths.min().cloned(),
            max: lengths.max().cloned(),
            steps: Some(lengths.sum().clone()),
            ..self
        }
    }
}
