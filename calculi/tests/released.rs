//! An example as the first release shipped it. It must compile and pass unchanged.

#[rustfmt::skip]
#[path = "../released/new_calculus.rs"]
mod new_calculus;

/// These compiled against a release.
#[test]
fn released_types_keep_their_traits_and_casts() {
    fn is_unwind_safe<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    is_unwind_safe::<ateb_calculi::define::Grammar>();
    is_unwind_safe::<ateb_calculi::define::productions::Production>();
    assert_eq!(ateb_engine::Stop::Overflow as u8, 3);
}
