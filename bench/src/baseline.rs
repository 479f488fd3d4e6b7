//! The baseline for pure λ: call-by-need normalisation by evaluation on a bump arena. It has no limits,
//! counts or collector, and recurses freely.

use bumpalo::Bump;
use std::cell::Cell;

#[derive(Clone, Copy)]
pub enum Term<'a> {
    /// From 0.
    Var(usize),
    Lam(&'a Term<'a>),
    App(&'a Term<'a>, &'a Term<'a>),
}

type Thunk<'a> = Cell<Value<'a>>;
type Env<'a> = Option<&'a Binding<'a>>;

struct Binding<'a>(&'a Thunk<'a>, Env<'a>);

#[derive(Clone, Copy)]
enum Value<'a> {
    Delayed(&'a Term<'a>, Env<'a>),
    /// The body of an abstraction.
    Closure(&'a Term<'a>, Env<'a>),
    Level(usize),
    Stuck(&'a Thunk<'a>, &'a Thunk<'a>),
}

#[inline(always)]
fn look_up<'a>(mut env: Env<'a>, index: usize) -> &'a Thunk<'a> {
    for _ in 0..index {
        env = env.and_then(|binding| binding.1);
    }
    env.expect("the term is closed").0
}

#[inline(always)]
fn force<'a>(arena: &'a Bump, thunk: &'a Thunk<'a>) -> Value<'a> {
    if let Value::Delayed(term, env) = thunk.get() {
        thunk.set(evaluate(arena, term, env));
    }
    thunk.get()
}

fn evaluate<'a>(arena: &'a Bump, mut term: &'a Term<'a>, mut env: Env<'a>) -> Value<'a> {
    loop {
        let (function, argument) = match *term {
            Term::Var(index) => return force(arena, look_up(env, index)),
            Term::Lam(body) => return Value::Closure(body, env),
            Term::App(function, argument) => (function, argument),
        };
        let argument = match *argument {
            Term::Var(index) => look_up(env, index),
            Term::Lam(body) => arena.alloc(Cell::new(Value::Closure(body, env))),
            Term::App(..) => arena.alloc(Cell::new(Value::Delayed(argument, env))),
        };
        let (value, thunk) = match *function {
            Term::Var(index) => {
                let thunk = look_up(env, index);
                (force(arena, thunk), Some(thunk))
            }
            Term::Lam(body) => (Value::Closure(body, env), None),
            Term::App(..) => (evaluate(arena, function, env), None),
        };
        let Value::Closure(body, outer) = value else {
            return Value::Stuck(
                thunk.unwrap_or_else(|| arena.alloc(Cell::new(value))),
                argument,
            );
        };
        term = body;
        env = Some(arena.alloc(Binding(argument, outer)));
    }
}

/// Goes into an argument by a loop, since a large numeral would otherwise take a frame for each.
fn read_back<'a>(arena: &'a Bump, mut value: Value<'a>, depth: usize) -> &'a Term<'a> {
    let mut functions = Vec::new();
    let last = loop {
        match value {
            Value::Delayed(term, env) => value = evaluate(arena, term, env),
            Value::Level(level) => break Term::Var(depth - level - 1),
            Value::Closure(body, env) => {
                let env = arena.alloc(Binding(arena.alloc(Cell::new(Value::Level(depth))), env));
                let body = evaluate(arena, body, Some(env));
                break Term::Lam(read_back(arena, body, depth + 1));
            }
            Value::Stuck(function, argument) => {
                functions.push(read_back(arena, function.get(), depth));
                value = force(arena, argument);
            }
        }
    };
    let mut term = &*arena.alloc(last);
    while let Some(function) = functions.pop() {
        term = arena.alloc(Term::App(function, term));
    }
    term
}

impl<'a> Term<'a> {
    /// The normal form of this closed term.
    pub fn normalize(&'a self, arena: &'a Bump) -> &'a Term<'a> {
        read_back(arena, Value::Delayed(self, None), 0)
    }

    /// Reads binary lambda calculus.
    pub fn read(arena: &'a Bump, bits: &mut std::str::Bytes) -> &'a Term<'a> {
        if bits.next() == Some(b'1') {
            return arena.alloc(Term::Var(bits.take_while(|&bit| bit == b'1').count()));
        }
        let is_abstraction = bits.next() == Some(b'0');
        let first = Term::read(arena, bits);
        arena.alloc(if is_abstraction {
            Term::Lam(first)
        } else {
            Term::App(first, Term::read(arena, bits))
        })
    }

    pub fn write(&self, bits: &mut String) {
        match *self {
            Term::Var(index) => bits.extend(std::iter::repeat_n('1', index + 1).chain(['0'])),
            Term::Lam(body) => {
                bits.push_str("00");
                body.write(bits);
            }
            Term::App(function, argument) => {
                bits.push_str("01");
                function.write(bits);
                argument.write(bits);
            }
        }
    }
}
