//! New terms for a hunt: random ones, and changes to the best so far.

use crate::analysis::generate::{Sampler, Space};
use crate::calculus::Calculus;
use crate::kernel::random::seeded;
use crate::kernel::{Refusal, edit};
use ateb_engine::{Store, Term};
use rand::Rng;
use rand::seq::IndexedRandom;
use std::ops::RangeInclusive;

const ATTEMPTS: usize = 200;

/// Makes terms with a number of nodes in a range.
pub struct Breeder {
    calculus: Calculus,
    sampler: Sampler,
    sizes: RangeInclusive<u32>,
}

impl Breeder {
    /// `space` counts nodes, and has the largest of the `sizes`.
    pub fn new(
        calculus: &Calculus,
        store: &mut Store,
        space: &Space,
        sizes: RangeInclusive<u32>,
    ) -> Result<Self, Refusal> {
        Ok(Breeder {
            calculus: calculus.clone(),
            sampler: space.sampler_up_to(store)?,
            sizes,
        })
    }

    /// The term that `seed` and `number` fix, mostly made from `parents`, which are texts.
    pub fn term(
        &self,
        store: &mut Store,
        parents: &[String],
        seed: u64,
        number: u64,
    ) -> Result<Option<Term>, Refusal> {
        let random = &mut seeded(seed, number);
        for _ in 0..ATTEMPTS {
            let mut parent = |store: &mut Store| {
                parents
                    .choose(random)
                    .and_then(|text| self.calculus.parse_without_hints(store, text).ok())
            };
            let host = parent(store);
            let other = parent(store);
            let fresh_size = random.random_range(1..=7.min(*self.sizes.end()));
            let (Some(host), true) = (host, random.random_bool(0.95)) else {
                let size = random.random_range(self.sizes.clone());
                match self.sampler.of_size(store, size, random)? {
                    None => continue,
                    sample => return Ok(sample),
                }
            };
            let fresh = self
                .sampler
                .of_size(store, fresh_size, random)?
                .unwrap_or(host);
            let donor = if random.random() {
                fresh
            } else {
                other.unwrap_or(fresh)
            };
            let mut place_in = |term| {
                edit::places(store, term)
                    .choose(random)
                    .cloned()
                    .unwrap_or((Vec::new(), term))
            };
            let (place, old) = place_in(host);
            let (_, mut new) = place_in(donor);
            // The new part takes the place of the old, or goes around it.
            let (hole, _) = place_in(new);
            if !hole.is_empty() && random.random() {
                new = edit::replace(store, new, &hole, old);
            }
            let child = edit::replace(store, host, &place, new);
            if self.sizes.contains(&store.capped_size(child))
                && self.calculus.is_well_formed(store, child)
            {
                return Ok(Some(child));
            }
        }
        Ok(None)
    }
}
