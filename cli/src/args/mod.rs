//! The flags that mean the same in every command.

mod calculus;
mod input;
mod limits;
mod output;

pub use calculus::{CalculusArgs, RuleArgs, StrategyArgs, StrategyName};
pub use input::{Input, InputArgs};
pub use limits::{LimitArgs, seconds};
pub use output::{OutputArgs, TermArgs};
