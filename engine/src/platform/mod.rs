//! What the engine asks of the operating system.

pub mod pages;
pub(crate) mod stack;
