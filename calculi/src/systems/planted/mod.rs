//! Faults planted in the built-in calculi, which the analyses must catch.

mod stress;
mod technique;
