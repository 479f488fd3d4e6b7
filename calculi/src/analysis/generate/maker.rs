//! Builds a term from the top, steered by a rank or by chance.

use super::table::{Alternative, CountTable, Row, binomial};
use super::weight::{Weight, Wide};
use crate::calculus::production::{Naming, Parts};
use crate::kernel::binding::default_name;
use ateb_engine::{Name, Slot, Stop, Store, Term};
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use std::cell::RefCell;

/// Makes the choices for one subterm.
pub(super) trait Steering<W>: Copy {
    /// Starts a choice among options that weigh `total` together.
    fn begin(&mut self, total: &W);
    /// Whether the choice falls on the next option.
    fn takes(&mut self, weight: &W) -> bool;
    /// Splits off the steering of a part that has `count` possibilities.
    fn split(&mut self, count: &W) -> Self;
    fn below(&mut self, count: u64) -> u64;
}

/// A rank.
impl Steering<u64> for u64 {
    fn begin(&mut self, _: &u64) {}

    fn takes(&mut self, weight: &u64) -> bool {
        self.checked_sub(*weight).map(|rest| *self = rest).is_none()
    }

    fn split(&mut self, count: &u64) -> u64 {
        self.below(*count)
    }

    fn below(&mut self, count: u64) -> u64 {
        std::mem::replace(self, *self / count) % count
    }
}

#[derive(Clone, Copy)]
pub(super) struct Picker<'a> {
    random: &'a RefCell<ChaCha8Rng>,
    total: Wide,
    share_left: f64,
}

impl<'a> Picker<'a> {
    pub(super) fn new(random: &'a RefCell<ChaCha8Rng>) -> Self {
        Picker {
            random,
            total: Wide::of(1),
            share_left: 0.0,
        }
    }
}

impl Steering<Wide> for Picker<'_> {
    fn begin(&mut self, total: &Wide) {
        self.total = *total;
        self.share_left = self.random.borrow_mut().random();
    }

    fn takes(&mut self, weight: &Wide) -> bool {
        self.share_left -= weight.share_of(&self.total);
        self.share_left < 0.0
    }

    fn split(&mut self, _: &Wide) -> Self {
        *self
    }

    fn below(&mut self, count: u64) -> u64 {
        if count == 1 {
            0
        } else {
            self.random.borrow_mut().random_range(0..count)
        }
    }
}

pub(super) struct Maker<'a, W> {
    table: &'a CountTable<W>,
    /// The levels that weakenings have taken out of scope, ascending.
    dropped: Vec<u32>,
}

impl<'a, W: Weight> Maker<'a, W> {
    pub(super) fn new(table: &'a CountTable<W>) -> Self {
        Maker {
            table,
            dropped: Vec::new(),
        }
    }

    /// There must be a term of `size`.
    pub(super) fn term(
        &mut self,
        store: &mut Store,
        size: u32,
        steering: impl Steering<W>,
    ) -> Result<Term, Stop> {
        self.make(store, &self.table.rows[0], size as usize, steering)
    }

    /// An alternative, and the sizes of its children.
    fn choose(
        &self,
        row: &'a Row<W>,
        size: usize,
        steering: &mut impl Steering<W>,
    ) -> (&'a Alternative, [usize; 2]) {
        // Rounding may leave a sliver that no option covers, and then the draw is made again.
        loop {
            steering.begin(&row.counts[size]);
            let is_taken = |_: &Alternative, _, weight: &W| steering.takes(weight);
            if let Some(chosen) = self.table.find_option(row, size, is_taken) {
                return chosen;
            }
        }
    }

    fn make(
        &mut self,
        store: &mut Store,
        row: &'a Row<W>,
        size: usize,
        mut steering: impl Steering<W>,
    ) -> Result<Term, Stop> {
        let (alternative, sizes) = self.choose(row, size, &mut steering);
        let production = &alternative.production;
        let mut numbers = production.numbers;
        let children = [Term::from_bits(0); 2];
        if let Some(choices) = production.choices {
            let (first, count) = self.table.variables(choices, size as u32);
            numbers[0] = first + steering.below(count.into()) as u32;
        }
        let name = match production.naming {
            Naming::None => Name::NONE,
            Naming::Variable => self.name(store, self.level(row.class.scope - numbers[0])),
            Naming::Binds(before) => self.name(store, self.level(before)),
            Naming::CoVariable => co_name(store, row.class.co_scope - numbers[0]),
            Naming::CoBinds(before) => co_name(store, before),
        };
        let mut parts = Parts {
            children,
            numbers,
            name,
            dropped: Default::default(),
        };
        for (at, &child) in alternative.children.iter().enumerate() {
            let child = &self.table.rows[child];
            let way = steering.below(alternative.ways[at]);
            let levels: Vec<u32> = subset(row.class.scope, production.drops[at], way)
                .map(|live| self.level(live))
                .collect();
            parts.dropped[at] = levels
                .iter()
                .map(|&level| self.name(store, level))
                .collect();
            self.dropped.extend(&levels);
            self.dropped.sort_unstable();
            let steering = steering.split(&child.counts[sizes[at]]);
            parts.children[at] =
                store.deeper(|store| self.make(store, child, sizes[at], steering))??;
            self.dropped.retain(|level| !levels.contains(level));
        }
        Ok(production.build.call(store, &parts))
    }

    /// The level of the variable that has `live` others in scope before it.
    fn level(&self, live: u32) -> u32 {
        self.dropped
            .iter()
            .fold(live, |level, &dropped| level + u32::from(dropped <= level))
    }

    fn name(&self, store: &mut Store, level: u32) -> Name {
        match level.checked_sub(self.table.rows[0].class.scope) {
            Some(depth) => default_name(store, depth as usize),
            None => numbered(store, &["a", "b", "c", "d", "e"], level),
        }
    }
}

fn co_name(store: &mut Store, level: u32) -> Name {
    numbered(store, &["'a", "'b", "'c", "'d"], level)
}

fn numbered(store: &mut Store, stems: &[&str], level: u32) -> Name {
    match (
        stems[level as usize % stems.len()],
        level as usize / stems.len(),
    ) {
        (stem, 0) => store.name(stem),
        (stem, round) => store.name(&format!("{stem}{round}")),
    }
}

/// The subset numbered `way` among those with `size` members below `bound`.
fn subset(mut bound: u32, size: u32, mut way: u64) -> impl Iterator<Item = u32> {
    (1..=size).rev().map(move |left| {
        bound = (0..bound)
            .rfind(|&member| binomial(member, left) <= way)
            .unwrap_or(0);
        way -= binomial(bound, left);
        bound
    })
}
