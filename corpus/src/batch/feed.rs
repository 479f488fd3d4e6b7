//! Hands out the work of a batch in chunks: the entries of a corpus, or a range of numbers.

use super::worker::{MAX_BYTES, MAX_CHUNK};
use crate::input::{Corpus, Entry};
use std::ops::Range;

/// A chunk is at most one in so many of the items taken so far. In a small corpus, a few slow terms
/// then do not land on one thread.
const LEAST_CHUNKS: u64 = 64;

pub(super) trait Source: Iterator + Send {
    /// Whether the next item is at hand, so that taking it will hardly wait.
    fn is_at_hand(&self) -> bool;

    fn bytes(item: &Self::Item) -> usize;
}

impl Source for Corpus {
    fn is_at_hand(&self) -> bool {
        self.is_ready()
    }

    fn bytes(entry: &Entry) -> usize {
        entry.text().len()
    }
}

impl Source for Range<u64> {
    fn is_at_hand(&self) -> bool {
        true
    }

    fn bytes(_: &u64) -> usize {
        0
    }
}

pub(super) struct Feed<S> {
    source: S,
    taken: u64,
}

impl<S: Source> Feed<S> {
    pub(super) fn new(source: S) -> Self {
        Feed { source, taken: 0 }
    }

    /// Takes up to `wanted` items, and returns the place of the first.
    pub(super) fn take(&mut self, wanted: usize, chunk: &mut Vec<S::Item>) -> u64 {
        let wanted = wanted.min(1 + (self.taken / LEAST_CHUNKS).min(MAX_CHUNK as u64) as usize);
        let mut bytes = 0;
        while let Some(item) = self.source.next() {
            bytes += S::bytes(&item);
            chunk.push(item);
            if chunk.len() >= wanted || bytes > MAX_BYTES || !self.source.is_at_hand() {
                break;
            }
        }
        let first = self.taken;
        self.taken += chunk.len() as u64;
        first
    }
}
