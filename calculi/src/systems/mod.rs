//! A folder for each calculus, with all that is its own, and one for rule files.

#[cfg(test)]
mod erasures;
mod hints;
mod lambda;
mod mu_mu;
#[cfg(test)]
mod planted;
mod registry;
pub(crate) mod rule_file;
mod sigma;
mod sigma_n;
mod upsilon;
mod ws;
mod wsn;
mod x;
