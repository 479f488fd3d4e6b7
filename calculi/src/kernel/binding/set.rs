//! Finite sets of names, hash-consed in the store like any term.
//!
//! A set is a trie over the numbers of its 64-bit words, so equal sets have equal handles and one
//! more member costs a logarithm.

use crate::kernel::symbols::{Bits, Halves};
use ateb_engine::{Name, Slot, Store, Term, build};

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Union,
    Intersection,
    Difference,
}

fn of_word(store: &mut Store, word: u64) -> Term {
    build!(store, Bits({ word as u32 }, { (word >> 32) as u32 }))
}

#[inline(always)]
fn word(store: &Store, set: Term) -> Option<u64> {
    Bits.open(store.node(set))
        .map(|(low, high)| u64::from(high) << 32 | u64::from(low))
}

pub(crate) fn empty(store: &mut Store) -> Term {
    of_word(store, 0)
}

#[inline]
pub(crate) fn is_empty(store: &Store, set: Term) -> bool {
    word(store, set) == Some(0)
}

pub(crate) fn is_set(store: &Store, term: Term) -> bool {
    [Bits.symbol(), Halves.symbol()].contains(&store.node(term).symbol())
}

fn join(store: &mut Store, even: Term, odd: Term) -> Term {
    if is_empty(store, odd) && word(store, even).is_some() {
        even
    } else {
        build!(store, Halves(even, odd))
    }
}

fn split(store: &mut Store, set: Term) -> (Term, Term) {
    Halves
        .open(store.node(set))
        .unwrap_or_else(|| (set, empty(store)))
}

pub(crate) fn single(store: &mut Store, name: Name) -> Term {
    fn place(store: &mut Store, word_number: u32, word: u64) -> Term {
        if word_number == 0 {
            return of_word(store, word);
        }
        let inner = place(store, word_number / 2, word);
        let none = empty(store);
        if word_number.is_multiple_of(2) {
            join(store, inner, none)
        } else {
            join(store, none, inner)
        }
    }
    place(store, name.to_bits() / 64, 1 << (name.to_bits() % 64))
}

#[inline(always)]
pub(crate) fn contains(store: &Store, mut set: Term, name: Name) -> bool {
    let mut word_number = name.to_bits() / 64;
    while let Some((even, odd)) = Halves.open(store.node(set)) {
        set = if word_number.is_multiple_of(2) {
            even
        } else {
            odd
        };
        word_number /= 2;
    }
    word_number == 0 && word(store, set).is_some_and(|word| word >> (name.to_bits() % 64) & 1 == 1)
}

fn combine(store: &mut Store, operation: Operation, a: Term, b: Term) -> Term {
    if a == b {
        return if operation == Operation::Difference {
            empty(store)
        } else {
            a
        };
    }
    match (word(store, a), word(store, b), operation) {
        (Some(0), _, Operation::Union) | (_, Some(0), Operation::Intersection) => b,
        (Some(0), _, _) | (_, Some(0), _) => a,
        (Some(x), Some(y), _) => match operation {
            Operation::Union if x | y == x => a,
            Operation::Union if x | y == y => b,
            Operation::Union => of_word(store, x | y),
            Operation::Intersection if x & y == x => a,
            Operation::Intersection if x & y == y => b,
            Operation::Intersection => of_word(store, x & y),
            Operation::Difference if x & y == 0 => a,
            Operation::Difference => of_word(store, x & !y),
        },
        _ => {
            let (a_even, a_odd) = split(store, a);
            let (b_even, b_odd) = split(store, b);
            let even = combine(store, operation, a_even, b_even);
            let odd = combine(store, operation, a_odd, b_odd);
            if (even, odd) == (a_even, a_odd) {
                a
            } else {
                join(store, even, odd)
            }
        }
    }
}

pub(crate) fn union(store: &mut Store, a: Term, b: Term) -> Term {
    combine(store, Operation::Union, a, b)
}

pub(crate) fn intersection(store: &mut Store, a: Term, b: Term) -> Term {
    combine(store, Operation::Intersection, a, b)
}

pub(crate) fn difference(store: &mut Store, a: Term, b: Term) -> Term {
    combine(store, Operation::Difference, a, b)
}

pub(crate) fn with(store: &mut Store, set: Term, name: Name) -> Term {
    if let Some(word) = word(store, set).filter(|_| name.to_bits() < 64) {
        return of_word(store, word | 1 << name.to_bits());
    }
    let single = single(store, name);
    union(store, set, single)
}

pub(crate) fn without(store: &mut Store, set: Term, name: Name) -> Term {
    if !contains(store, set, name) {
        return set;
    }
    if let Some(word) = word(store, set) {
        return of_word(store, word & !(1 << name.to_bits()));
    }
    let single = single(store, name);
    difference(store, set, single)
}

pub(crate) fn of(store: &mut Store, names: impl IntoIterator<Item = Name>) -> Term {
    let none = empty(store);
    names
        .into_iter()
        .fold(none, |set, name| with(store, set, name))
}

/// The members, in no order that a user should see.
pub(crate) fn members(store: &Store, set: Term) -> Vec<Name> {
    let mut names = Vec::new();
    let mut pending = vec![(set, 0, 1)];
    while let Some((set, word_number, stride)) = pending.pop() {
        if let Some((even, odd)) = Halves.open(store.node(set)) {
            pending.extend([
                (even, word_number, stride * 2),
                (odd, word_number + stride, stride * 2),
            ]);
        }
        let mut bits = word(store, set).unwrap_or(0);
        while bits != 0 {
            names.push(Name::from_bits(word_number * 64 + bits.trailing_zeros()));
            bits &= bits - 1;
        }
    }
    names
}

/// The members in alphabetical order, which does not depend on what else the store has seen.
pub(crate) fn sorted(store: &Store, set: Term) -> Vec<Name> {
    let mut names = members(store, set);
    names.sort_by_key(|&name| store.text(name));
    names
}
