//! One thread of a batch. It has a store of its own, so the hot path takes no lock.

use super::feed::{Feed, Source};
use super::order::Piece;
use crate::batch::Batch;
use ateb_engine::{Limits, Store};
use parking_lot::{Mutex, RwLock, RwLockReadGuard};
use std::time::{Duration, Instant};

/// How long a chunk of entries should take: short enough to keep the threads evenly loaded.
const CHUNK_TIME: Duration = Duration::from_millis(2);
pub(super) const MAX_CHUNK: usize = 1024;
pub(super) const MAX_BYTES: usize = 256 << 10;

/// A slow chunk sends what it has after so long, so that results show.
const PIECE_TIME: Duration = Duration::from_millis(50);

pub(super) struct Worker<'a, S> {
    batch: &'a Batch,
    feed: &'a Mutex<Feed<S>>,
    /// Held for reading to use a share of the memory, and for writing to use all of it.
    memory: &'a RwLock<()>,
    share: Limits,
    store: Store,
}

impl<'a, S: Source> Worker<'a, S> {
    pub(super) fn new(batch: &'a Batch, feed: &'a Mutex<Feed<S>>, memory: &'a RwLock<()>) -> Self {
        let share = batch
            .limits
            .with_memory(batch.limits.memory() / batch.threads() as u64);
        Worker {
            batch,
            feed,
            memory,
            share,
            store: batch.store(),
        }
    }

    pub(super) fn run<A, P: Default>(
        mut self,
        work: &impl Fn(&mut Store, &S::Item) -> A,
        gather: &impl Fn(&mut P, &S::Item, A) -> usize,
        mut send: impl FnMut(Piece<P>),
    ) {
        let mut chunk = Vec::new();
        let mut wanted = 1;
        let empty = |at| Piece {
            places: at..at,
            bytes: 0,
            content: P::default(),
        };
        while !self.batch.is_interrupted() {
            let mut piece = empty(self.feed.lock().take(wanted, &mut chunk));
            let count = chunk.len();
            let started = Instant::now();
            if count == 0 {
                return;
            }
            let mut share = self.memory.read();
            for entry in chunk.drain(..) {
                let answer = self.answer(&mut share, &entry, work);
                if self.batch.is_interrupted() {
                    break;
                }
                piece.bytes = gather(&mut piece.content, &entry, answer) + size_of::<Piece<P>>();
                piece.places.end += 1;
                if piece.bytes > MAX_BYTES || started.elapsed() > PIECE_TIME {
                    let next = empty(piece.places.end);
                    RwLockReadGuard::unlocked(&mut share, || {
                        send(std::mem::replace(&mut piece, next))
                    });
                }
            }
            drop(share);
            let fitting =
                CHUNK_TIME.as_nanos() * count as u128 / started.elapsed().as_nanos().max(1);
            wanted = (fitting as usize).clamp(1, MAX_CHUNK.min(wanted * 2));
            if !piece.places.is_empty() {
                send(piece);
            }
        }
    }

    fn answer<A>(
        &mut self,
        share: &mut RwLockReadGuard<()>,
        entry: &S::Item,
        work: &impl Fn(&mut Store, &S::Item) -> A,
    ) -> A {
        let store = &mut self.store;
        store.begin(self.share);
        let answer = work(store, entry);
        if !store.was_short_of_memory() {
            store.reset_if_large();
            return answer;
        }
        *store = self.batch.store();
        if self.batch.threads() == 1 {
            return answer;
        }
        drop(answer);
        RwLockReadGuard::unlocked(share, || {
            let _alone = self.memory.write();
            work(&mut self.batch.store(), entry)
        })
    }
}
