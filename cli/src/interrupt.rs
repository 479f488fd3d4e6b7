//! Ctrl-C: the first ends a run in good order, and the second ends the process.

use anyhow::Result;
use ateb_corpus::Batch;
use signal_hook::consts::SIGINT;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// `batch`, ended by Ctrl-C.
pub fn interruptible(batch: Batch) -> Result<Batch> {
    signal_hook::flag::register_conditional_default(SIGINT, FLAG.clone())?;
    signal_hook::flag::register(SIGINT, FLAG.clone())?;
    Ok(batch.with_interrupt(FLAG.clone()))
}

pub fn is_interrupted() -> bool {
    FLAG.load(Ordering::Relaxed)
}
