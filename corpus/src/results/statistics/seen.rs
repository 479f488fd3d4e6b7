//! Which records of a sharded run have been seen.

use std::collections::{BTreeMap, HashMap};

/// No more shards than this are guessed from the gaps.
const MAX_SHARDS: u64 = 10_000;

/// A set of indices, by words of 64.
#[derive(Clone, Debug, Default)]
struct Indices(BTreeMap<u64, u64>);

impl Indices {
    fn insert(&mut self, index: u64) -> bool {
        let word = self.0.entry(index / 64).or_default();
        let bit = 1 << (index % 64);
        std::mem::replace(word, *word | bit) & bit == 0
    }

    fn contains(&self, index: u64) -> bool {
        self.0
            .get(&(index / 64))
            .is_some_and(|word| word >> (index % 64) & 1 == 1)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct SeenRecords {
    /// Results of different corpora share indices, but not input files.
    by_input: HashMap<String, Indices>,
    all: Indices,
    present: u64,
    highest: u64,
    /// How many came again, and the first.
    doubled: Option<(u64, u64)>,
}

impl SeenRecords {
    /// Notes a record, and says whether it is new.
    pub(super) fn insert(&mut self, source: &str, index: u64) -> bool {
        if index == 0 {
            return true;
        }
        let file = source.rsplit_once(':').map_or(source, |(file, _)| file);
        let is_new = self.by_input.entry(file.into()).or_default().insert(index);
        if !is_new {
            self.doubled.get_or_insert((0, index)).0 += 1;
        }
        self.present += u64::from(self.all.insert(index));
        self.highest = self.highest.max(index);
        is_new
    }

    pub(super) fn complaints(&self) -> Vec<String> {
        let doubled = self.doubled.map(|(count, first)| {
            format!("a shard is doubled: {count} records came twice, from index {first} on, and are counted once")
        });
        let first_gap = (1..self.highest).find(|&index| !self.all.contains(index));
        let missing = first_gap.map(|first| {
            let count = self.highest - self.present;
            let cause = self
                .missing_shards()
                .unwrap_or("a shard is missing or unfinished".into());
            format!(
                "{cause}: {count} of {} records are absent, from index {first} on",
                self.highest
            )
        });
        doubled.into_iter().chain(missing).collect()
    }

    /// The shards, if the gaps at the start repeat with a period.
    fn missing_shards(&self) -> Option<String> {
        let start: Vec<bool> = (1..=self.highest.min(MAX_SHARDS * 4))
            .map(|index| self.all.contains(index))
            .collect();
        let period = (2..=start.len() / 2)
            .find(|&period| start.iter().zip(&start[period..]).all(|(a, b)| a == b))?;
        let shards: Vec<String> = (0..period)
            .filter(|&at| !start[at])
            .map(|at| format!("{}/{period}", at + 1))
            .collect();
        (1..=8)
            .contains(&shards.len())
            .then(|| format!("shard {} is missing", shards.join(" and shard ")))
    }
}
