//! The heap of the [machine](super::machine): thunks, environments, and a copying collector.

use ateb_engine::Term;

/// The place of a thunk.
pub(super) type Ref = u32;
/// The place of an environment; 0 is the empty one.
pub(super) type Env = u32;

#[derive(Clone, Copy)]
pub(super) enum Value {
    Delayed(Term, Env),
    /// An abstraction in its environment.
    Closure(Term, Env),
    /// The variable of the binder at this depth of the result. Free indices lie at 0 and below.
    Level(i32),
    FreeName(Term),
    /// A neutral value, applied.
    Stuck(Ref, Ref),
    /// Being evaluated, which frees its environment.
    Running,
    /// Only during a collection.
    Moved(Ref),
}

#[derive(Clone, Copy)]
pub(super) struct Thunk<C> {
    pub(super) value: Value,
    /// The β-steps that reaching `value` took.
    pub(super) steps: C,
}

/// `jump` skips a skew-binary number of bindings, so a far index costs a logarithm.
#[derive(Clone, Copy, Default)]
struct Binding {
    thunk: Ref,
    next: Env,
    jump: Env,
    length: u32,
}

const MOVED: u32 = u32::MAX;

pub(super) struct Heap<C> {
    pub(super) thunks: Vec<Thunk<C>>,
    bindings: Vec<Binding>,
}

impl<C: Copy + Default> Heap<C> {
    pub(super) fn new() -> Self {
        let mut heap = Heap { thunks: Vec::with_capacity(256), bindings: Vec::with_capacity(256) };
        heap.clear();
        heap
    }

    pub(super) fn clear(&mut self) {
        self.thunks.clear();
        self.bindings.clear();
        self.bindings.push(Binding::default());
    }

    pub(super) fn cells(&self) -> usize {
        self.thunks.len() + self.bindings.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.thunks.len() * size_of::<Thunk<C>>() + self.bindings.len() * size_of::<Binding>()
    }

    #[inline(always)]
    pub(super) fn allocate(&mut self, value: Value) -> Ref {
        self.thunks.push(Thunk { value, steps: C::default() });
        (self.thunks.len() - 1) as Ref
    }

    #[inline(always)]
    pub(super) fn bind(&mut self, thunk: Ref, next: Env) -> Env {
        let outer = self.bindings[next as usize];
        let far = self.bindings[outer.jump as usize];
        let balanced =
            outer.length - far.length == far.length - self.bindings[far.jump as usize].length;
        self.bindings.push(Binding {
            thunk,
            next,
            jump: if balanced { far.jump } else { next },
            length: outer.length + 1,
        });
        (self.bindings.len() - 1) as Env
    }

    /// The thunk of `index`, from 1.
    #[inline(always)]
    pub(super) fn look_up(&mut self, env: Env, index: u32) -> Ref {
        let mut binding = self.bindings[env as usize];
        if index > binding.length {
            return self.allocate(Value::Level(binding.length as i32 - index as i32 + 1));
        }
        let wanted = binding.length - index + 1;
        while binding.length > wanted + 4 {
            let far = self.bindings[binding.jump as usize];
            binding = if far.length >= wanted { far } else { self.bindings[binding.next as usize] };
        }
        while binding.length > wanted {
            binding = self.bindings[binding.next as usize];
        }
        binding.thunk
    }

    /// Moves a thunk into `to`, unless it is there already.
    pub(super) fn move_thunk(&mut self, to: &mut Heap<C>, thunk: Ref) -> Ref {
        self.moved(thunk).unwrap_or_else(|| {
            to.thunks.push(self.thunks[thunk as usize]);
            let place = (to.thunks.len() - 1) as Ref;
            self.thunks[thunk as usize].value = Value::Moved(place);
            place
        })
    }

    pub(super) fn moved(&self, thunk: Ref) -> Option<Ref> {
        if let Value::Moved(place) = self.thunks[thunk as usize].value { Some(place) } else { None }
    }

    pub(super) fn move_env(&mut self, to: &mut Heap<C>, env: Env) -> Env {
        let binding = &mut self.bindings[env as usize];
        if env != 0 && binding.length != MOVED {
            to.bindings.push(*binding);
            (binding.length, binding.next) = (MOVED, (to.bindings.len() - 1) as Env);
        }
        binding.next
    }

    /// Moves everything that the cells in `to` reach.
    pub(super) fn move_rest(&mut self, to: &mut Heap<C>) {
        let (mut thunk, mut env) = (0, 1);
        while thunk < to.thunks.len() || env < to.bindings.len() {
            if let Some(&Thunk { value, .. }) = to.thunks.get(thunk) {
                to.thunks[thunk].value = match value {
                    Value::Delayed(term, env) => Value::Delayed(term, self.move_env(to, env)),
                    Value::Closure(term, env) => Value::Closure(term, self.move_env(to, env)),
                    Value::Stuck(function, argument) => {
                        Value::Stuck(self.move_thunk(to, function), self.move_thunk(to, argument))
                    }
                    other => other,
                };
                thunk += 1;
            }
            if let Some(&Binding { thunk, next, jump, length }) = to.bindings.get(env) {
                to.bindings[env] = Binding {
                    thunk: self.move_thunk(to, thunk),
                    next: self.move_env(to, next),
                    jump: self.move_env(to, jump),
                    length,
                };
                env += 1;
            }
        }
    }
}
