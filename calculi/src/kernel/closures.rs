//! Counts the outermost steps of λx and λυ from a pure term, without taking them.
//!
//! Neither calculus composes substitutions. So a subterm at the head stands under a stack of them, and
//! outermost pushes the whole stack through each node before it does anything else. That is Krivine's
//! machine, in which each move costs what the stack's height and the variable's place in it say.

use super::symbols::{App, Index, Lam};
use ateb_engine::{Reservation, Stop, Store, Term, build};
use bumpalo::Bump;

/// How often each thing happened to one substitution. A calculus turns these into counts of its rules.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moves {
    pub(crate) beta: u128,
    pub(crate) into_application: u128,
    pub(crate) under_lambda: u128,
    /// A variable met its own substitution.
    pub(crate) replaced: u128,
    /// A variable met the substitution of a variable outside it.
    pub(crate) protected: u128,
    /// A free variable met a substitution within its scope, or a shift.
    pub(crate) lowered: u128,
    pub(crate) raised: u128,
    /// An index went through a lift, and was shifted back. It was not if it was then replaced.
    pub(crate) through_lift: u128,
    pub(crate) shifted_back: u128,
}

/// The substitutions over a subterm, the innermost first.
struct Stack<'a> {
    height: u64,
    shape: Shape<'a>,
}

enum Shape<'a> {
    Empty,
    Lifted(&'a Stack<'a>),
    /// With the substitution of a β-step on top.
    Extended(&'a Stack<'a>),
    /// An argument's own, so many shifts, and those of `rest` from this height on.
    Joined {
        own: &'a Stack<'a>,
        shifts: u64,
        rest: &'a Stack<'a>,
        from: u64,
    },
}

#[derive(Clone, Copy)]
struct Closure<'a> {
    term: Term,
    environment: Option<&'a Binding<'a>>,
    stack: &'a Stack<'a>,
}

struct Binding<'a> {
    /// `None` for a binder of the result.
    argument: Option<Closure<'a>>,
    /// The binders of the result around it.
    level: u32,
    /// The height of the stack that went under the binder.
    height: u64,
    outer: Option<&'a Binding<'a>>,
}

/// Why the machine gave no result.
pub(crate) enum Halt {
    OutOfFuel,
    /// No more fuel would help.
    TooLarge,
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        if stop == Stop::Memory {
            Halt::TooLarge
        } else {
            Halt::Stopped(stop)
        }
    }
}

struct Machine<'a> {
    arena: &'a Bump,
    has_indices: bool,
    arguments: Vec<Closure<'a>>,
    moves: Moves,
    fuel: u64,
    held: Reservation,
}

const EMPTY: Stack = Stack {
    height: 0,
    shape: Shape::Empty,
};
/// With this bound on heights, 2^32 on indices and 2^32 on moves, no count can overflow.
const MAX_HEIGHT: u64 = 1 << 60;
const MAX_BYTES: usize = 160 << 20;

/// The normal form of the pure `term` and the moves that lead to it, within `fuel` transitions.
pub(crate) fn count(
    store: &mut Store,
    term: Term,
    has_indices: bool,
    fuel: u32,
) -> Result<(Term, Moves), Halt> {
    let arena = &Bump::new();
    let mut machine = Machine {
        arena,
        has_indices,
        arguments: Vec::new(),
        moves: Moves::default(),
        fuel: fuel.into(),
        held: Reservation::default(),
    };
    let normal = machine.normalize(
        store,
        Closure {
            term,
            environment: None,
            stack: &EMPTY,
        },
        0,
    )?;
    Ok((normal, machine.moves))
}

impl<'a> Machine<'a> {
    #[inline(always)]
    fn burn(&mut self, store: &mut Store) -> Result<(), Halt> {
        const POLL_INTERVAL: u64 = 4096;
        self.fuel = self.fuel.checked_sub(1).ok_or(Halt::OutOfFuel)?;
        if self.fuel.is_multiple_of(POLL_INTERVAL) {
            let bytes = self.arena.allocated_bytes() - self.arena.chunk_capacity()
                + size_of_val(&self.arguments[..]);
            self.held.set(store, bytes);
            if bytes > MAX_BYTES || store.spare_bytes() < bytes {
                return Err(Halt::TooLarge);
            }
            store.poll()?;
        }
        Ok(())
    }

    #[inline(always)]
    fn stack(&self, height: u64, shape: Shape<'a>) -> &'a Stack<'a> {
        self.arena.alloc(Stack { height, shape })
    }

    /// The normal form of `focus`, under `level` binders of the result.
    fn normalize(
        &mut self,
        store: &mut Store,
        mut focus: Closure<'a>,
        level: u32,
    ) -> Result<Term, Halt> {
        let base = self.arguments.len();
        let mut result = loop {
            self.burn(store)?;
            let node = store.node(focus.term);
            let height = focus.stack.height;
            if let Some((function, argument)) = App.open(node) {
                self.moves.into_application += u128::from(height);
                self.arguments.push(Closure {
                    term: argument,
                    ..focus
                });
                focus.term = function;
            } else if let Some((body, name)) = Lam.open(node) {
                self.moves.under_lambda += u128::from(height);
                let argument = if self.arguments.len() > base {
                    self.arguments.pop()
                } else {
                    None
                };
                let environment = Some(&*self.arena.alloc(Binding {
                    argument,
                    level,
                    height,
                    outer: focus.environment,
                }));
                focus = Closure {
                    term: body,
                    environment,
                    stack: self.stack(height, Shape::Lifted(focus.stack)),
                };
                if argument.is_none() {
                    let body = store.deeper(|store| self.normalize(store, focus, level + 1))??;
                    return Ok(build!(store, Lam(body, name)));
                }
                self.moves.beta += 1;
                focus.stack = self.stack(height + 1, Shape::Extended(focus.stack));
            } else if let Some(head) = self.look_up(store, &mut focus, level)? {
                break head;
            }
        };
        while self.arguments.len() > base
            && let Some(argument) = self.arguments.pop()
        {
            let argument = store.deeper(|store| self.normalize(store, argument, level))??;
            result = build!(store, App(result, argument));
        }
        Ok(result)
    }

    /// Moves `focus` from a variable to its argument, or else returns the variable of the result.
    #[inline(always)]
    fn look_up(
        &mut self,
        store: &mut Store,
        focus: &mut Closure<'a>,
        level: u32,
    ) -> Result<Option<Term>, Halt> {
        let Some((index, ())) = Index.open(store.node(focus.term)) else {
            self.moves.protected += u128::from(focus.stack.height);
            return Ok(Some(focus.term));
        };
        let mut binding = focus.environment;
        let mut crossed = 0;
        while let Some(inner) = binding.filter(|_| crossed + 1 < index) {
            binding = inner.outer;
            crossed += 1;
        }
        self.fuel = self.fuel.saturating_sub(u64::from(crossed) / 8);
        let below = binding.map_or(0, |binding| binding.height);
        self.protect(index.into(), below);
        let Some(argument) = binding.and_then(|binding| binding.argument) else {
            self.pass_free_variable(store, index.into(), focus.stack, below)?;
            let index = binding.map_or(store.sum(level, index - crossed), |binding| {
                level - binding.level
            });
            return Ok(Some(build!(store, Index(index))));
        };
        let shifts = if self.has_indices {
            u64::from(index - 1)
        } else {
            0
        };
        self.moves.replaced += 1;
        self.moves.through_lift += u128::from(shifts);
        let from = below + 1;
        let height = argument.stack.height + shifts + (focus.stack.height - from);
        if height > MAX_HEIGHT {
            return Err(Halt::TooLarge);
        }
        let stack = self.stack(
            height,
            Shape::Joined {
                own: argument.stack,
                shifts,
                rest: focus.stack,
                from,
            },
        );
        *focus = Closure { stack, ..argument };
        Ok(None)
    }

    /// `index` goes through so many substitutions whose lifts protect it.
    #[inline(always)]
    fn protect(&mut self, index: u64, substitutions: u64) {
        self.moves.protected += u128::from(substitutions);
        self.cross_lifts(u128::from(index - 1) * u128::from(substitutions));
    }

    #[inline(always)]
    fn cross_lifts(&mut self, lifts: u128) {
        self.moves.through_lift += lifts;
        self.moves.shifted_back += lifts;
    }

    /// An `index` that nothing replaces goes through `stack` from this height on. It changes on the way,
    /// so each substitution is looked at.
    fn pass_free_variable(
        &mut self,
        store: &mut Store,
        mut index: u64,
        stack: &'a Stack<'a>,
        from: u64,
    ) -> Result<(), Halt> {
        enum Task<'a> {
            Stack(&'a Stack<'a>, u64),
            Substitution,
            Shifts(u64),
        }
        if !self.has_indices {
            self.moves.protected += u128::from(stack.height - from);
            return Ok(());
        }
        let mut pending = vec![(Task::Stack(stack, from), 0)];
        while let Some((task, lifts)) = pending.pop() {
            self.burn(store)?;
            match task {
                Task::Stack(stack, from) if from >= stack.height => {}
                Task::Stack(stack, from) => match stack.shape {
                    Shape::Empty => {}
                    Shape::Lifted(inner) => pending.push((Task::Stack(inner, from), lifts + 1)),
                    Shape::Extended(inner) => pending.extend([
                        (Task::Substitution, lifts),
                        (Task::Stack(inner, from), lifts),
                    ]),
                    Shape::Joined {
                        own,
                        shifts,
                        rest,
                        from: start,
                    } => {
                        let past_own = from.saturating_sub(own.height);
                        pending.push((
                            Task::Stack(rest, start + past_own.saturating_sub(shifts)),
                            lifts,
                        ));
                        pending.push((Task::Shifts(shifts.saturating_sub(past_own)), lifts));
                        pending.push((Task::Stack(own, from), lifts));
                    }
                },
                Task::Substitution if index <= lifts => self.protect(index, 1),
                Task::Shifts(count) if index <= lifts => self.protect(index, count),
                Task::Substitution => {
                    self.moves.lowered += 1;
                    self.cross_lifts(lifts.into());
                    index -= 1;
                }
                Task::Shifts(count) => {
                    self.moves.raised += u128::from(count);
                    self.cross_lifts(u128::from(lifts) * u128::from(count));
                    index += count;
                }
            }
        }
        Ok(())
    }
}
