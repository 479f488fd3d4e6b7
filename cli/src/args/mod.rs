//! The flags that mean the same in every command.

mod calculus;
mod input;
mod limits;
mod output;
mod space;

pub use calculus::{CalculusArgs, RuleArgs, StrategyArgs, StrategyName, Subsystem};
pub use input::{Input, InputArgs};
pub use limits::LimitArgs;
pub use output::{OutputArgs, TermArgs};
pub use space::SpaceArgs;
