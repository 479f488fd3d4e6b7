//! Pure terms with indices from 1: the form in which every calculus meets pure λ. A free variable
//! is an index or a name, and a binder may carry its name as a hint. Re-indexing also passes λυ's
//! `t[u/]`, which binds in t.

use crate::kernel::symbols::{App, Clo, Index, Lam, Metavariable, NAMELESS, Var};
use ahash::{AHashMap, AHashSet};
use ateb_engine::{Function, Name, Reservation, Slot, Store, Term, build, cases};

/// Smaller terms are quicker to walk again than to look up.
const WORTH_REMEMBERING: u32 = 32;

/// The highest free index of `term`, or 0.
pub(crate) fn bound(store: &mut Store, term: Term) -> u32 {
    static BOUND: Function = Function::new();
    store.attribute(&BOUND, term, 0, |store| {
        cases!(store, term;
            Index(n) => n,
            Lam(t, _) => bound(store, t).saturating_sub(1),
            Clo(t, s) => bound(store, t).saturating_sub(1).max(bound(store, s)),
            _ => store.node(term).children().map(|child| bound(store, child)).max().unwrap_or(0),
        )
    })
}

/// `term` with `change` applied to each child and the number of binders, 0 or 1, around it.
#[inline]
pub(crate) fn map_with_depth(
    store: &mut Store,
    term: Term,
    mut change: impl FnMut(&mut Store, Term, u32) -> Term,
) -> Term {
    let mut binds = [Lam.symbol(), Clo.symbol()].contains(&store.node(term).symbol());
    store.map(term, |store, child| {
        change(store, child, std::mem::take(&mut binds).into())
    })
}

/// `term` with `by` added to each free index above `cutoff`.
pub(crate) fn shift(store: &mut Store, term: Term, by: u32, cutoff: u32) -> Term {
    static SHIFT: Function = Function::new();
    if by == 0 || bound(store, term) <= cutoff {
        return term;
    }
    store.memoized(&SHIFT, (term, u64::from(by) << 32 | u64::from(cutoff)), term, |store| {
        cases!(store, term;
            Index(n) => build!(store, Index({ store.sum(n, by) })),
            _ => map_with_depth(store, term, |store, child, under| shift(store, child, by, cutoff + under)),
        )
    })
}

/// `term`, which lies under `depth` more binders than `value`, with `value` for index `depth + 1`.
pub(crate) fn substitute(store: &mut Store, term: Term, value: Term, depth: u32) -> Term {
    static SUBSTITUTE: Function = Function::new();
    if bound(store, term) <= depth {
        return term;
    }
    if let Some((n, ())) = Index.open(store.node(term)) {
        return if n == depth + 1 {
            shift(store, value, depth, 0)
        } else {
            build!(store, Index({ n - 1 }))
        };
    }
    store.memoized(
        &SUBSTITUTE,
        (term, u64::from(value.to_bits()) << 32 | u64::from(depth)),
        term,
        |store| {
            map_with_depth(store, term, |store, child, under| {
                substitute(store, child, value, depth + under)
            })
        },
    )
}

/// Gets a variable and the number of binders around it.
type OnVariable<'a> = &'a mut dyn FnMut(&mut Store, Term, u32) -> Term;

/// `term` with `change` applied to each variable.
pub(crate) fn map_variables(store: &mut Store, term: Term, change: OnVariable) -> Term {
    Mapper {
        change,
        keeps_hints: true,
        known: AHashMap::new(),
        held: Reservation::default(),
    }
    .map(store, term, 0)
}

/// `term` with no names: hints go, and `free[n - 1]` becomes the free index n.
pub(crate) fn without_names(store: &mut Store, term: Term, free: &[Name]) -> Term {
    let positions: AHashMap<Name, u32> = free.iter().copied().zip(1..).collect();
    let change: OnVariable = &mut |store, variable, depth| {
        cases!(store, variable;
            Var(name) if (positions.contains_key(&name)) => build!(store, Index({ depth + positions[&name] })),
            _ => variable,
        )
    };
    Mapper {
        change,
        keeps_hints: false,
        known: AHashMap::new(),
        held: Reservation::default(),
    }
    .map(store, term, 0)
}

struct Mapper<'a> {
    change: OnVariable<'a>,
    keeps_hints: bool,
    known: AHashMap<(Term, u32), Term>,
    held: Reservation,
}

impl Mapper<'_> {
    fn map(&mut self, store: &mut Store, term: Term, depth: u32) -> Term {
        if store.capped_size(term) < WORTH_REMEMBERING {
            return self.map_node(store, term, depth);
        }
        if let Some(&mapped) = self.known.get(&(term, depth)) {
            return mapped;
        }
        let mapped = store
            .deeper(|store| self.map_node(store, term, depth))
            .unwrap_or(term);
        self.known.insert((term, depth), mapped);
        self.held.set(store, self.known.len() * 32);
        mapped
    }

    fn map_node(&mut self, store: &mut Store, term: Term, depth: u32) -> Term {
        cases!(store, term;
            Lam(t, x) => build!(store, Lam({ self.map(store, t, depth + 1) }, { if self.keeps_hints { x } else { NAMELESS } })),
            App(_, _) => store.map(term, |store, child| self.map(store, child, depth)),
            _ => (self.change)(store, term, depth),
        )
    }
}

/// The free names of `term`, in order of first use.
pub(crate) fn free_names(store: &mut Store, term: Term) -> Vec<Name> {
    static HAS_NAMES: Function = Function::new();
    fn has_names(store: &mut Store, term: Term) -> bool {
        let found: u32 = store.attribute(&HAS_NAMES, term, 0, |store| {
            let node = store.node(term);
            (node.symbol() == Var.symbol() || node.children().any(|child| has_names(store, child)))
                .into()
        });
        found == 1
    }
    let mut names = Vec::new();
    let mut seen = AHashSet::new();
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        if has_names(store, term) && seen.insert(term) {
            names.extend(Var.open(store.node(term)).map(|(name, ())| name));
            pending.extend(store.node(term).children().rev());
        }
    }
    names
}

/// Whether `term` was written with names. A term has names everywhere or nowhere.
pub(crate) fn is_named(store: &Store, mut term: Term) -> bool {
    loop {
        term = cases!(store, term;
            App(t, _) => t,
            Lam(_, x) => return x != NAMELESS,
            Var(_) => return true,
            _ => return false,
        );
    }
}

pub(crate) fn has_metavariable(store: &mut Store, term: Term) -> bool {
    static HAS_METAVARIABLE: Function = Function::new();
    let found: u32 = store.attribute(&HAS_METAVARIABLE, term, 0, |store| {
        let node = store.node(term);
        (node.symbol() == Metavariable.symbol()
            || node.children().any(|child| has_metavariable(store, child)))
        .into()
    });
    found == 1
}

/// Whether `term` has only variables, abstractions and applications.
pub(crate) fn is_pure(store: &mut Store, term: Term) -> bool {
    static PURE: Function = Function::new();
    let pure: u32 = store.attribute(&PURE, term, 0, |store| {
        let node = store.node(term);
        let kinds = [Index.symbol(), Var.symbol(), Lam.symbol(), App.symbol()];
        (kinds.contains(&node.symbol()) && node.children().all(|child| is_pure(store, child)))
            .into()
    });
    pure == 1
}
