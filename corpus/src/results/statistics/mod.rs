//! Statistics of reduction lengths, exact at any magnitude.

mod moments;
mod records;
mod sample;
mod seen;

pub use moments::{Decimal, Moments};
pub(crate) use records::QUANTILES;
pub use sample::{Sample, Setting};

use ateb_engine::Count;
use seen::SeenRecords;
use std::collections::BTreeMap;

/// The runs on the terms of one size.
#[derive(Clone, Debug, Default)]
pub(crate) struct OfSize {
    /// Of those that finished.
    pub(crate) lengths: Moments,
    pub(crate) divergent: u64,
    /// How many reached a limit, and so are undecided.
    pub(crate) limits: u64,
    pub(crate) largest_result: Option<Count>,
}

impl OfSize {
    fn add(&mut self, sample: &Sample) {
        if let Some(steps) = &sample.steps {
            self.lengths.add(steps);
        }
        self.divergent += u64::from(sample.status == "diverges");
        self.limits += u64::from(sample.status.ends_with("-limit"));
        if sample.result_size > self.largest_result {
            self.largest_result = sample.result_size.clone();
        }
    }

    /// The share that is proved to diverge.
    pub(crate) fn divergent_share(&self) -> Option<Decimal> {
        (self.terms() > 0).then(|| Decimal::of_ratio(self.divergent, self.terms()))
    }

    pub(crate) fn terms(&self) -> u64 {
        self.lengths.count() + self.divergent + self.limits
    }
}

/// The runs of one calculus, strategy and rule set. Only finished runs enter the figures.
#[derive(Clone, Debug, Default)]
pub struct Group {
    /// What the runs have in common.
    pub(crate) setting: Setting,
    /// That of the calculus, or else its name.
    pub(crate) title: String,
    /// Of all the lengths.
    pub(crate) moments: Moments,
    /// How many terms have each length.
    pub(crate) histogram: BTreeMap<Count, u64>,
    /// By the size of the input.
    pub(crate) by_size: BTreeMap<Count, OfSize>,
    /// By the size of the term as it was given, before any translation.
    pub(crate) by_source_size: BTreeMap<Count, OfSize>,
    /// How often each rule fired.
    pub(crate) rules: Vec<(String, Count)>,
    /// How many runs have no length, by their status.
    pub(crate) others: BTreeMap<String, u64>,
    /// The first of the longest runs.
    pub(crate) longest: Option<Sample>,
    seen: SeenRecords,
}

impl Group {
    /// The least length that `percent` per cent of the finished runs do not exceed.
    pub fn quantile(&self, percent: u64) -> Option<&Count> {
        let rank = (u128::from(self.moments.count()) * u128::from(percent)).div_ceil(100);
        let mut seen = 0;
        let mut lengths = self.histogram.iter();
        let reached = lengths.find(|(_, terms)| {
            seen += u128::from(**terms);
            seen >= rank
        });
        reached.map(|(length, _)| length)
    }

    /// How many runs there are, finished or not.
    pub fn terms(&self) -> u64 {
        self.moments.count() + self.others.values().sum::<u64>()
    }

    /// How many runs were proved never to end.
    pub fn divergent(&self) -> u64 {
        self.others.get("diverges").copied().unwrap_or(0)
    }

    /// How many runs reached a limit.
    pub fn undecided(&self) -> u64 {
        let limited = self
            .others
            .iter()
            .filter(|(status, _)| status.ends_with("-limit"));
        limited.map(|(_, terms)| terms).sum()
    }

    /// What is missing or doubled among saved results, in words.
    pub(crate) fn complaints(&self) -> Vec<String> {
        self.seen.complaints()
    }

    fn add(&mut self, sample: Sample) {
        if !sample.is_saved {
            return self.count_in(sample);
        }
        for new in self.seen.insert(sample) {
            self.count_in(new);
        }
    }

    fn count_in(&mut self, mut sample: Sample) {
        if let Some(size) = sample.source_size.as_ref().or(sample.size.as_ref()) {
            self.by_source_size
                .entry(size.clone())
                .or_default()
                .add(&sample);
        }
        if let Some(size) = &sample.size {
            self.by_size.entry(size.clone()).or_default().add(&sample);
        }
        let Some(steps) = &sample.steps else {
            let status = if sample.status == "normal" {
                "not counted".into()
            } else {
                sample.status.into_owned()
            };
            return *self.others.entry(status).or_default() += 1;
        };

        self.moments.add(steps);
        *self.histogram.entry(steps.clone()).or_default() += 1;
        for (name, count) in std::mem::take(&mut sample.rules) {
            match self.rules.iter_mut().find(|(known, _)| *known == name) {
                Some((_, total)) => *total += &count,
                None => self.rules.push((name, count)),
            }
        }
        let rank = |sample: &Sample| (sample.steps.clone(), std::cmp::Reverse(sample.index));
        if self
            .longest
            .as_ref()
            .is_none_or(|longest| rank(&sample) > rank(longest))
        {
            self.longest = Some(sample);
        }
    }
}

/// Groups of runs, in the order in which they first came.
#[derive(Default)]
pub struct Statistics {
    groups: Vec<Group>,
}

impl Statistics {
    /// Counts one run. A saved one that was counted before is only noted.
    pub fn add(&mut self, sample: Sample) {
        let at = self
            .groups
            .iter()
            .position(|group| group.setting == sample.setting)
            .unwrap_or_else(|| {
                self.groups.push(Group {
                    setting: sample.setting.clone(),
                    title: sample
                        .title
                        .as_ref()
                        .unwrap_or(&sample.setting.calculus)
                        .clone(),
                    ..Group::default()
                });
                self.groups.len() - 1
            });
        self.groups[at].add(sample);
    }

    /// The groups, each with its rules by falling count.
    pub fn into_groups(mut self) -> Vec<Group> {
        for group in &mut self.groups {
            for new in group.seen.end_stretch() {
                group.count_in(new);
            }
            group
                .rules
                .sort_by(|(a, many), (b, more)| more.cmp(many).then(a.cmp(b)));
        }
        self.groups
    }
}
