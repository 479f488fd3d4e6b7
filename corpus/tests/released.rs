//! An example as the first release shipped it. It must compile and pass unchanged.

#[rustfmt::skip]
#[path = "../released/batch.rs"]
mod batch;
