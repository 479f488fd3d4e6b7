//! The terms that a check tries when it is given none: all small ones, then random typed ones.

use crate::analysis::generate::{Enumerator, Sampler, SizeModel, Space};
use crate::calculus::Calculus;
use crate::kernel::random::seeded;
use crate::kernel::{Refusal, edit};
use ateb_engine::{Role, Store, Term};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

/// Unless a size is given, the small terms are those of as many sizes as stay below this number.
const SMALL_TERMS: u64 = 30_000;
const RANDOM_SIZES: std::ops::RangeInclusive<u32> = 5..=22;
/// A term that is still untypable after so many draws is taken as it is.
const DRAWS: usize = 200;

/// A supply of test terms for one calculus.
pub struct Cases {
    calculus: Calculus,
    /// By size, from 1 node.
    small: Vec<Enumerator>,
    sampler: Sampler,
}

impl Cases {
    /// The small terms have at most `nodes` nodes; by default, as many as keep them below 30,000.
    pub fn new(
        calculus: &Calculus,
        store: &mut Store,
        nodes: Option<u32>,
    ) -> Result<Self, Refusal> {
        let bound = Cases::bound(calculus);
        let space = |size| {
            Space::new(calculus, size)
                .with_model(SizeModel::Var1)
                .with_bound(bound)
        };
        let mut cases = Cases {
            calculus: calculus.clone(),
            small: Vec::new(),
            sampler: space(*RANDOM_SIZES.end()).sampler(store)?,
        };
        for size in 1..=nodes.unwrap_or(*RANDOM_SIZES.end()) {
            let terms = space(size).enumerator(store)?;
            if nodes.is_none() && cases.small_count().saturating_add(terms.count()) > SMALL_TERMS {
                break;
            }
            cases.small.push(terms);
        }
        Ok(cases)
    }

    /// The largest index, label and set of a small term, and the most free names.
    pub fn bound(calculus: &Calculus) -> u32 {
        if calculus.has_indices() { 3 } else { 2 }
    }

    /// How many small terms there are.
    pub fn small_count(&self) -> u64 {
        self.small
            .iter()
            .map(Enumerator::count)
            .fold(0, u64::saturating_add)
    }

    /// The size up to which the first `count` small terms are all the terms.
    pub fn size_covered(&self, mut count: u64) -> usize {
        self.small
            .iter()
            .take_while(|terms| {
                count
                    .checked_sub(terms.count())
                    .map(|left| count = left)
                    .is_some()
            })
            .count()
    }

    /// The small term numbered `rank`, from 0 and by size.
    pub fn small(&self, store: &mut Store, mut rank: u64) -> Result<Option<Term>, Refusal> {
        let terms = self.small.iter().find(|terms| {
            rank.checked_sub(terms.count())
                .map(|left| rank = left)
                .is_none()
        });
        Ok(terms
            .map(|terms| terms.term(store, rank))
            .transpose()?
            .flatten())
    }

    /// The random term that `seed` and `number` fix, typable if one turns up soon.
    pub fn random(&self, store: &mut Store, seed: u64, number: u64) -> Result<Term, Refusal> {
        let random = &mut seeded(seed, number);
        let mut draws = 0;
        let size = random.random_range(RANDOM_SIZES);
        loop {
            let term = if number.is_multiple_of(2) {
                self.of_about(store, size, random)?
            } else {
                self.planted(store, random)?
            };
            draws += 1;
            if draws == DRAWS || self.calculus.is_typable(store, term)? {
                return Ok(term);
            }
        }
    }

    fn of_about(
        &self,
        store: &mut Store,
        mut size: u32,
        random: &mut ChaCha8Rng,
    ) -> Result<Term, Refusal> {
        loop {
            match self.sampler.of_size(store, size, random)? {
                Some(term) => return Ok(term),
                None => size = random.random_range(RANDOM_SIZES),
            }
        }
    }

    /// A term with one redex in several places. Faults hide where two parts are equal, and a uniform
    /// term hardly has any such.
    fn planted(&self, store: &mut Store, random: &mut ChaCha8Rng) -> Result<Term, Refusal> {
        let beta = self.calculus.rules().with_roles(&[Role::Beta]);
        let mut draw = |store: &mut Store, sizes| {
            let size = random.random_range(sizes);
            self.of_about(store, size, random)
        };
        let host = draw(store, 3..=10)?;
        let mut guest = draw(store, 4..=6)?;
        for _ in 0..DRAWS {
            if beta.redex_count(store, guest) == 0.0 {
                guest = draw(store, 4..=6)?;
            }
        }
        let mut term = host;
        for (slots, part) in edit::places(store, host) {
            if edit::is_variable(store, part) && random.random() {
                term = edit::replace(store, term, &slots, guest);
            }
        }
        Ok(if self.calculus.is_well_formed(store, term) {
            term
        } else {
            host
        })
    }
}
