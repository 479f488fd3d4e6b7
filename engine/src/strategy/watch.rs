//! Which steps below a node could make it a redex.
//!
//! `outermost` reduces a child in one memoised run, and must look at the parent again exactly when
//! that may have become a redex. Looking too often costs time; looking too late is wrong.

use crate::rules::{Guard, Pattern, Rule};
use crate::store::Store;
use crate::term::{Node, Symbol, Term};

/// The steps after which a run returns to its caller. Bits 0 to 7: a step at the root that leaves a
/// symbol of that class. Bits 8 to 13: any step down to that depth. Bit 14: a change of summary.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Watch(pub(crate) u16);

const ANY_ROOT: u16 = 0xff;
const DEPTH_SHIFT: u16 = 8;
/// Stands for every depth.
const BOTTOM: u16 = 63;
const SUMMARY: u16 = 1 << 14;

impl Watch {
    pub(crate) const NOTHING: Watch = Watch(0);

    fn to_depth(depth: usize) -> Watch {
        Watch(ANY_ROOT | (depth.min(BOTTOM.into()) as u16) << DEPTH_SHIFT)
    }

    #[inline(always)]
    pub(crate) fn depth(self) -> u16 {
        (self.0 >> DEPTH_SHIFT) & BOTTOM
    }

    #[inline(always)]
    pub(crate) fn reads_summary(self) -> bool {
        self.0 & SUMMARY != 0
    }

    #[inline(always)]
    pub(crate) fn looks_below_root(self) -> bool {
        self.0 > ANY_ROOT
    }

    #[inline(always)]
    pub(crate) fn wakes_on(self, root: Symbol) -> bool {
        self.0 as u8 & root.class() != 0
    }

    /// The same steps, seen from a child.
    pub(crate) fn below(self) -> Watch {
        let depth = match self.depth() {
            BOTTOM => BOTTOM,
            depth => depth.saturating_sub(1),
        };
        Watch(Watch::to_depth(depth.into()).0 | self.0 & SUMMARY)
    }

    pub(crate) fn join(self, other: Watch) -> Watch {
        let depth = self.depth().max(other.depth());
        Watch((self.0 | other.0) & (ANY_ROOT | SUMMARY) | depth << DEPTH_SHIFT)
    }
}

/// What the rules that start with one symbol demand of one child.
#[derive(Clone, Default)]
struct Demand {
    roots: u16,
    /// Whole left-hand sides that look further into this child or have a guard, and how far they look.
    deep: Vec<(Pattern, Guard, Watch)>,
}

/// The demands of a system, by symbol number and slot.
pub(crate) struct WatchTable {
    demands: Vec<[Demand; 2]>,
    /// A step deeper than this below a node cannot change which rules fit it.
    pub(crate) reach: usize,
    /// The same, for the patterns alone.
    pub(crate) pattern_reach: usize,
    /// By symbol number, the left-hand sides whose side conditions read further.
    guarded: Vec<Vec<Pattern>>,
}

impl WatchTable {
    pub(crate) fn new(rules: &[Rule]) -> Self {
        let mut table: Vec<[Demand; 2]> = Vec::new();
        let mut guarded: Vec<Vec<Pattern>> = Vec::new();
        for (rule, pattern) in rules
            .iter()
            .flat_map(|rule| rule.patterns.iter().map(move |pattern| (rule, pattern)))
        {
            let Some(root) = pattern.symbol else { continue };
            let id = usize::from(root.id());
            table.resize(table.len().max(id + 1), Default::default());
            if rule.guard != Guard::Local {
                guarded.resize(guarded.len().max(id + 1), Vec::new());
                guarded[id].push(pattern.clone());
            }
            for (demand, child) in table[id].iter_mut().zip(&pattern.children) {
                demand.roots |= child.symbol.map_or(0, Symbol::class) as u16;
                if reach(child).is_some_and(|depth| depth > 0) || rule.guard != Guard::Local {
                    demand.deep.push((
                        pattern.clone(),
                        rule.guard,
                        Watch::to_depth(reach(child).unwrap_or(0)),
                    ));
                }
            }
        }
        let of_rule = |rule: &Rule| {
            if rule.guard == Guard::Local {
                rule.patterns.iter().filter_map(reach).max()
            } else {
                Some(usize::MAX)
            }
        };
        WatchTable {
            demands: table,
            guarded,
            pattern_reach: rules
                .iter()
                .flat_map(|rule| &rule.patterns)
                .filter_map(reach)
                .max()
                .unwrap_or(0),
            reach: rules.iter().filter_map(of_rule).max().unwrap_or(0),
        }
    }

    /// Whether a side condition that reads below its pattern decides if `term` is a redex.
    #[inline(always)]
    pub(crate) fn is_guarded(&self, store: &Store, term: Term) -> bool {
        let patterns = self.guarded.get(usize::from(store.node(term).symbol.id()));
        patterns.is_some_and(|patterns| patterns.iter().any(|pattern| fits(store, pattern, term)))
    }

    /// What `node`, which is no redex, must watch while its child in `slot` is reduced.
    #[inline(always)]
    pub(crate) fn of(&self, store: &Store, node: Node, slot: usize) -> Watch {
        match self.demands.get(usize::from(node.symbol.id())) {
            None => Watch::NOTHING,
            Some(demands) if demands[slot].deep.is_empty() => Watch(demands[slot].roots),
            Some(demands) => demands[slot].watch(store, node, slot),
        }
    }
}

impl Demand {
    fn watch(&self, store: &Store, node: Node, slot: usize) -> Watch {
        let (child, sibling): (Term, usize) = (node.slot(slot), 1 - slot);
        let mut watch = Watch(self.roots);
        for (pattern, guard, of_pattern) in &self.deep {
            let wanted = &pattern.children[slot];
            let sibling_fits = pattern
                .children
                .get(sibling)
                .is_none_or(|other| fits(store, other, node.slot(sibling)));
            if !sibling_fits
                || wanted
                    .symbol
                    .is_some_and(|symbol| symbol != store.node(child).symbol)
            {
                continue;
            }
            watch = watch.join(*of_pattern);
            match guard {
                Guard::Summary if fits(store, wanted, child) => watch.0 |= SUMMARY,
                Guard::Whole if fits(store, wanted, child) => {
                    return watch.join(Watch::to_depth(usize::MAX));
                }
                _ => {}
            }
        }
        watch
    }
}

/// The depth of the deepest symbol of `pattern` that a step can change.
fn reach(pattern: &Pattern) -> Option<usize> {
    let own = pattern
        .symbol
        .filter(|symbol| !symbol.is_hidden())
        .map(|_| 0);
    pattern
        .children
        .iter()
        .filter_map(reach)
        .map(|depth| depth + 1)
        .max()
        .or(own)
}

fn fits(store: &Store, pattern: &Pattern, term: Term) -> bool {
    pattern.symbol.is_none_or(|symbol| {
        let node = store.node(term);
        node.symbol == symbol
            && pattern
                .children
                .iter()
                .zip(node.children())
                .all(|(pattern, child)| fits(store, pattern, child))
    })
}
