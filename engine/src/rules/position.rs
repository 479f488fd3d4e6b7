//! Places in a term.

use crate::store::Store;
use crate::term::Term;

/// A place in a term: the slots, each 0 or 1, that lead to it from the root.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Position(Vec<u8>);

impl Position {
    /// The place that `slots` lead to.
    pub fn new(slots: impl Into<Vec<u8>>) -> Self {
        Position(slots.into())
    }

    /// The place at `path` in `term`, if there is one. See [`Position::path`].
    pub fn of_path(store: &Store, mut term: Term, path: &[usize]) -> Option<Self> {
        let mut slots = Vec::new();
        for &child in path {
            let mut skip = child.checked_sub(1)?;
            loop {
                let mut children = store.node(term).children();
                term = children.next()?;
                let first_width = width(store, term);
                slots.push(u8::from(skip >= first_width));
                if skip >= first_width {
                    term = children.next()?;
                    skip -= first_width;
                }
                if !store.node(term).symbol().is_hidden() {
                    break;
                }
            }
            if skip > 0 {
                return None;
            }
        }
        Some(Position(slots))
    }

    /// The slots that lead here from the root.
    pub fn slots(&self) -> &[u8] {
        &self.0
    }

    /// The place as users write it: children are numbered from 1, and hidden nodes do not count.
    pub fn path(&self, store: &Store, mut term: Term) -> Vec<usize> {
        let mut path = Vec::new();
        let mut skipped = 0;
        for &slot in &self.0 {
            let node = store.node(term);
            if slot == 1 {
                skipped += width(store, node.slot(0));
            }
            term = node.slot(slot.into());
            if !store.node(term).symbol().is_hidden() {
                path.push(skipped + 1);
                skipped = 0;
            }
        }
        path
    }

    /// The subterm of `term` at this place.
    pub fn subterm(&self, store: &Store, term: Term) -> Option<Term> {
        let child = |term, &slot: &u8| store.node(term).children().nth(slot.into());
        self.0.iter().try_fold(term, child)
    }
}

/// How many children `term` gives its parent. Hidden nodes form balanced trees, so this is shallow.
fn width(store: &Store, term: Term) -> usize {
    let node = store.node(term);
    if node.symbol().is_hidden() {
        node.children().map(|child| width(store, child)).sum()
    } else {
        1
    }
}
