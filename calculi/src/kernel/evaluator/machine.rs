//! Call-by-need normalisation by evaluation, read back into the store.
//!
//! It also counts leftmost-outermost β-steps. Normal order takes the same steps to bring each copy
//! of an argument to weak head normal form, so a thunk is evaluated once and charges its steps at
//! every use.

use super::Evaluator;
use super::heap::{Env, Heap, MAX_CELLS, Packed, Ref, Thunk, Value};
use crate::kernel::symbols::{App, Index, Lam};
use ateb_engine::{Name, Reservation, Slot, Stop, Store, Term, Tuning, build, pages};

/// A count of β-steps, or `()` for none.
pub(crate) trait Steps: Copy + Default {
    const ONE: Self;
    fn plus(self, other: Self) -> Self;
    fn since(self, earlier: Self) -> Self;
    /// The count, saturated at the largest word.
    fn get(self) -> Option<u64>;
}

impl Steps for () {
    const ONE: () = ();
    fn plus(self, (): ()) {}
    fn since(self, (): ()) {}
    fn get(self) -> Option<u64> {
        None
    }
}

impl Steps for u64 {
    const ONE: u64 = 1;
    #[inline(always)]
    fn plus(self, other: u64) -> u64 {
        self.saturating_add(other)
    }
    #[inline(always)]
    fn since(self, earlier: u64) -> u64 {
        self - earlier
    }
    fn get(self) -> Option<u64> {
        Some(self)
    }
}

/// A thunk to overwrite once the arguments above `height` are used up.
#[derive(Clone, Copy)]
struct Update<C> {
    thunk: Ref,
    height: u32,
    steps_before: C,
}

/// What to do with the next piece of the result: bind it if no `arguments` are left, in which case
/// `slot` is the binder's name; else apply the term in `slot` to it.
#[derive(Clone, Copy, PartialEq)]
struct Assembly {
    slot: u32,
    arguments: u32,
}

/// A stack that counts repeats. The deepest results are numerals, whose levels are all alike.
#[derive(Default)]
struct Assemblies {
    runs: Vec<(Assembly, u32)>,
    len: usize,
}

impl Assemblies {
    #[inline(always)]
    fn push(&mut self, assembly: Assembly) {
        self.len += 1;
        match self.runs.last_mut() {
            Some((top, count)) if *top == assembly && *count < u32::MAX => *count += 1,
            _ => pages::push(&mut self.runs, (assembly, 1)),
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Assembly> {
        let (top, count) = self.runs.last_mut()?;
        let top = *top;
        *count -= 1;
        self.len -= 1;
        if *count == 0 {
            self.runs.pop();
        }
        Some(top)
    }
}

const MIN_CELLS: usize = 6 << 10;
/// The heap is collected when it has so many times the cells that survived.
const GROWTH: usize = 3;
/// And so many while it takes less than one part in [`PLENTY`] of the memory that is allowed.
const GROWTH_WITH_PLENTY: usize = 8;
const PLENTY: u64 = 256;

pub(crate) struct Machine<C> {
    heap: Heap<C>,
    spare: Heap<C>,
    collect_at: usize,
    /// The thunk to evaluate next.
    focus: Ref,
    arguments: Vec<Ref>,
    updates: Vec<Update<C>>,
    /// Arguments of the result that are still to be read back, the next one last.
    unread: Vec<Ref>,
    assemblies: Assemblies,
    depth: i32,
    held: Reservation,
    /// Whether arguments are delayed unseen, as they are in the first run. A short reduction never uses
    /// most of its arguments, but in a long one the chains of delayed variables would cost more.
    is_lazy: bool,
    steps: C,
}

impl<C: Steps> Machine<C> {
    pub(crate) fn new(term: Term) -> Self {
        let mut heap = Heap::new();
        let focus = heap.allocate(Value::Delayed(term, 0));
        Machine {
            heap,
            spare: Heap::default(),
            collect_at: MIN_CELLS,
            focus,
            arguments: Vec::with_capacity(32),
            updates: Vec::with_capacity(32),
            unread: Vec::with_capacity(16),
            assemblies: Assemblies {
                runs: Vec::with_capacity(32),
                len: 0,
            },
            is_lazy: true,
            depth: 0,
            held: Reservation::default(),
            steps: C::default(),
        }
    }
}

impl<C: Steps> Evaluator for Machine<C> {
    #[inline(never)]
    fn run(&mut self, store: &mut Store, mut fuel: u32) -> Result<Option<Term>, Stop> {
        while let Some(value) = self.evaluate(store, &mut fuel) {
            if let Some(term) = self.read_back(store, value, &mut fuel) {
                return Ok(Some(term));
            }
        }
        self.is_lazy = false;
        if self.heap.cells() >= self.collect_at || store.tuning() == Tuning::Stress {
            self.collect(store.limits().memory());
            // A large heap costs more than the steps do, and a search beside the machine is paid by work.
            store.add_work((self.heap.cells() + self.roots()) as u64);
        }
        // Each assembly will become a node.
        let stacks = (self.arguments.len() + self.unread.len()) * 4
            + self.updates.len() * 16
            + self.assemblies.len * 16;
        // A collection needs the heap twice.
        self.held.set(
            store,
            if self.heap.cells() > MAX_CELLS {
                usize::MAX / 2
            } else {
                self.heap.bytes() * 2 + stacks
            },
        );
        store.poll().map(|()| None)
    }

    fn steps(&self) -> Option<u64> {
        self.steps.get()
    }

    fn result_depth(&self) -> usize {
        self.assemblies.len
    }
}

impl<C: Steps> Machine<C> {
    /// Brings the focus to weak head normal form. A neutral head leaves its arguments on the stack.
    #[inline(always)]
    fn evaluate(&mut self, store: &Store, fuel: &mut u32) -> Option<Value> {
        let mut place = self.focus;
        if *fuel == 0 {
            return None;
        }
        *fuel -= 1;
        loop {
            let (mut term, mut env) = match self.force(place) {
                Value::Delayed(term, env) | Value::Closure(term, env) => (term, env),
                neutral => {
                    self.update_with_neutral(place);
                    return Some(neutral);
                }
            };
            place = loop {
                let node = store.node(term);
                if let Some((function, argument)) = App.open(node) {
                    let argument = self.delay(store, argument, env);
                    pages::push(&mut self.arguments, argument);
                    term = function;
                } else if let Some((index, ())) = Index.open(node) {
                    break self.heap.look_up(env, index);
                } else if let Some((body, _)) = Lam.open(node) {
                    let closure = Value::Closure(term, env);
                    self.update_with_closure(closure);
                    if *fuel == 0 {
                        self.focus = self.heap.allocate(closure);
                        return None;
                    }
                    let Some(argument) = self.arguments.pop() else {
                        return Some(closure);
                    };
                    *fuel -= 1;
                    self.steps = self.steps.plus(C::ONE);
                    term = body;
                    env = self.heap.bind(argument, env);
                } else {
                    break self.heap.allocate(Value::FreeName(term));
                }
            };
        }
    }

    /// Overwrites the thunks that have no argument left to give `closure`.
    #[inline(always)]
    fn update_with_closure(&mut self, closure: Value) {
        let height = self.arguments.len() as u32;
        while let Some(update) = self.updates.pop_if(|update| update.height == height) {
            self.overwrite(update, closure.pack());
        }
    }

    /// Overwrites every waiting thunk with the neutral at `head`, applied to its share of the arguments.
    #[inline(always)]
    fn update_with_neutral(&mut self, mut head: Ref) {
        let mut height = self.arguments.len();
        while let Some(update) = self.updates.pop() {
            let value = match self.arguments[update.height as usize..height] {
                [] => self.heap.thunks[head as usize].value,
                [last, ref earlier @ ..] => {
                    for &argument in earlier.iter().rev() {
                        head = self.heap.allocate(Value::Stuck(head, argument));
                    }
                    Value::Stuck(head, last).pack()
                }
            };
            self.overwrite(update, value);
            head = update.thunk;
            height = update.height as usize;
        }
    }

    #[inline(always)]
    fn overwrite(&mut self, update: Update<C>, value: Packed) {
        self.heap.thunks[update.thunk as usize] = Thunk {
            value,
            steps: self.steps.since(update.steps_before),
        };
    }

    #[inline(always)]
    fn delay(&mut self, store: &Store, term: Term, env: Env) -> Ref {
        if self.is_lazy {
            return self.heap.allocate(Value::Delayed(term, env));
        }
        let node = store.node(term);
        match Index.open(node) {
            Some((index, ())) => self.heap.look_up(env, index),
            None if node.symbol() == Lam.symbol() => self.heap.allocate(Value::Closure(term, env)),
            None => self.heap.allocate(Value::Delayed(term, env)),
        }
    }

    #[inline(always)]
    fn force(&mut self, place: Ref) -> Value {
        let thunk = &mut self.heap.thunks[place as usize];
        let value = thunk.value.get();
        if let Value::Delayed(..) = value {
            thunk.value = Value::Running.pack();
            pages::push(
                &mut self.updates,
                Update {
                    thunk: place,
                    height: self.arguments.len() as u32,
                    steps_before: self.steps,
                },
            );
        } else {
            self.steps = self.steps.plus(thunk.steps);
        }
        value
    }

    /// Adds the top of `value` to the result, and moves the focus to what comes next.
    #[inline(always)]
    fn read_back(&mut self, store: &mut Store, mut value: Value, fuel: &mut u32) -> Option<Term> {
        if let Value::Closure(lambda, env) = value {
            let node = store.node(lambda);
            self.depth += 1;
            self.assemblies.push(Assembly {
                slot: node.slot(1),
                arguments: 0,
            });
            let variable = self.heap.allocate(Value::Level(self.depth));
            let env = self.heap.bind(variable, env);
            self.focus = self.heap.allocate(Value::Delayed(node.slot(0), env));
            return None;
        }
        let already_unread = self.unread.len();
        // There are few, so a loop beats a call to copy them.
        for &argument in &self.arguments {
            self.unread.push(argument);
        }
        self.arguments.clear();
        while let Value::Stuck(function, argument) = value {
            self.unread.push(argument);
            value = self.heap.thunks[function as usize].value.get();
        }
        let mut term = match value {
            Value::Level(level) => build!(store, Index({ self.depth.abs_diff(level) + 1 })),
            Value::FreeName(variable) => variable,
            _ => unreachable!("the head of a neutral value is a variable"),
        };
        let mut arguments = (self.unread.len() - already_unread) as u32;
        *fuel = fuel.saturating_sub(arguments);
        while arguments == 0 {
            let Some(assembly) = self.assemblies.pop() else {
                return Some(term);
            };
            if assembly.arguments == 0 {
                self.depth -= 1;
                term = build!(store, Lam(term, { Name::from_bits(assembly.slot) }));
            } else {
                term = build!(store, App({ Term::from_bits(assembly.slot) }, term));
                arguments = assembly.arguments - 1;
            }
        }
        self.assemblies.push(Assembly {
            slot: term.to_bits(),
            arguments,
        });
        self.focus = self.unread.pop()?;
        None
    }

    #[inline(never)]
    fn collect(&mut self, memory: u64) {
        let from = &mut self.heap;
        let to = &mut self.spare;
        to.clear();
        for root in self
            .arguments
            .iter_mut()
            .chain(&mut self.unread)
            .chain([&mut self.focus])
        {
            *root = from.move_thunk(to, *root);
        }
        from.move_rest(to);
        // Nobody will read a thunk that only its update reaches, and a loop piles those up.
        self.updates.retain_mut(|update| {
            from.moved(update.thunk)
                .map(|place| update.thunk = place)
                .is_some()
        });
        std::mem::swap(from, to);
        let has_plenty = self.heap.bytes() as u64 * PLENTY < memory;
        let growth = if has_plenty {
            GROWTH_WITH_PLENTY
        } else {
            GROWTH
        };
        self.collect_at = MIN_CELLS.max(self.heap.cells() * growth + self.roots());
    }

    fn roots(&self) -> usize {
        self.arguments.len() + self.unread.len() + self.updates.len()
    }
}
