//! Runs a job on every entry of a corpus, on several threads, and delivers the results in order.

mod feed;
mod machine;
mod order;
mod worker;

use crate::batch::machine::{default_memory, default_threads};
use crate::input::{Corpus, Entry};
use ateb_engine::{Limits, Store};
use feed::{Feed, Source};
use order::Order;
use parking_lot::{Mutex, RwLock};
use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use worker::Worker;

/// No thread gets a smaller share of the memory.
const LEAST_SHARE: u64 = 32 << 20;
const MAX_THREADS: u64 = 1024;
/// A guess at what an answer of any type holds.
const ANSWER_BYTES: usize = 1 << 10;
const STACK: usize = 8 << 20;

/// How a corpus is run: threads and limits. Neither the threads nor the order of the terms changes
/// a result, except that time may run out sooner or later.
#[derive(Clone, Debug)]
pub struct Batch {
    threads: usize,
    limits: Limits,
    /// When the clock began, if all its stores share one.
    started: Option<Instant>,
    interrupt: Arc<AtomicBool>,
    /// The interrupts of the batches that this one is a part of.
    outer_interrupts: Vec<Arc<AtomicBool>>,
}

impl Default for Batch {
    fn default() -> Self {
        Batch::new()
    }
}

impl Batch {
    /// All cores, ten seconds a term, and half of the memory of the machine or its control group.
    pub fn new() -> Self {
        let threads = default_threads();
        let limits = Limits::default().with_time(Some(Duration::from_secs(10)));
        Batch {
            threads,
            limits: limits.with_memory(default_memory()),
            started: None,
            interrupt: Arc::default(),
            outer_interrupts: Vec::new(),
        }
    }

    /// Uses at most `threads` threads.
    pub fn with_threads(self, threads: usize) -> Self {
        Batch { threads, ..self }
    }

    /// Limits the steps and the time of each term, and the memory of all threads together.
    pub fn with_limits(self, limits: Limits) -> Self {
        Batch { limits, ..self }
    }

    /// Makes the limit on time one for all the tables that are prepared from now on, as in a sweep.
    pub fn with_one_clock(self) -> Self {
        Batch {
            started: Some(Instant::now()),
            ..self
        }
    }

    /// The most memory that the process can be given, if `ulimit` bounds it.
    pub fn most_memory() -> Option<u64> {
        machine::addressable_memory()
    }

    /// The least that [`Batch::with_process_memory`] can work with. The program itself needs half of it.
    pub const LEAST_MEMORY: u64 = 16 << 20;

    /// Limits the memory so that the whole process stays within `bytes`, and within [`Batch::most_memory`].
    pub fn with_process_memory(self, bytes: u64) -> Self {
        let bytes = Batch::most_memory().map_or(bytes, |most| most.min(bytes));
        // The rest is for the program, its buffers, and what the allocator keeps.
        let limits = self
            .limits
            .with_memory(bytes.saturating_sub(Batch::LEAST_MEMORY / 2) / 4 * 3);
        Batch { limits, ..self }
    }

    /// Ends a run early once `flag` is set. What was delivered by then is a prefix of the whole.
    /// A run whose delivery fails sets it too.
    pub fn with_interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Batch {
            interrupt: flag,
            ..self
        }
    }

    /// The limits.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// How many threads a run uses.
    pub fn threads(&self) -> usize {
        self.threads
            .min((self.limits.memory() / LEAST_SHARE).min(MAX_THREADS) as usize)
            .max(1)
    }

    /// Whether the flag of [`Batch::with_interrupt`] is set.
    pub fn is_interrupted(&self) -> bool {
        self.interrupts().any(|flag| flag.load(Ordering::Relaxed))
    }

    fn interrupts(&self) -> impl Iterator<Item = &Arc<AtomicBool>> {
        self.outer_interrupts.iter().chain([&self.interrupt])
    }

    /// A batch for a part of this one's work. It ends with this one, and its own end leaves this one running.
    pub(crate) fn part(&self) -> Batch {
        Batch {
            interrupt: Arc::default(),
            outer_interrupts: self.interrupts().cloned().collect(),
            ..*self
        }
    }

    /// A store that has begun its work under the limits, and heeds the interrupt.
    pub fn store(&self) -> Store {
        let mut store = Store::new();
        for flag in self.interrupts() {
            store.interrupt_on(flag.clone());
        }
        let spent = self
            .started
            .map(|started| started.elapsed())
            .unwrap_or_default();
        let time = self.limits.time().map(|time| time.saturating_sub(spent));
        store.begin(self.limits.with_time(time));
        store
    }

    /// Calls `work` on each entry, and `deliver` on this thread with each answer, in order.
    ///
    /// The store has begun its work under the limits, and may be reset after the call. An entry that
    /// runs short of its thread's share of the memory is worked again alone, with all of it.
    pub fn run<A: Send>(
        &self,
        corpus: Corpus,
        work: impl Fn(&mut Store, &Entry) -> A + Sync,
        mut deliver: impl FnMut(A),
    ) {
        let gather = |answers: &mut Vec<A>, _: &Entry, answer| {
            answers.push(answer);
            answers.len() * ANSWER_BYTES
        };
        let Ok(()) = self.fold(corpus, work, gather, |answers| {
            answers.into_iter().for_each(&mut deliver);
            Ok::<(), Infallible>(())
        });
    }

    /// Like [`Batch::run`], but the workers `gather` the answers of consecutive entries into pieces,
    /// which keeps that work parallel too. `gather` returns roughly how many bytes the piece holds.
    #[doc(hidden)]
    pub fn fold<A, P: Default + Send, E>(
        &self,
        mut corpus: Corpus,
        work: impl Fn(&mut Store, &Entry) -> A + Sync,
        gather: impl Fn(&mut P, &Entry, A) -> usize + Sync,
        deliver: impl FnMut(P) -> Result<(), E>,
    ) -> Result<(), E> {
        corpus.fit_in(self.limits.memory());
        self.fold_items(corpus, work, gather, deliver)
    }

    /// Calls `work` on each number below `count`, and `deliver` with each answer in order, until that fails.
    /// A failure ends this run alone, and leaves the interrupt as it is.
    pub(crate) fn over_numbers<A: Send, E>(
        &self,
        count: u64,
        work: impl Fn(&mut Store, u64) -> A + Sync,
        mut deliver: impl FnMut(A) -> Result<(), E>,
    ) -> Result<(), E> {
        let gather = |answers: &mut Vec<A>, _: &u64, answer| {
            answers.push(answer);
            answers.len() * ANSWER_BYTES
        };
        self.part().fold_items(
            0..count,
            |store, &number| work(store, number),
            gather,
            |answers| answers.into_iter().try_for_each(&mut deliver),
        )
    }

    fn fold_items<S: Source, A, P: Default + Send, E>(
        &self,
        source: S,
        work: impl Fn(&mut Store, &S::Item) -> A + Sync,
        gather: impl Fn(&mut P, &S::Item, A) -> usize + Sync,
        mut deliver: impl FnMut(P) -> Result<(), E>,
    ) -> Result<(), E> {
        let feed = &Mutex::new(Feed::new(source));
        let memory = &RwLock::new(());
        let work = &work;
        let gather = &gather;
        let order = &Order::new(self.limits.memory());
        let mut outcome = Ok(());
        let mut deliver = |piece| {
            if outcome.is_ok() {
                outcome =
                    deliver(piece).inspect_err(|_| self.interrupt.store(true, Ordering::Relaxed));
            }
        };
        std::thread::scope(|scope| {
            let (sender, receiver) = crossbeam_channel::bounded(self.threads() * 8);
            for _ in (0..self.threads()).filter(|_| self.threads() > 1) {
                let sender = sender.clone();
                // If the system refuses a thread, the others take its work.
                let _ =
                    std::thread::Builder::new()
                        .stack_size(STACK)
                        .spawn_scoped(scope, move || {
                            let _notifier = order.notify_on_drop();
                            Worker::new(self, feed, memory).run(work, gather, |piece| {
                                order.admit(&piece);
                                drop(sender.send(piece));
                            });
                        });
            }
            drop(sender);
            order.deliver(receiver, &mut deliver);
        });
        Worker::new(self, feed, memory).run(work, gather, |piece| deliver(piece.content));
        outcome
    }
}
