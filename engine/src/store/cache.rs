//! Results of functions on terms, such as renaming and re-indexing.
//!
//! The key is the function, the term and one word. Every collection and reset empties the cache.

use crate::store::{Store, Tuning};
use crate::term::{Slot, Term};
use ahash::AHashMap;

/// The identity of a cached function. Declare it as a `static`: its address is the key.
#[derive(Debug, Default)]
pub struct Function {
    _takes_an_address: u8,
}

impl Function {
    /// A new identity.
    pub const fn new() -> Self {
        Function {
            _takes_an_address: 0,
        }
    }

    /// Statics of one program lie within 4 GiB of each other.
    fn id(&'static self) -> u32 {
        std::ptr::from_ref(self).addr() as u32
    }
}

const UNKNOWN: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Cache {
    keyed: AHashMap<(u32, Term, u64), u32>,
    /// For each function of a term alone, its values by handle.
    dense: Vec<(u32, Vec<u32>)>,
}

impl Cache {
    pub(super) fn bytes(&self) -> usize {
        let dense: usize = self.dense.iter().map(|(_, values)| values.len() * 4).sum();
        self.keyed.len() * 64 + dense
    }

    pub(super) fn clear(&mut self) {
        self.keyed.clear();
        self.keyed.shrink_to(1 << 14);
        for (_, values) in &mut self.dense {
            values.clear();
            values.shrink_to(1 << 16);
        }
    }
}

impl Store {
    /// `compute`, run once for each `function`, `term` and `argument`. It may recurse to any depth.
    ///
    /// Past a limit the result is `fallback`, and [`Store::check`] fails.
    #[inline]
    #[doc(hidden)]
    pub fn memoized<T: Slot>(
        &mut self,
        function: &'static Function,
        (term, argument): (Term, u64),
        fallback: T,
        compute: impl FnOnce(&mut Store) -> T,
    ) -> T {
        let key = (function.id(), term, argument);
        if let Some(&bits) = self.cache.keyed.get(&key) {
            return T::from_bits(bits);
        }
        let value = self.deeper(compute).unwrap_or(fallback);
        if self.tuning != Tuning::NoMemo {
            self.cache.keyed.insert(key, value.to_bits());
        }
        value
    }

    /// Like [`Store::memoized`], for a function of the term alone that most nodes will be asked for.
    #[inline]
    #[doc(hidden)]
    pub fn attribute<T: Slot>(
        &mut self,
        function: &'static Function,
        term: Term,
        fallback: T,
        compute: impl FnOnce(&mut Store) -> T,
    ) -> T {
        let known = self.cache.dense.iter().find(|(id, _)| *id == function.id());
        match known.and_then(|(_, values)| values.get(term.index())) {
            Some(&bits) if bits != UNKNOWN => T::from_bits(bits),
            _ => self.compute_attribute(function.id(), term, fallback, compute),
        }
    }

    #[inline(never)]
    fn compute_attribute<T: Slot>(
        &mut self,
        function: u32,
        term: Term,
        fallback: T,
        compute: impl FnOnce(&mut Store) -> T,
    ) -> T {
        let value = self.deeper(compute).unwrap_or(fallback);
        let dense = &mut self.cache.dense;
        let at = dense
            .iter()
            .position(|(id, _)| *id == function)
            .unwrap_or_else(|| {
                dense.push((function, Vec::new()));
                dense.len() - 1
            });
        let values = &mut dense[at].1;
        if values.len() <= term.index() {
            values.resize(term.index() + 256, UNKNOWN);
        }
        values[term.index()] = value.to_bits();
        value
    }
}
