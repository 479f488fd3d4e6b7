//! Call by name and by value on pure terms, with environments in place of substitution.

use super::Evaluator;
use crate::kernel::indices::{bound, map_with_depth, shift};
use crate::kernel::symbols::{App, Index, Lam};
use ahash::AHashMap;
use ateb_engine::{Reservation, Stop, Store, Term, build, pages};

/// A place in [`Machine::bindings`].
type Env = u32;
const EMPTY: Env = Env::MAX;
/// The machine frees nothing, so a longer reduction is left to the rewriter.
const MAX_BINDINGS: usize = 1 << 24;

/// With an empty environment, the term stands as it is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Closure {
    term: Term,
    env: Env,
}

#[derive(Clone, Copy)]
struct Binding {
    value: Closure,
    outer: Env,
}

/// What waits for the result of the focus.
enum Frame {
    Argument(Closure),
    /// By value: the focus is its argument.
    Function(Closure),
}

pub(crate) struct Machine {
    is_by_value: bool,
    focus: Closure,
    frames: Vec<Frame>,
    bindings: Vec<Binding>,
    /// The term of a closure under so many binders.
    known: AHashMap<(Closure, u32), Term>,
    steps: u64,
    held: Reservation,
}

impl Machine {
    pub(crate) fn new(term: Term, is_by_value: bool) -> Self {
        Machine {
            is_by_value,
            focus: Closure { term, env: EMPTY },
            frames: Vec::new(),
            bindings: Vec::new(),
            known: AHashMap::new(),
            steps: 0,
            held: Reservation::default(),
        }
    }

    /// What `index` stands for, or else the index that it has outside the environment.
    #[inline(always)]
    fn look_up(&self, mut env: Env, mut index: u32) -> Result<Closure, u32> {
        while let Some(binding) = self.bindings.get(env as usize) {
            if index == 1 {
                return Ok(binding.value);
            }
            index -= 1;
            env = binding.outer;
        }
        Err(index)
    }

    /// Goes down to the head of the focus, and returns it as a λ or as a term that is stuck.
    #[inline(always)]
    fn descend(&mut self, store: &mut Store) -> Closure {
        let Closure { mut term, mut env } = self.focus;
        loop {
            let node = store.node(term);
            if let Some((function, argument)) = App.open(node) {
                let delayed = Closure {
                    term: argument,
                    env,
                };
                // A chain of variables for variables would make each look-up longer than the last.
                let variable = Index
                    .open(store.node(argument))
                    .filter(|_| !self.is_by_value);
                let named = variable.and_then(|(index, ())| self.look_up(env, index).ok());
                self.frames.push(Frame::Argument(named.unwrap_or(delayed)));
                term = function;
                continue;
            }
            let Some((index, ())) = Index.open(node) else {
                return Closure { term, env };
            };
            match self.look_up(env, index) {
                Ok(value) if self.is_by_value => return value,
                Ok(delayed) => Closure { term, env } = delayed,
                Err(free) => {
                    return Closure {
                        term: build!(store, Index(free)),
                        env: EMPTY,
                    };
                }
            }
        }
    }

    /// Passes `value` to the frames, until one gives a new focus. Returns the result if none does.
    #[inline(always)]
    fn ascend(&mut self, store: &mut Store, mut value: Closure) -> Option<Closure> {
        loop {
            let (function, argument) = match self.frames.pop() {
                None => return Some(value),
                Some(Frame::Argument(argument)) if self.is_by_value => {
                    self.frames.push(Frame::Function(value));
                    self.focus = argument;
                    return None;
                }
                Some(Frame::Argument(argument)) => (value, argument),
                Some(Frame::Function(function)) => (function, value),
            };
            if let Some((body, _)) = Lam.open(store.node(function.term)) {
                self.steps += 1;
                self.focus = Closure {
                    term: body,
                    env: self.bindings.len() as Env,
                };
                pages::push(
                    &mut self.bindings,
                    Binding {
                        value: argument,
                        outer: function.env,
                    },
                );
                return None;
            }
            let stuck = build!(
                store,
                App({ self.term_of(store, function, 0) }, {
                    self.term_of(store, argument, 0)
                })
            );
            value = Closure {
                term: stuck,
                env: EMPTY,
            };
        }
    }

    /// `closure` with its substitutions done. Its term lies under `depth` binders of its own.
    fn term_of(&mut self, store: &mut Store, closure: Closure, depth: u32) -> Term {
        let Closure { term, env } = closure;
        if env == EMPTY || bound(store, term) <= depth {
            return term;
        }
        if let Some(&known) = self.known.get(&(closure, depth)) {
            return known;
        }
        let substituted = store.deeper(|store| {
            let Some((index, ())) = Index.open(store.node(term)) else {
                return map_with_depth(store, term, |store, term, under| {
                    self.term_of(store, Closure { term, env }, depth + under)
                });
            };
            match self.look_up(env, index - depth) {
                Ok(value) => {
                    let value = self.term_of(store, value, 0);
                    shift(store, value, depth, 0)
                }
                Err(free) => build!(store, Index({ free + depth })),
            }
        });
        self.hold(store);
        *self
            .known
            .entry((closure, depth))
            .or_insert(substituted.unwrap_or(term))
    }

    fn hold(&mut self, store: &Store) {
        const BYTES_OF_A_KNOWN_TERM: usize = 40;
        let bytes = size_of_val(&self.bindings[..])
            + size_of_val(&self.frames[..])
            + self.known.len() * BYTES_OF_A_KNOWN_TERM;
        self.held.set(store, bytes);
    }
}

impl Evaluator for Machine {
    fn run(&mut self, store: &mut Store, fuel: u32) -> Result<Option<Term>, Stop> {
        for _ in 0..fuel {
            let head = self.descend(store);
            if let Some(result) = self.ascend(store, head) {
                let term = self.term_of(store, result, 0);
                return store.check().map(|()| Some(term));
            }
        }
        if self.bindings.len() > MAX_BINDINGS {
            return Err(Stop::Memory);
        }
        self.hold(store);
        store.poll().map(|()| None)
    }

    fn steps(&self) -> Option<u64> {
        Some(self.steps)
    }

    fn result_depth(&self) -> usize {
        0
    }
}
