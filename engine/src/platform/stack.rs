//! How much of the stack is left.

/// Stack that must be left before another level of recursion starts.
pub(crate) const RED_ZONE: usize = 128 << 10;

/// Roughly where the stack pointer is.
#[inline(always)]
pub(crate) fn stack_position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

/// The stack position below which a new segment is needed.
pub(crate) fn stack_limit() -> usize {
    stack_position() - stacker::remaining_stack().unwrap_or(0) + RED_ZONE
}

/// The top of a segment keeps small pages, which are cheap for a run that only dips into it.
pub(crate) fn advise_deep_stack() {
    let left = stacker::remaining_stack().unwrap_or(0);
    super::pages::advise_range(stack_position() - left, left.saturating_sub(RED_ZONE));
}
