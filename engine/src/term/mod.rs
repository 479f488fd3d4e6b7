//! The values that every other layer passes around: handles, nodes and exact counts.

mod count;
mod node;

pub use count::{Count, Tally};
pub use node::{Kind, Name, Node, Slot, Symbol, Term};
