//! Advice to set an option, in a form that each front end can spell in its own way.

use std::fmt;

/// An option, and a value for it that may help.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suggestion {
    option: &'static str,
    value: String,
}

impl Suggestion {
    /// The `option` with this `value`, which is empty for a switch.
    pub fn new(option: &'static str, value: impl Into<String>) -> Self {
        let value = value.into();
        Suggestion { option, value }
    }

    /// The option, such as `calculus` or `from`.
    pub fn option(&self) -> &str {
        self.option
    }

    /// Its value. That of a switch is empty.
    pub fn value(&self) -> &str {
        &self.value
    }
}

impl fmt::Display for Suggestion {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.value.as_str() {
            "" => write!(formatter, "the option {}", self.option),
            value => write!(formatter, "{} = {value}", self.option),
        }
    }
}
