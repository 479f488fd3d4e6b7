//! Writing a result with the names of definitions, and with numerals.

use super::Reader;
use super::definitions::{Definitions, Kind};
use super::unfold::{Depth, Unfolder};
use crate::calculus::Calculus;
use crate::kernel::beta::BETA;
use crate::kernel::indices::bound;
use crate::kernel::symbols::{App, Index, Lam, Var};
use crate::syntax::words;
use ahash::AHashMap;
use ateb_engine::{Limits, Reservation, Stop, Store, Strategy, Term, build, cases};
use std::sync::PoisonError;
use xxhash_rust::xxh3::xxh3_128;

/// A definition that takes more steps to normalise is not recognised in a result.
const MAX_STEPS: u64 = 10_000;
const MAX_MEMORY: u64 = 32 << 20;
/// After one of these, `\x.\y.y` is `false` and not 0.
const TESTS: [&str; 8] = ["false", "not", "and", "or", "xor", "iszero", "leq", "eq"];

/// A hash of a pure term up to α, which is the same in every store.
type Fingerprint = u128;

/// The normal forms of the first so many definitions.
#[derive(Debug, Default)]
pub(super) struct Folds {
    count: usize,
    places: AHashMap<Fingerprint, Vec<usize>>,
}

#[derive(Default)]
struct Fingerprints {
    known: AHashMap<Term, Fingerprint>,
    held: Reservation,
}

impl Fingerprints {
    fn of(&mut self, store: &mut Store, term: Term) -> Result<Fingerprint, Stop> {
        if let Some(&known) = self.known.get(&term) {
            return Ok(known);
        }
        let mut bytes = Vec::new();
        let node = store.node(term);
        match (Var.open(node), Index.open(node)) {
            (Some((name, ())), _) => bytes.extend(format!("x{}", store.text(name)).bytes()),
            (_, Some((index, ()))) => bytes.extend(index.to_string().bytes()),
            _ => bytes.push(0),
        }
        for child in node.children() {
            bytes.extend(store.deeper(|store| self.of(store, child))??.to_le_bytes());
        }
        self.held.set(store, self.known.len() * 64);
        Ok(*self.known.entry(term).or_insert(xxh3_128(&bytes)))
    }
}

fn numeral(store: &Store, term: Term) -> Option<u64> {
    let mut body = cases!(store, term; Lam(Lam(body, _), _) => body, _ => return None);
    let mut number = 0;
    loop {
        body = cases!(store, body; Index(1) => return Some(number), App(Index(2), rest) => rest, _ => return None);
        number += 1;
    }
}

struct Folder<'a> {
    definitions: &'a Definitions,
    /// The text that gave the result. Its own words are the likeliest to be meant.
    input: &'a str,
    fingerprints: Fingerprints,
    folded: AHashMap<Term, Term>,
}

impl Reader<'_> {
    /// The pure named `term`, with a name or a numeral for each largest part that has one. `lambda` is pure λ.
    pub fn fold(
        &self,
        lambda: &Calculus,
        store: &mut Store,
        term: Term,
        input: &str,
    ) -> Result<Term, Stop> {
        let none = Definitions::default();
        let definitions = self.definitions.unwrap_or(&none);
        learn_normal_forms(lambda, definitions);
        Folder {
            definitions,
            input,
            fingerprints: Fingerprints::default(),
            folded: AHashMap::new(),
        }
        .fold(store, term)
    }
}

fn learn_normal_forms(lambda: &Calculus, definitions: &Definitions) {
    let mut folds = definitions
        .folds
        .write()
        .unwrap_or_else(PoisonError::into_inner);
    let mut own_store = None;
    let reader = Reader {
        calculus: lambda,
        reading: Default::default(),
        definitions: None,
    };
    while let Some(defined) = definitions.at(folds.count) {
        let store = own_store.get_or_insert_with(Store::new);
        store.reset_if_large();
        store.begin(
            Limits::default()
                .with_steps(Some(MAX_STEPS))
                .with_memory(MAX_MEMORY),
        );
        let mut fingerprint = || {
            (defined.kind == Kind::Pure).then_some(())?;
            let term = Unfolder::new(reader, definitions, Depth::Whole)
                .term_of(store, &defined)
                .ok()?;
            let normal = BETA
                .normalize(store, term, Strategy::Outermost)
                .ok()?
                .term();
            // A variable is shorter than any name for it.
            (store.node(normal).symbol().arity() > 0).then_some(())?;
            Fingerprints::default().of(store, normal).ok()
        };
        let place = folds.count;
        if let Some(fingerprint) = fingerprint() {
            folds.places.entry(fingerprint).or_default().push(place);
        }
        folds.count += 1;
    }
}

impl Folder<'_> {
    fn fold(&mut self, store: &mut Store, term: Term) -> Result<Term, Stop> {
        if let Some(&folded) = self.folded.get(&term) {
            return Ok(folded);
        }
        let name = if bound(store, term) == 0 {
            self.name_of(store, term)?
        } else {
            None
        };
        let mut node = store.node(term);
        if let Some(name) = name {
            return Ok(build!(store, Var({ store.name(&name) })));
        }
        for (slot, child) in store.node(term).children().enumerate() {
            node = node.with(slot, store.deeper(|store| self.fold(store, child))??);
        }
        Ok(*self.folded.entry(term).or_insert(store.intern(node)))
    }

    /// The user's earliest name for `term`, or else its numeral, or else the prelude's name.
    fn name_of(&mut self, store: &mut Store, term: Term) -> Result<Option<String>, Stop> {
        let number = numeral(store, term);
        let mut own = None;
        let mut from_prelude = Vec::new();
        if !self.definitions.is_empty() {
            let fingerprint = self.fingerprints.of(store, term)?;
            let folds = self
                .definitions
                .folds
                .read()
                .unwrap_or_else(PoisonError::into_inner);
            for &place in folds.places.get(&fingerprint).into_iter().flatten() {
                let Some(defined) = self.definitions.at(place) else {
                    break;
                };
                if self
                    .definitions
                    .find(&defined.name)
                    .is_none_or(|current| current.key != defined.key)
                {
                    continue;
                }
                if !self.definitions.is_from_prelude(place) {
                    own = Some(defined.name.to_string());
                    break;
                }
                from_prelude.push(defined.name.to_string());
            }
        }
        let is_test = words(self.input)
            .next()
            .is_some_and(|(_, word)| TESTS.contains(&word));
        let is_boolean = |name: &&String| ["true", "false"].contains(&name.as_str());
        let is_mentioned = |name: &&String| words(self.input).any(|(_, word)| word == *name);
        let boolean = from_prelude
            .iter()
            .find(is_boolean)
            .filter(|name| is_test || is_mentioned(name));
        let other = from_prelude
            .iter()
            .find(is_mentioned)
            .or(from_prelude.first());
        Ok(own
            .or(boolean.cloned())
            .or(number.map(|number| number.to_string()))
            .or(other.cloned()))
    }
}
