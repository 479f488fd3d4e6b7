//! A search that takes turns with a reduction, and may show that the reduction need not go on.

use crate::store::Store;

/// Gets turns while a reduction runs. It can read the terms that the reduction started from, but
/// works in a store of its own, so the reduction neither unwinds nor loses its memo.
pub trait SideSearch {
    /// The [work](Store::work) of the reduction at which the next turn is due.
    fn due_at(&self) -> u64;

    /// Searches for a while, and says whether the reduction should end.
    fn take_turn(&mut self, store: &Store) -> bool;

    /// Takes a turn if one is due.
    #[inline]
    fn ends_the_reduction(&mut self, store: &Store) -> bool {
        store.work() >= self.due_at() && self.take_turn(store)
    }
}

/// No search.
impl SideSearch for () {
    fn due_at(&self) -> u64 {
        u64::MAX
    }

    fn take_turn(&mut self, _: &Store) -> bool {
        false
    }
}
