//! Which saved records have been seen. Results of different corpora or seeds share their indices, so
//! they are told apart by what they say at an index that both have.

use super::Sample;
use std::collections::BTreeMap;

/// No more shards than this are guessed from the gaps.
const MAX_SHARDS: u64 = 10_000;
/// So many records that all came before are a shard given twice.
const MAX_WAITING: usize = 10_000;
const PAGE: u64 = 64;

/// The fingerprints of the records of one piece of work, by index. None is 0.
#[derive(Clone, Debug, Default)]
struct Work {
    pages: BTreeMap<u64, [u32; PAGE as usize]>,
    present: u64,
    highest: u64,
}

/// Records with rising indices, as one shard has them.
#[derive(Clone, Debug, Default)]
struct Stretch {
    records: Vec<(u64, u32)>,
    /// The works that it has not contradicted.
    candidates: Vec<usize>,
    /// Its records that one of those has already.
    waiting: Vec<Sample>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct SeenRecords {
    works: Vec<Work>,
    stretch: Stretch,
    /// How many came again, and the first.
    doubled: Option<(u64, u64)>,
}

impl SeenRecords {
    /// Notes a record, and returns those that are now known to be new.
    pub(super) fn insert(&mut self, sample: Sample) -> Vec<Sample> {
        let index = sample.index;
        if index == 0 {
            return vec![sample];
        }
        let mut new = Vec::new();
        let has_ended = self
            .stretch
            .records
            .last()
            .is_none_or(|&(last, _)| last >= index);
        if has_ended || self.stretch.waiting.len() == MAX_WAITING {
            new = self.end_stretch();
            self.stretch.candidates = (0..self.works.len()).collect();
        }
        let Stretch {
            records,
            candidates,
            waiting,
        } = &mut self.stretch;
        records.push((index, sample.fingerprint));
        candidates.retain(|&work| {
            self.works[work]
                .get(index)
                .is_none_or(|known| known == sample.fingerprint)
        });
        if candidates.is_empty() {
            new.append(waiting);
        }
        if candidates
            .iter()
            .any(|&work| self.works[work].get(index).is_some())
        {
            waiting.push(sample);
        } else {
            new.push(sample);
        }
        new
    }

    /// Adds the last stretch to a work, and returns its waiting records that this work lacked.
    pub(super) fn end_stretch(&mut self) -> Vec<Sample> {
        let Stretch {
            records,
            candidates,
            waiting,
        } = std::mem::take(&mut self.stretch);
        if records.is_empty() {
            return Vec::new();
        }
        let overlaps = |&work: &usize| {
            waiting
                .iter()
                .any(|sample| self.works[work].get(sample.index).is_some())
        };
        let chosen = candidates
            .iter()
            .copied()
            .find(overlaps)
            .or(candidates.first().copied());
        let chosen = chosen.unwrap_or_else(|| {
            self.works.push(Work::default());
            self.works.len() - 1
        });
        let work = &mut self.works[chosen];
        let (doubled, new): (Vec<_>, _) = waiting
            .into_iter()
            .partition(|sample| work.get(sample.index).is_some());
        if let Some(first) = doubled.first() {
            self.doubled.get_or_insert((0, first.index)).0 += doubled.len() as u64;
        }
        for (index, fingerprint) in records {
            work.set(index, fingerprint);
        }
        new
    }

    pub(super) fn complaints(&self) -> Vec<String> {
        let doubled = self.doubled.map(|(count, first)| {
            format!("a shard is doubled: {count} records came twice, from index {first} on, and are counted once")
        });
        doubled
            .into_iter()
            .chain(self.works.iter().find_map(Work::gaps))
            .collect()
    }
}

impl Work {
    fn get(&self, index: u64) -> Option<u32> {
        let page = self.pages.get(&(index / PAGE))?;
        Some(page[(index % PAGE) as usize]).filter(|&fingerprint| fingerprint != 0)
    }

    fn set(&mut self, index: u64, fingerprint: u32) {
        self.present += u64::from(self.get(index).is_none());
        self.highest = self.highest.max(index);
        self.pages.entry(index / PAGE).or_insert([0; PAGE as usize])[(index % PAGE) as usize] =
            fingerprint;
    }

    fn gaps(&self) -> Option<String> {
        let first = (1..self.highest).find(|&index| self.get(index).is_none())?;
        let count = self.highest - self.present;
        let cause = self
            .missing_shards()
            .unwrap_or("a shard is missing or unfinished".into());
        Some(format!(
            "{cause}: {count} of {} records are absent, from index {first} on",
            self.highest
        ))
    }

    /// The shards, if the gaps at the start repeat with a period.
    fn missing_shards(&self) -> Option<String> {
        let start: Vec<bool> = (1..=self.highest.min(MAX_SHARDS * 4))
            .map(|index| self.get(index).is_some())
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
