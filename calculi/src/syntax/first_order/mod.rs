//! The terms of a rule file, as `(f x y)` or as `f(x,y)`.

pub(crate) mod printer;
pub(crate) mod reader;
pub(crate) mod signature;
