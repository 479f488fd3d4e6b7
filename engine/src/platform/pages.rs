//! Huge pages for large tables. On a large term, faults and address translation otherwise cost as
//! much as the rewriting.

const WORTH_ADVISING: usize = 4 << 20;

/// Doubles the capacity of `items`, and asks for huge pages if that is large.
#[cold]
#[inline(never)]
pub fn grow<T>(items: &mut Vec<T>) {
    items.reserve(items.capacity().max(256));
    advise(items);
}

/// `items.push(item)`, by way of [`grow`].
#[inline(always)]
pub fn push<T>(items: &mut Vec<T>, item: T) {
    if items.len() == items.capacity() {
        grow(items);
        // Spares the push below a second test and a second way to grow.
        assert!(items.len() != items.capacity());
    }
    items.push(item);
}

/// `vec![item; count]`, in huge pages if that is large.
pub fn filled<T: Clone>(item: T, count: usize) -> Vec<T> {
    let mut items = Vec::with_capacity(count);
    advise(&mut items);
    items.resize(count, item);
    items
}

fn advise<T>(items: &mut Vec<T>) {
    advise_range(items.as_mut_ptr().addr(), items.capacity() * size_of::<T>());
}

/// Asks for huge pages for `bytes` from the address `start`, if they are many.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub(crate) fn advise_range(start: usize, bytes: usize) {
    const PAGE: usize = 4096;
    if bytes >= WORTH_ADVISING {
        // From the start of the page, so that the allocator's mapping stays whole and can be moved.
        let before = start % PAGE;
        // SAFETY: this advice changes neither the content nor the protection of any page. For a range
        // that the kernel dislikes it fails, which does no harm.
        unsafe {
            libc::madvise(
                (start - before) as *mut _,
                before + bytes,
                libc::MADV_HUGEPAGE,
            )
        };
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn advise_range(_: usize, _: usize) {
    let _ = WORTH_ADVISING;
}
