//! Simple types for a small term that is built from the top. Each equation is solved at once.

#[derive(Clone, Copy)]
pub(super) enum Cell {
    Free,
    Link(u32),
    Arrow(u32, u32),
}

/// A subterm that is still to come.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) ty: u32,
    /// The place of its innermost binding, and the number of binders.
    pub(super) context: (u32, u32),
}

impl Goal {
    pub(super) const WHOLE_TERM: Goal = Goal {
        ty: 0,
        context: (0, 0),
    };
}

/// It recurses on types, so it is only for terms of a few hundred nodes.
#[derive(Default)]
pub(super) struct Unifier {
    /// A type is a place here.
    pub(super) cells: Vec<Cell>,
    /// The variables that have been bound, in order.
    pub(super) trail: Vec<u32>,
}

impl Unifier {
    pub(super) fn add(&mut self, cell: Cell) -> u32 {
        self.cells.push(cell);
        self.cells.len() as u32 - 1
    }

    /// Frees the variables from `mark` on in the trail.
    pub(super) fn undo(&mut self, mark: usize) {
        for cell in self.trail.drain(mark..) {
            self.cells[cell as usize] = Cell::Free;
        }
    }

    /// The two sides of `ty`, which becomes an arrow if it was a variable.
    pub(super) fn split(&mut self, ty: u32) -> (u32, u32) {
        let (variable, cell) = self.resolve(ty);
        if let Cell::Arrow(from, to) = cell {
            return (from, to);
        }
        let from = self.add(Cell::Free);
        let to = self.add(Cell::Free);
        self.bind(variable, Cell::Arrow(from, to));
        (from, to)
    }

    fn bind(&mut self, variable: u32, value: Cell) {
        self.cells[variable as usize] = value;
        self.trail.push(variable);
    }

    fn resolve(&self, mut ty: u32) -> (u32, Cell) {
        while let Cell::Link(next) = self.cells[ty as usize] {
            ty = next;
        }
        (ty, self.cells[ty as usize])
    }

    fn occurs(&self, variable: u32, mut ty: u32) -> bool {
        loop {
            match self.resolve(ty) {
                (_, Cell::Arrow(from, _)) if self.occurs(variable, from) => return true,
                (_, Cell::Arrow(_, to)) => ty = to,
                (other, _) => return other == variable,
            }
        }
    }

    pub(super) fn unify(&mut self, left: u32, right: u32) -> bool {
        match (self.resolve(left), self.resolve(right)) {
            ((a, _), (b, _)) if a == b => true,
            ((_, Cell::Arrow(a1, a2)), (_, Cell::Arrow(b1, b2))) => {
                self.unify(a1, b1) && self.unify(a2, b2)
            }
            ((variable, Cell::Free), (other, _)) | ((other, _), (variable, _)) => {
                let is_finite = !self.occurs(variable, other);
                if is_finite {
                    self.bind(variable, Cell::Link(other));
                }
                is_finite
            }
        }
    }
}
