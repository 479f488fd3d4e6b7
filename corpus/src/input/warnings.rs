//! What was read, but may have been meant otherwise.

use super::Diagnostic;
use ateb_calculi::internal::Doubt;
use parking_lot::Mutex;
use std::fmt;

type Listener = Box<dyn Fn(&Diagnostic) + Send + Sync>;

/// Tells a listener of the first doubt of each kind.
pub(crate) struct Warnings {
    listener: Listener,
    told: Mutex<Vec<&'static str>>,
}

impl fmt::Debug for Warnings {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Warnings")
    }
}

impl Warnings {
    pub(super) fn new(listener: Listener) -> Self {
        Warnings {
            listener,
            told: Mutex::default(),
        }
    }

    pub(super) fn tell(&self, file: &str, line: u64, doubt: Doubt) {
        let mut told = self.told.lock();
        if told.contains(&doubt.kind) {
            return;
        }
        told.push(doubt.kind);
        drop(told);
        let mut warning = Diagnostic::new(file, line, doubt.message);
        if let Some(suggestion) = doubt.suggestion {
            warning = warning.advising("for the other reading", suggestion);
        }
        (self.listener)(&warning);
    }
}
