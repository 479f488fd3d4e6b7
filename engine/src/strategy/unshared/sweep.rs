//! Innermost reduction of a term that was just read, in one pass over its nodes. A parser leaves them
//! in post-order, the order of that strategy, so nothing need branch on their arity.

use crate::rules::Build;
use crate::term::Term;
use std::hint::select_unpredictable;

const MAX_PENDING: usize = 96;

/// What `builder` makes of `root`, bottom up. `None` if the nodes from `first` on are not the tree of
/// `root` in post-order, as when a subterm is shared. The steps taken by then are not those of `root`.
#[inline(always)]
pub(super) fn sweep(builder: &mut impl Build, first: usize, root: Term) -> Option<Term> {
    // The subterms whose parent is still to come, each with its normal form.
    let mut pending = [[0u32; 2]; MAX_PENDING];
    let mut height = 0usize;
    for at in first as u32..root.0 + 1 {
        let mut node = builder.store().node(Term(at));
        let arity = node.symbol.arity();
        height = height.checked_sub(arity)?;
        let parts = pending.get_mut(height..)?.first_chunk_mut::<2>()?;
        let mut misplaced = 0;
        for (slot, &[subterm, normal]) in parts.iter().enumerate() {
            let is_child = slot < arity;
            misplaced |= select_unpredictable(is_child, node.slots[slot] ^ subterm, 0);
            node.slots[slot] = select_unpredictable(is_child, normal, node.slots[slot]);
        }
        if misplaced != 0 {
            return None;
        }
        parts[0] = [at, builder.node(node).0];
        height += 1;
    }
    let [_, normal] = pending[0];
    (height == 1).then_some(Term(normal))
}
