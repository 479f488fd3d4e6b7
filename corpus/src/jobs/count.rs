//! How many terms a space has.

use super::options;
use crate::batch::Batch;
use crate::results::{fields, getters};
use ateb_calculi::{Enumerator, Refusal, Space};
use ateb_engine::{Count, Stop, Store};
use std::time::Instant;

/// The typable terms are counted in so many parts, for the threads to share.
const PARTS: u64 = 64;

options! {
    /// Counts the terms of a size.
    ///
    /// ```
    /// use ateb_calculi::{Calculus, Space};
    /// use ateb_corpus::{Batch, jobs::CountTerms};
    ///
    /// let closed = Space::new(Calculus::lambda(), 7).with_closed(true);
    /// let record = CountTerms::new().with_typed(true).run(&Batch::new(), &closed)?;
    /// assert_eq!(record.count().to_u64(), Some(27));
    /// # Ok::<(), ateb_calculi::Refusal>(())
    /// ```
    CountTerms {
        /// Whether to count only the terms that have a simple type.
        with_typed(typed: bool = false);
    }
}

getters! {
    /// The number of terms of a size.
    CountRecord {
        /// The size.
        size: u64,
        /// The number.
        count: Count,
    }
}

fields!(CountRecord: size, count);

impl CountTerms {
    /// The count of `space`. The limit on time is for all of it.
    pub fn run(&self, batch: &Batch, space: &Space) -> Result<CountRecord, Refusal> {
        let count = if self.typed {
            count_typable(batch, space)?
        } else {
            space.count(&mut batch.store())?
        };
        Ok(CountRecord {
            size: space.size().into(),
            count,
        })
    }
}

fn count_typable(batch: &Batch, space: &Space) -> Result<Count, Refusal> {
    let started = Instant::now();
    let terms = space.enumerator(&mut batch.store())?;
    let work = |store: &mut Store, part| {
        let limits = store.limits();
        let time_left = limits
            .time()
            .map(|time| time.checked_sub(started.elapsed()).ok_or(Stop::Time));
        let limits = limits.with_time(time_left.transpose()?);
        count_part(&mut store.within(limits), space, &terms, part)
    };
    let mut count = 0;
    batch.over_numbers(PARTS, work, |part: Result<u64, Refusal>| {
        part.map(|part| count += part)
    })?;
    Ok(count.into())
}

fn count_part(
    store: &mut Store,
    space: &Space,
    terms: &Enumerator,
    part: u64,
) -> Result<u64, Refusal> {
    if let Some(count) = space.count_typable(store, part, PARTS) {
        return Ok(count?);
    }
    let mut count = 0;
    for rank in (part..terms.count()).step_by(PARTS as usize) {
        store.reset_if_large();
        let Some(term) = terms.term(store, rank)? else {
            break;
        };
        count += u64::from(space.calculus().is_typable(store, term)?);
    }
    Ok(count)
}
