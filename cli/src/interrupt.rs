//! Ctrl-C: the first ends a run in good order, and the second ends the process.

use anyhow::Result;
use ateb_corpus::Batch;
use signal_hook::consts::SIGINT;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// `batch`, ended by Ctrl-C.
pub fn interruptible(batch: Batch) -> Result<Batch> {
    if !is_ignored() {
        signal_hook::flag::register_conditional_default(SIGINT, FLAG.clone())?;
        signal_hook::flag::register(SIGINT, FLAG.clone())?;
    }
    Ok(batch.with_interrupt(FLAG.clone()))
}

/// A shell starts a job in the background so, to spare it the Ctrl-C that is meant for another.
fn is_ignored() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|digits| u128::from_str_radix(digits.trim(), 16).ok());
    mask.is_some_and(|mask| mask & 1 << (SIGINT - 1) != 0)
}

pub fn is_interrupted() -> bool {
    FLAG.load(Ordering::Relaxed)
}
