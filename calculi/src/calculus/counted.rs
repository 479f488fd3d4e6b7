//! Outermost in a calculus whose steps a machine can count, by two routes at once.
//!
//! The machine shares nothing, and takes a move where the rewriter takes thousands of steps. The
//! rewriter has its memo, and so ends on terms where the machine would not.

use super::{Calculus, Variables};
use crate::kernel::closures::{self, Halt, Moves};
use crate::kernel::symbols::Lam;
use ateb_engine::{
    Count, Function, Normalization, Reduction, SideSearch, Slot, Stop, Store, Strategy, Tally,
    Term, Tuning, build,
};

const FIRST_WORK: u64 = 1 << 12;
const LAST_WORK: u64 = 1 << 22;
const GROWTH: u64 = 4;
/// A larger term is left to the rewriter, which need not copy it first.
const MAX_NODES: u32 = 1 << 18;
/// A move takes about an eighth of the time of a unit of the rewriter's work.
const MOVES_FOR_EACH_UNIT: u64 = 8;
/// With the memory that they take, the moves of a trial cost so many times the rewriter's work before it.
const COST_OF_A_TRIAL: u64 = 3;

/// The two routes give a named result different bound names. So the machine is used only for a long
/// reduction with a small result, and there both routes name the binders anew.
const LEAST_BETA_STEPS: u64 = 10_000;
const MAX_RENAMED_NODES: u32 = 100_000;

/// Remembers whether the search beside the reduction has ended it.
struct Watched<'a> {
    side: &'a mut dyn SideSearch,
    has_ended: bool,
}

impl SideSearch for Watched<'_> {
    fn due_at(&self) -> u64 {
        self.side.due_at()
    }

    fn take_turn(&mut self, store: &Store) -> bool {
        self.has_ended = self.side.take_turn(store);
        self.has_ended
    }
}

/// The outermost reduction of `term` by all rules. `None` if `side` ended it.
pub(super) fn reduce(
    calculus: &Calculus,
    counts_of_moves: fn(Moves) -> Vec<u128>,
    store: &mut Store,
    term: Term,
    side: &mut dyn SideSearch,
) -> Result<Option<Reduction>, Stop> {
    let mut side = Watched {
        side,
        has_ended: false,
    };
    let mut rewriter = Normalization::new(calculus.rules(), term, Strategy::Outermost);
    // Under test the machine goes first, and names do not matter.
    let is_test = store.tuning() == Tuning::Stress;
    let mut work = if is_test { 0 } else { FIRST_WORK };
    while work == 0 || !rewriter.advance_beside(store, work, &mut side)? {
        if side.has_ended {
            return Ok(None);
        }
        work = work.max(FIRST_WORK);
        // A handle is above those of all its subterms.
        let is_worth_trying = work <= LAST_WORK && term.to_bits() <= MAX_NODES;
        let Some(pure) = is_worth_trying
            .then(|| calculus.denotation(store, term))
            .flatten()
        else {
            work = u64::MAX;
            continue;
        };
        // The machine gives no turns, so the search gets its share beforehand.
        store.add_work(work * COST_OF_A_TRIAL);
        if side.ends_the_reduction(store) {
            return Ok(None);
        }
        match closures::count(
            store,
            pure,
            calculus.has_indices(),
            (work * MOVES_FOR_EACH_UNIT) as u32,
        ) {
            Ok((normal, moves)) => {
                let counts = counts_of_moves(moves)
                    .into_iter()
                    .map(|count| Count::from_big(count.into()));
                let reduction = Reduction::new(
                    (calculus.definition.embed)(store, normal),
                    Some(Tally::new(counts.collect())),
                );
                if calculus.has_indices() || is_test || is_renamed(store, &reduction) {
                    return finish(calculus, store, reduction).map(Some);
                }
                work = u64::MAX;
            }
            Err(Halt::OutOfFuel) => work *= GROWTH,
            Err(Halt::TooLarge) => work = u64::MAX,
            Err(Halt::Stopped(stop)) => return Err(stop),
        }
        if store.check() == Err(Stop::Memory) {
            store.recover();
        }
    }
    finish(calculus, store, rewriter.into_reduction()).map(Some)
}

fn is_renamed(store: &mut Store, reduction: &Reduction) -> bool {
    let beta_steps = reduction.tally().and_then(|tally| tally.by_rule().first());
    beta_steps >= Some(&LEAST_BETA_STEPS.into())
        && store.capped_size(reduction.term()) <= MAX_RENAMED_NODES
}

fn finish(
    calculus: &Calculus,
    store: &mut Store,

    mut reduction: Reduction,
) -> Result<Reduction, Stop> {
    if let (Some(limit), Some(tally)) = (store.limits().steps(), reduction.tally())
        && tally.steps() > limit.into()
    {
        return Err(Stop::Steps);
    }
    if calculus.definition.variables == Variables::Names
        && is_renamed(store, &reduction)
        && let Some(pure) = calculus.denotation(store, reduction.term())
    {
        let plain = without_numbers(store, pure);
        reduction = Reduction::new(
            (calculus.definition.embed)(store, plain),
            reduction.into_tally(),
        );
    }
    store.check().map(|()| reduction)
}

/// `pure` without the digits that renaming adds to the names of its binders.
fn without_numbers(store: &mut Store, pure: Term) -> Term {
    static WITHOUT_NUMBERS: Function = Function::new();
    store.attribute(&WITHOUT_NUMBERS, pure, pure, |store| {
        let term = store.map(pure, without_numbers);
        let Some((body, name)) = Lam.open(store.node(term)) else {
            return term;
        };
        let stem = store
            .text(name)
            .trim_end_matches(|c: char| c.is_ascii_digit())
            .to_owned();
        build!(
            store,
            Lam(body, {
                store.name(if stem.is_empty() { "x" } else { &stem })
            })
        )
    })
}
