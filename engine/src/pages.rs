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

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn advise<T>(items: &mut Vec<T>) {
    let (start, bytes) = (items.as_mut_ptr().cast::<u8>(), items.capacity() * size_of::<T>());
    if bytes >= WORTH_ADVISING {
        // From the start of the page, so that the allocator's mapping stays whole and can be moved.
        let before = start.addr() % 4096;
        // SAFETY: this advice changes neither the content nor the protection of any page. For a range
        // that the kernel dislikes it fails, which does no harm.
        unsafe {
            libc::madvise(start.wrapping_sub(before).cast(), before + bytes, libc::MADV_HUGEPAGE)
        };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise<T>(_: &mut Vec<T>) {
    let _ = WORTH_ADVISING;
}
