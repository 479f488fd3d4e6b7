//! Unification on shared types. The occurs check is one search for a cycle at the end, so the work
//! is nearly linear even when the types are exponentially large as trees.

/// A type under inference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ty(pub(crate) u32);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Connective {
    Arrow,
    Minus,
}

/// `None` for a variable.
pub(crate) type Structure = Option<(Connective, Ty, Ty)>;

#[derive(Default)]
pub(crate) struct Solver {
    structures: Vec<Structure>,
    /// The union-find forest of the last solution.
    parents: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Conflict {
    Clash,
    Cycle,
}

impl Solver {
    pub(crate) fn add(&mut self, structure: Structure) -> Ty {
        self.structures.push(structure);
        self.parents.push(self.parents.len() as u32);
        Ty(self.parents.len() as u32 - 1)
    }

    pub(crate) fn len(&self) -> usize {
        self.structures.len()
    }

    /// The representative of `ty` in the last solution, and its structure.
    pub(crate) fn resolve(&mut self, Ty(mut at): Ty) -> (Ty, Structure) {
        while self.parents[at as usize] != at {
            self.parents[at as usize] = self.parents[self.parents[at as usize] as usize];
            at = self.parents[at as usize];
        }
        (Ty(at), self.structures[at as usize])
    }

    /// Solves `equations` from scratch.
    pub(crate) fn solve(
        &mut self,
        equations: impl Iterator<Item = (Ty, Ty)>,
    ) -> Result<(), Conflict> {
        self.parents
            .iter_mut()
            .zip(0..)
            .for_each(|(parent, own)| *parent = own);
        let mut pending = Vec::new();
        for equation in equations {
            pending.push(equation);
            while let Some((left, right)) = pending.pop() {
                match (self.resolve(left), self.resolve(right)) {
                    ((a, _), (b, _)) if a == b => {}
                    ((variable, None), (other, _)) | ((other, _), (variable, None)) => {
                        self.parents[variable.0 as usize] = other.0;
                    }
                    ((a, Some((f, a1, a2))), (b, Some((g, b1, b2)))) if f == g => {
                        self.parents[a.0 as usize] = b.0;
                        pending.extend([(a1, b1), (a2, b2)]);
                    }
                    _ => return Err(Conflict::Clash),
                }
            }
        }
        if self.has_cycle() {
            Err(Conflict::Cycle)
        } else {
            Ok(())
        }
    }

    fn has_cycle(&mut self) -> bool {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            New,
            Open,
            Done,
        }
        let mut marks = vec![Mark::New; self.len()];
        let mut pending = Vec::new();
        for start in 0..self.len() as u32 {
            pending.push((Ty(start), false));
            while let Some((ty, leaving)) = pending.pop() {
                let (ty, Some((_, left, right))) = self.resolve(ty) else {
                    continue;
                };
                match (leaving, &mut marks[ty.0 as usize]) {
                    (true, mark) => *mark = Mark::Done,
                    (_, Mark::Open) => return true,
                    (_, Mark::Done) => {}
                    (_, mark) => {
                        *mark = Mark::Open;
                        pending.extend([(ty, true), (left, false), (right, false)]);
                    }
                }
            }
        }
        false
    }
}
