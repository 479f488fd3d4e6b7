//! An example as the first release shipped it. It must compile and pass unchanged.

#[rustfmt::skip]
#[path = "../released/batch.rs"]
mod batch;

/// The first release's outcome could cross `catch_unwind`, and so must this one.
#[test]
fn an_outcome_can_cross_a_caught_panic() {
    let outcome = ateb_corpus::Outcome::default();
    assert_eq!(std::panic::catch_unwind(|| outcome.index()).ok(), Some(0));
    assert_eq!(
        std::panic::catch_unwind(move || outcome.index()).ok(),
        Some(0)
    );
}
