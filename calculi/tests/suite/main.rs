//! The tests of the calculi, in one binary so that they link once.

mod agreement;
mod conformance;
mod known_values;
mod naive;
mod support;
mod syntax;
