//! Counts typable pure terms by building them from the top with their types, so that an untypable
//! start is given up at once.

use super::unifier::{Cell, Goal, Unifier};
use super::{SizeModel, Space};
use ateb_engine::{Stop, Store};

/// The search recurses once a node. No larger count could end.
pub(super) const MAX_SIZE: u32 = 200;
/// The work is shared out by the choices for so many first nodes.
const SHARING_DEPTH: u32 = 6;

struct Search<'a> {
    store: &'a mut Store,
    model: SizeModel,
    highest_index: Option<u32>,
    types: Unifier,
    /// A type, and the place of the next binding out.
    bindings: Vec<(u32, u32)>,
    goals: Vec<Goal>,
    /// This part, how many there are, and how many starts have been seen.
    share: (u64, u64, u64),
    count: u64,
}

pub(super) fn count(space: &Space, store: &mut Store, part: u64, parts: u64) -> Result<u64, Stop> {
    // The free index n has the type in cell n.
    let highest_index =
        (!space.closed).then(|| space.highest_index().min(space.size.max(space.bound())));
    let mut search = Search {
        store,
        model: space.model,
        highest_index,
        types: Unifier {
            cells: vec![Cell::Free; 1 + highest_index.unwrap_or(0) as usize],
            trail: Vec::new(),
        },
        bindings: vec![(0, 0)],
        goals: vec![Goal::WHOLE_TERM],
        share: (part, parts, 0),
        count: 0,
    };
    search.extend(space.size, 0)?;
    Ok(search.count)
}

impl Search<'_> {
    /// Counts the ways to meet the goals with `size` left, `depth` nodes having been chosen.
    fn extend(&mut self, size: u32, depth: u32) -> Result<(), Stop> {
        if depth == SHARING_DEPTH || (depth < SHARING_DEPTH && self.goals.is_empty()) {
            self.share.2 += 1;
            if self.share.2 % self.share.1 != self.share.0 {
                return Ok(());
            }
        }
        let Some(goal) = self.goals.pop() else {
            self.count += u64::from(size == 0);
            return Ok(());
        };
        self.store.tick()?;
        let reserved = self.goals.len() as u32 * self.model.variable_cost();
        if let Some(room) = size.checked_sub(reserved) {
            self.try_variables(goal, size, room, depth)?;
            if room >= self.model.node_cost() + self.model.variable_cost() {
                self.try_constructors(goal, size - self.model.node_cost(), depth)?;
            }
        }
        self.goals.push(goal);
        Ok(())
    }

    fn try_variables(
        &mut self,
        Goal {
            ty,
            context: (mut place, binders),
        }: Goal,
        size: u32,
        room: u32,
        depth: u32,
    ) -> Result<(), Stop> {
        let grows = matches!(self.model, SizeModel::Natural | SizeModel::Binary);
        for index in 1..=self.highest_index.unwrap_or(binders) {
            let cost = self.model.variable_cost() + if grows { index - 1 } else { 0 };
            if cost > room {
                break;
            }
            let (bound, outer) = self.bindings[place as usize];
            let own = if index > binders {
                index - binders
            } else {
                bound
            };
            let mark = self.types.trail.len();
            place = outer;
            if (cost == size || !self.goals.is_empty()) && self.types.unify(ty, own) {
                self.extend(size - cost, depth + 1)?;
            }
            self.types.undo(mark);
        }
        Ok(())
    }

    fn try_constructors(
        &mut self,
        Goal { ty, context }: Goal,
        size: u32,
        depth: u32,
    ) -> Result<(), Stop> {
        let cells = self.types.cells.len();
        let mark = self.types.trail.len();
        let goals = self.goals.len();

        let (from, to) = self.types.split(ty);
        self.bindings.push((from, context.0));
        self.goals.push(Goal {
            ty: to,
            context: (self.bindings.len() as u32 - 1, context.1 + 1),
        });
        self.extend(size, depth + 1)?;
        self.goals.truncate(goals);
        self.bindings.pop();
        self.types.undo(mark);

        let argument = self.types.add(Cell::Free);
        let function = self.types.add(Cell::Arrow(argument, ty));
        self.goals
            .extend([argument, function].map(|ty| Goal { ty, context }));
        self.extend(size, depth + 1)?;
        self.goals.truncate(goals);
        self.types.cells.truncate(cells);
        Ok(())
    }
}
