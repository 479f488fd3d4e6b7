//! The exit status.

use crate::console;
use ateb_calculi::Refusal;
use ateb_corpus::internal::RunState;
use ateb_corpus::{Diagnostic, Failure};
use ateb_engine::Stop;
use std::io::ErrorKind;

/// How a command ended. Of two endings the earlier here wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Interrupted,
    /// A malformed term or a negative answer.
    Negative,
    /// Usage or I/O.
    Trouble,
    Limit,
    Done,
}

impl Exit {
    pub fn and(self, other: Exit) -> Exit {
        self.min(other)
    }

    /// `self` if `condition` holds.
    pub fn when(self, condition: bool) -> Exit {
        if condition { self } else { Exit::Done }
    }

    pub fn after(position: RunState) -> Exit {
        let negative = Exit::Negative.when(position.errors + position.negatives > 0);
        negative.and(Exit::Limit.when(position.limits + position.divergent > 0))
    }

    pub fn of(failure: &Failure) -> Exit {
        if failure.is_error() {
            Exit::Negative
        } else {
            Exit::Limit
        }
    }
}

pub fn code(result: anyhow::Result<Exit>) -> u8 {
    match result.unwrap_or_else(report) {
        Exit::Done => 0,
        Exit::Negative => 1,
        Exit::Trouble => 2,
        Exit::Limit => 3,
        Exit::Interrupted => 130,
    }
}

fn report(error: anyhow::Error) -> Exit {
    let is_closed_pipe = |error: &std::io::Error| error.kind() == ErrorKind::BrokenPipe;
    if error.downcast_ref().is_some_and(is_closed_pipe) {
        return Exit::Done;
    }
    if let Some(failure) = error.downcast_ref::<Failure>() {
        console::failure(failure);
        return Exit::of(failure);
    }
    let refusal = error.downcast_ref().and_then(|refusal| {
        if let Refusal::Stopped(stop) = refusal {
            Some(stop)
        } else {
            None
        }
    });
    if let Some(stop) = refusal.or(error.downcast_ref::<Stop>()) {
        console::error(format_args!("{stop}: see --timeout and --max-memory"));
        return Exit::Limit;
    }
    match error.downcast_ref::<Box<Diagnostic>>() {
        Some(diagnostic) => console::diagnostic(diagnostic),
        None => console::error(format_args!("{error:#}")),
    }
    Exit::Trouble
}
