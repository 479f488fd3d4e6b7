//! Puts the workers' pieces back in order, in bounded memory.

use crossbeam_channel::Receiver;
use parking_lot::{Condvar, Mutex};
use std::collections::BTreeMap;
use std::ops::Range;

/// The gathered answers of the entries at `places` in the run.
pub(super) struct Piece<P> {
    pub(super) places: Range<u64>,
    pub(super) bytes: usize,
    pub(super) content: P,
}

#[derive(Default)]
struct State {
    next: u64,
    waiting_bytes: usize,
    /// A worker has left. It may have left a gap, which no wait would close.
    ending: bool,
}

pub(super) struct Order {
    state: Mutex<State>,
    moved: Condvar,
    /// How far the others may run ahead of a slow term.
    room: usize,
}

/// Tells the waiting workers when one leaves, even by a panic.
pub(super) struct NotifyOnDrop<'a>(&'a Order);

impl Drop for NotifyOnDrop<'_> {
    fn drop(&mut self) {
        self.0.state.lock().ending = true;
        self.0.moved.notify_all();
    }
}

impl Order {
    pub(super) fn new(memory: u64) -> Self {
        let room = (memory / 16).min(64 << 20) as usize;
        Order {
            state: Mutex::default(),
            moved: Condvar::new(),
            room,
        }
    }

    pub(super) fn notify_on_drop(&self) -> NotifyOnDrop<'_> {
        NotifyOnDrop(self)
    }

    /// Waits until there is room for `piece`, or it is the next to go out.
    pub(super) fn admit<P>(&self, piece: &Piece<P>) {
        let mut state = self.state.lock();
        while state.waiting_bytes > self.room && state.next != piece.places.start && !state.ending {
            self.moved.wait(&mut state);
        }
        state.waiting_bytes += piece.bytes;
    }

    pub(super) fn deliver<P>(&self, pieces: Receiver<Piece<P>>, mut deliver: impl FnMut(P)) {
        let _notifier = self.notify_on_drop();
        let mut early = BTreeMap::new();
        let mut next = 0;
        for piece in pieces {
            early.insert(piece.places.start, piece);
            while let Some(piece) = early.remove(&next) {
                next = piece.places.end;
                deliver(piece.content);
                let mut state = self.state.lock();
                state.next = next;
                state.waiting_bytes -= piece.bytes;
                self.moved.notify_all();
            }
        }
    }
}
