//! Names for terms. A definition is checked when it is made, and unfolded in a store when it is used.

use super::Reading;
use ahash::AHashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, PoisonError, RwLock, RwLockReadGuard};

static PRELUDE: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
    include_str!("prelude.lam")
        .lines()
        .filter_map(|line| line.split_once(" = "))
        .collect()
});

pub(super) fn is_in_prelude(name: &str) -> bool {
    PRELUDE.iter().any(|&(own, _)| own == name)
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Pure,
    /// In the notation of a calculus.
    Own,
    /// It has a fault, at this place.
    Failed(Box<str>),
}

#[derive(Debug)]
pub(super) struct Defined {
    /// Unique in the process, so that a store can remember the term by it.
    pub(super) key: u64,
    pub(super) name: Arc<str>,
    pub(super) text: Box<str>,
    pub(super) reading: Reading,
    pub(super) kind: Kind,
    /// The definitions that it may use.
    visible: Visible,
}

/// Places in the table: those below `shared` hold in every file, and the others are one file's.
#[derive(Clone, Debug, Default)]
struct Visible {
    shared: usize,
    own: Range<usize>,
}

#[derive(Debug, Default)]
struct Table {
    all: Vec<Arc<Defined>>,
    /// The places of each name, ascending.
    places: AHashMap<Arc<str>, Vec<usize>>,
    prelude: usize,
    /// Whether some definition binds a name.
    has_names: bool,
}

/// The definitions in force at one place in the input. A clone is cheap, and sees no later one.
#[derive(Clone, Debug, Default)]
pub struct Definitions {
    table: Arc<RwLock<Table>>,
    /// Those of the normal forms that have been worked out.
    pub(super) folds: Arc<RwLock<super::fold::Folds>>,
    visible: Visible,
}

impl Definitions {
    /// The usual combinators, booleans, pairs and arithmetic.
    pub fn prelude() -> Self {
        let mut definitions = Definitions::default();
        for (name, text) in PRELUDE.iter() {
            definitions.add(name, text, Reading::default(), Kind::Pure);
        }
        definitions
            .table
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .prelude = PRELUDE.len();
        definitions.shared()
    }

    /// The same, as those that every file starts with. No file may have added any since.
    pub fn shared(&self) -> Self {
        let end = self.visible.own.end;
        Definitions {
            visible: Visible {
                shared: end,
                own: end..end,
            },
            ..self.clone()
        }
    }

    /// The [shared](Definitions::shared) ones, for a new file to add its own to.
    pub fn for_new_file(&self) -> Self {
        let end = self.table().all.len();
        Definitions {
            visible: Visible {
                shared: self.visible.shared,
                own: end..end,
            },
            ..self.clone()
        }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.visible.shared == 0 && self.visible.own.is_empty()
    }

    fn table(&self) -> RwLockReadGuard<'_, Table> {
        self.table.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn add(&mut self, name: &str, text: &str, reading: Reading, kind: Kind) {
        static NEXT_KEY: AtomicU64 = AtomicU64::new(0);
        let mut table = self.table.write().unwrap_or_else(PoisonError::into_inner);
        let name: Arc<str> = name.into();
        let place = table.all.len();
        table.has_names |= text.contains('.') && kind == Kind::Pure;
        table.places.entry(name.clone()).or_default().push(place);
        table.all.push(Arc::new(Defined {
            key: NEXT_KEY.fetch_add(1, Ordering::Relaxed),
            name,
            text: text.into(),
            reading,
            kind,
            visible: self.visible.clone(),
        }));
        self.visible.own.end = place + 1;
    }

    pub(super) fn find(&self, name: &str) -> Option<Arc<Defined>> {
        let table = self.table();
        let places = table.places.get(name)?;
        let last_before = |end| places[..places.partition_point(|&place| place < end)].last();
        let own =
            last_before(self.visible.own.end).filter(|place| self.visible.own.contains(place));
        let place = own.or_else(|| last_before(self.visible.shared))?;
        Some(table.all[*place].clone())
    }

    /// Whether `name` is defined.
    pub fn has(&self, name: &str) -> bool {
        !self.is_empty() && self.find(name).is_some()
    }

    /// Those in force where `defined` was made.
    pub(super) fn before(&self, defined: &Defined) -> Self {
        Definitions {
            visible: defined.visible.clone(),
            ..self.clone()
        }
    }

    /// The definition at `place` in the table, if it was made before this point of the input.
    pub(super) fn at(&self, place: usize) -> Option<Arc<Defined>> {
        self.table()
            .all
            .get(place)
            .filter(|_| place < self.visible.own.end)
            .cloned()
    }

    pub(super) fn has_names(&self) -> bool {
        self.table().has_names
    }

    pub(super) fn is_from_prelude(&self, place: usize) -> bool {
        place < self.table().prelude
    }
}
