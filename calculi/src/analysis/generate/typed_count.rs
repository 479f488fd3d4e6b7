//! Counts typable pure terms by building them from the top with their types, so that an untypable
//! start is given up at once.

use super::{SizeModel, Space};
use ateb_engine::{Stop, Store};

/// The search recurses once a node. No larger count could end.
pub(super) const MAX_SIZE: u32 = 200;
/// The work is shared out by the choices for so many first nodes.
const SHARING_DEPTH: u32 = 6;

#[derive(Clone, Copy)]
enum Cell {
    Free,
    Link(u32),
    Arrow(u32, u32),
}

/// A subterm still to build.
#[derive(Clone, Copy)]
struct Goal {
    ty: u32,
    /// A place in `Search::bindings`, and the number of binders.
    context: (u32, u32),
}

struct Search<'a> {
    store: &'a mut Store,
    model: SizeModel,
    highest_index: Option<u32>,
    cells: Vec<Cell>,
    trail: Vec<u32>,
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
        cells: vec![Cell::Free; 1 + highest_index.unwrap_or(0) as usize],
        trail: Vec::new(),
        bindings: vec![(0, 0)],
        goals: vec![Goal {
            ty: 0,
            context: (0, 0),
        }],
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
            let mark = self.trail.len();
            place = outer;
            if (cost == size || !self.goals.is_empty()) && self.unify(ty, own) {
                self.extend(size - cost, depth + 1)?;
            }
            self.undo(mark);
        }
        Ok(())
    }

    fn try_constructors(
        &mut self,
        Goal { ty, context }: Goal,
        size: u32,
        depth: u32,
    ) -> Result<(), Stop> {
        let a = self.cells.len() as u32;
        let mark = self.trail.len();
        let goals = self.goals.len();
        self.cells.extend([
            Cell::Free,
            Cell::Free,
            Cell::Arrow(a, a + 1),
            Cell::Arrow(a, ty),
        ]);
        if self.unify(ty, a + 2) {
            self.bindings.push((a, context.0));
            self.goals.push(Goal {
                ty: a + 1,
                context: (self.bindings.len() as u32 - 1, context.1 + 1),
            });
            self.extend(size, depth + 1)?;
            self.goals.truncate(goals);
            self.bindings.pop();
        }
        self.undo(mark);
        self.goals
            .extend([Goal { ty: a, context }, Goal { ty: a + 3, context }]);
        self.extend(size, depth + 1)?;
        self.goals.truncate(goals);
        self.cells.truncate(a as usize);
        Ok(())
    }

    fn undo(&mut self, mark: usize) {
        self.trail
            .drain(mark..)
            .for_each(|cell| self.cells[cell as usize] = Cell::Free);
    }

    fn resolve(&self, mut ty: u32) -> (u32, Cell) {
        while let Cell::Link(next) = self.cells[ty as usize] {
            ty = next;
        }
        (ty, self.cells[ty as usize])
    }

    fn occurs(&self, variable: u32, ty: u32) -> bool {
        match self.resolve(ty) {
            (_, Cell::Arrow(a, b)) => self.occurs(variable, a) || self.occurs(variable, b),
            (other, _) => other == variable,
        }
    }

    fn unify(&mut self, left: u32, right: u32) -> bool {
        match (self.resolve(left), self.resolve(right)) {
            ((a, _), (b, _)) if a == b => true,
            ((_, Cell::Arrow(a1, a2)), (_, Cell::Arrow(b1, b2))) => {
                self.unify(a1, b1) && self.unify(a2, b2)
            }
            ((variable, Cell::Free), (other, _)) | ((other, _), (variable, _)) => {
                let is_finite = !self.occurs(variable, other);
                if is_finite {
                    self.cells[variable as usize] = Cell::Link(other);
                    self.trail.push(variable);
                }
                is_finite
            }
        }
    }
}
