//! The ways in which a reduction is carried out, and a record of those that one took.

use ateb_engine::{
    Budget, Driver, Normalization, Progress, Reduction, RuleSet, SideSearch, Stop, Store, Term,
};
use std::cell::Cell;

/// `docs/architecture.md` has the table of them.
#[derive(Clone, Copy)]
pub(crate) enum Route {
    Scratch,
    OnePass,
    Memo,
    Loose,
    RandomWalk,
    CallByNeed,
    Krivine,
    Environments,
    SingleSteps,
}

const NAMES: [&str; 9] = [
    "scratch",
    "one-pass",
    "memo",
    "loose",
    "random-walk",
    "call-by-need",
    "krivine",
    "environments",
    "single-steps",
];

/// The routes that have worked on one term.
#[derive(Default)]
pub(crate) struct Trail(Cell<u16>);

impl Trail {
    pub(crate) fn note(&self, route: Route) {
        self.0.set(self.0.get() | 1 << route as u8);
    }

    pub(crate) fn names(&self) -> Vec<&'static str> {
        let taken = (0..)
            .zip(NAMES)
            .filter(|(bit, _)| self.0.get() & 1 << bit != 0);
        taken.map(|(_, name)| name).collect()
    }
}

/// One of the engine's loops at work on a term, which notes its routes in a trail.
pub(crate) struct Rewriter<'a> {
    normalization: Normalization<'a>,
    trail: &'a Trail,
}

impl<'a> Rewriter<'a> {
    pub(crate) fn new(rules: &'a RuleSet, term: Term, driver: Driver, trail: &'a Trail) -> Self {
        trail.note(match driver {
            Driver::Scratch(_) => Route::Scratch,
            Driver::OnePass => Route::OnePass,
            Driver::Memo(_) | Driver::MemoOrLoose(_) | Driver::Named(_) => Route::Memo,
            Driver::Random { .. } => Route::RandomWalk,
            Driver::SingleSteps(_) => Route::SingleSteps,
        });
        let normalization = Normalization::new(rules, term, driver);
        Rewriter {
            normalization,
            trail,
        }
    }

    pub(crate) fn advance(
        &mut self,
        store: &mut Store,
        work: Budget,
        side: &mut dyn SideSearch,
    ) -> Result<Progress, Stop> {
        let progress = self.normalization.advance(store, work, side);
        if self.normalization.has_gone_loose() {
            self.trail.note(Route::Loose);
        }
        progress
    }

    /// The whole reduction, unless `work` runs out or `side` ends it.
    pub(crate) fn finish(
        mut self,
        store: &mut Store,
        work: Budget,
        side: &mut dyn SideSearch,
    ) -> Result<Option<Reduction>, Stop> {
        Ok(match self.advance(store, work, side)? {
            Progress::Normal => Some(self.into_reduction()),
            Progress::SliceEnded => None,
        })
    }

    pub(crate) fn into_reduction(self) -> Reduction {
        self.normalization.into_reduction()
    }
}
