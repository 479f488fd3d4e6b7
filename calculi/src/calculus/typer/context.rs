//! Typing contexts. The part that a term leaves free grows on demand.

use super::solver::{Solver, Ty};
use ahash::AHashMap;
use ateb_engine::Name;

/// A list of bindings in front of the free part, of which the first `dropped` are gone.
#[derive(Clone, Copy, PartialEq)]
pub struct Context {
    innermost: Option<u32>,
    pub(crate) dropped: u32,
}

impl Context {
    pub(crate) const EMPTY: Context = Context {
        innermost: None,
        dropped: 0,
    };
}

#[derive(Clone, Copy)]
struct Binding {
    name: Name,
    ty: Ty,
    outer: Option<u32>,
    level: usize,
}

#[derive(Default)]
pub(crate) struct Contexts {
    bindings: Vec<Binding>,
    /// The free variables in order of first use, or the free indices from 1.
    pub(crate) free: Vec<(Name, Ty)>,
    free_by_name: AHashMap<Name, Ty>,
    /// The bindings of the context last looked into, outermost first, each with the type that its
    /// name had before. Neighbouring subterms differ in few, so a look-up is constant on average.
    active: Vec<(u32, Option<Ty>)>,
    by_name: AHashMap<Name, Option<Ty>>,
}

impl Contexts {
    pub(crate) fn len(&self) -> usize {
        self.bindings.len() + self.free.len()
    }

    pub(crate) fn push(&mut self, name: Name, ty: Ty, context: Context) -> Context {
        let level = context
            .innermost
            .map_or(0, |outer| self.bindings[outer as usize].level + 1);
        self.bindings.push(Binding {
            name,
            ty,
            outer: context.innermost,
            level,
        });
        Context {
            innermost: Some(self.bindings.len() as u32 - 1),
            ..context
        }
    }

    pub(crate) fn pop(&mut self, solver: &mut Solver, context: Context) -> (Ty, Context) {
        let Some(innermost) = context.innermost else {
            let dropped = context.dropped + 1;
            return (
                self.free_index(solver, dropped as usize),
                Context { dropped, ..context },
            );
        };
        let binding = self.bindings[innermost as usize];
        (
            binding.ty,
            Context {
                innermost: binding.outer,
                ..context
            },
        )
    }

    fn free_index(&mut self, solver: &mut Solver, index: usize) -> Ty {
        self.free.resize_with(self.free.len().max(index), || {
            (Name::NONE, solver.add(None))
        });
        self.free[index - 1].1
    }

    pub(crate) fn at_index(&mut self, solver: &mut Solver, context: Context, index: u32) -> Ty {
        self.activate(context);
        match self.active.len().checked_sub(index as usize) {
            Some(level) => self.bindings[self.active[level].0 as usize].ty,
            None => self.free_index(
                solver,
                index as usize - self.active.len() + context.dropped as usize,
            ),
        }
    }

    pub(crate) fn at_name(&mut self, solver: &mut Solver, context: Context, name: Name) -> Ty {
        self.activate(context);
        self.by_name
            .get(&name)
            .copied()
            .flatten()
            .unwrap_or_else(|| {
                *self.free_by_name.entry(name).or_insert_with(|| {
                    self.free.push((name, solver.add(None)));
                    self.free[self.free.len() - 1].1
                })
            })
    }

    fn activate(&mut self, context: Context) {
        let mut entering = Vec::new();
        let mut shared = 0;
        for at in std::iter::successors(context.innermost, |&at| self.bindings[at as usize].outer) {
            let level = self.bindings[at as usize].level;
            if self
                .active
                .get(level)
                .is_some_and(|&(active, _)| active == at)
            {
                shared = level + 1;
                break;
            }
            entering.push(at);
        }
        for (at, shadowed) in self.active.drain(shared..).rev() {
            let name = self.bindings[at as usize].name;
            if name != Name::NONE {
                self.by_name.insert(name, shadowed);
            }
        }
        for at in entering.into_iter().rev() {
            let Binding { name, ty, .. } = self.bindings[at as usize];
            let shadowed = (name != Name::NONE).then(|| self.by_name.insert(name, Some(ty)));
            self.active.push((at, shadowed.flatten().flatten()));
        }
    }

    /// The bindings in front of the free part, innermost first.
    pub(crate) fn bound(&self, context: Context) -> Vec<(Name, Ty)> {
        let places =
            std::iter::successors(context.innermost, |&at| self.bindings[at as usize].outer);
        places
            .map(|at| {
                (
                    self.bindings[at as usize].name,
                    self.bindings[at as usize].ty,
                )
            })
            .collect()
    }
}
