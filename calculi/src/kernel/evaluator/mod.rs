//! Normal order on pure terms, by two routes at once.
//!
//! The machine is the quicker by far on most terms. The memoised rewriter finds equal subterms that
//! the machine cannot, and so ends on some where the machine would take for ever. It gets a small
//! share of the work, and all of it when the machine's count or heap overflows.

mod heap;
mod machine;

use ateb_engine::{
    Collector, Normalization, Reduction, RuleSet, SideSearch, Slot, Stop, Store, Strategy, Tally,
    Term, Tuning,
};
use machine::{Machine, Steps};

const SLICE: u32 = 1 << 9;
/// The rewriter's first turn comes after this many slices, and each later one after twice as many.
const FIRST_TURN: u64 = 512;
const LAST_TURN: u64 = 1 << 19;
const WORK_FOR_EACH_SLICE: u64 = 4;

/// A step of the machine takes about a quarter of the time of a unit of the store's work.
const WORK_OF_A_SLICE: u64 = SLICE as u64 / 4;

/// How the two routes ended.
enum Finish {
    Normal(Reduction),
    EndedBySide,
    LengthOverflow,
}

/// The β-normal form of the pure `term`, with the length if `C` counts. `None` if `side` ended it.
pub(crate) fn evaluate<C: Steps>(
    store: &mut Store,
    beta: &RuleSet,
    term: Term,
    side: &mut dyn SideSearch,
) -> Result<Option<Reduction>, Stop> {
    let mut collector = Collector::new(store);
    match race::<C>(store, beta, term, side) {
        Ok(Finish::Normal(reduction)) => return Ok(Some(reduction)),
        Ok(Finish::EndedBySide) => return Ok(None),
        Ok(Finish::LengthOverflow) | Err(Stop::Memory) => {}
        Err(stop) => return Err(stop),
    }
    store.recover();
    store.collect(&mut collector, &mut []);
    beta.normalize_beside(store, term, Strategy::Outermost, side)
}

fn race<C: Steps>(
    store: &mut Store,
    beta: &RuleSet,
    term: Term,
    side: &mut dyn SideSearch,
) -> Result<Finish, Stop> {
    let mut machine = Machine::<C>::new(term);
    let mut rewriter = None;
    let slice = if store.tuning() == Tuning::Stress {
        5
    } else {
        SLICE
    };
    // One step of the rewriter may copy the whole term, so a large term waits longer.
    let first_turn = FIRST_TURN.max(u64::from(term.to_bits()) / 16);
    for slices in 1.. {
        let result = machine.run(store, slice);
        let steps = machine.steps.get();
        if steps
            .zip(store.limits().steps())
            .is_some_and(|(steps, limit)| steps > limit)
        {
            return Err(Stop::Steps);
        }
        if steps == Some(u64::MAX) {
            break;
        }
        if let Some(normal) = result? {
            return Ok(Finish::Normal(Reduction::new(
                normal,
                steps.map(|steps| Tally::new(vec![steps.into()])),
            )));
        }

        store.add_work(WORK_OF_A_SLICE);
        if side.ends_the_reduction(store) {
            return Ok(Finish::EndedBySide);
        }
        let is_turn = (first_turn..=LAST_TURN).contains(&slices) && slices.is_power_of_two();
        // No route can share its way out of a deep result.
        let is_productive = machine.result_depth() as u64 * 16 > slices * u64::from(SLICE);
        if is_turn && !is_productive {
            let mut turn =
                rewriter.unwrap_or_else(|| Normalization::new(beta, term, Strategy::Outermost));
            if turn.advance(store, slices * WORK_FOR_EACH_SLICE)? {
                return Ok(Finish::Normal(turn.into_reduction()));
            }
            rewriter = Some(turn);
        }
    }
    Ok(Finish::LengthOverflow)
}
