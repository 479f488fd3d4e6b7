//! Why a term has no result.

use ateb_calculi::{Suggestion, SyntaxError};
use ateb_engine::Stop;
use std::fmt;
use std::ops::Range;

/// Why a term has no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The input is at fault.
    #[error(transparent)]
    Malformed(#[from] Box<Diagnostic>),
    /// A limit was reached.
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// The strategy never reaches a normal form. This is proved, for the reason given.
    #[error("the reduction never ends: {0}")]
    Diverges(&'static str),
}

impl Failure {
    /// `error` in `text`, which starts on `first_line` of `file`.
    pub(crate) fn of_syntax(file: &str, first_line: u64, text: &str, error: &SyntaxError) -> Self {
        let malformed = || Box::new(Diagnostic::of_syntax(file, first_line, text, error)).into();
        error.stop().map_or_else(malformed, Failure::Stopped)
    }

    /// The `status` of a record: `error`, `diverges`, `step-limit`, `time-limit` or `memory-limit`.
    pub fn status(&self) -> &'static str {
        match self {
            Failure::Stopped(Stop::Steps) => "step-limit",
            Failure::Stopped(Stop::Time) => "time-limit",
            Failure::Stopped(Stop::Memory) => "memory-limit",
            Failure::Diverges(_) => "diverges",
            _ => "error",
        }
    }

    /// Whether a higher limit could give a result.
    pub fn is_limit(&self) -> bool {
        matches!(
            self,
            Failure::Stopped(Stop::Steps | Stop::Time | Stop::Memory)
        )
    }

    /// Whether the status is `error`.
    pub fn is_error(&self) -> bool {
        self.status() == "error"
    }

    /// How divergence was proved, if that is the failure.
    pub fn reason(&self) -> Option<&'static str> {
        match self {
            Failure::Diverges(reason) => Some(reason),
            _ => None,
        }
    }
}

/// A fault in the input: its place and its cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    file: String,
    line: u64,
    excerpt: Option<Excerpt>,
    message: String,
    hint: Option<String>,
    suggestions: Vec<Suggestion>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Excerpt {
    column: usize,
    text: String,
    span: Range<usize>,
}

/// Characters shown on each side of a fault.
const CONTEXT: usize = 48;

impl Diagnostic {
    /// A fault in a whole line, or in the whole file if `line` is 0.
    pub(crate) fn new(file: &str, line: u64, message: impl Into<String>) -> Self {
        Diagnostic {
            file: file.into(),
            line,
            excerpt: None,
            message: message.into(),
            hint: None,
            suggestions: Vec::new(),
        }
    }

    /// `error` in `text`, which starts on `first_line` of `file`.
    pub(crate) fn of_syntax(file: &str, first_line: u64, text: &str, error: &SyntaxError) -> Self {
        let (before, after) = text.split_at(error.span().start);
        let line = first_line + before.matches('\n').count() as u64;
        let before = before.rsplit('\n').next().unwrap_or(before);
        let after = after.lines().next().unwrap_or("");
        let column = before.chars().count() + 1;
        let start = before
            .char_indices()
            .rev()
            .nth(CONTEXT - 1)
            .map_or(0, |(at, _)| at);
        let end = after
            .char_indices()
            .nth(CONTEXT)
            .map_or(after.len(), |(at, _)| at);
        let dots = |cut: bool| if cut { "…" } else { "" };
        let left = [dots(start > 0), &before[start..]].concat();
        let span = left.len()..left.len() + error.span().len().min(end);
        let text = [&left, &after[..end], dots(end < after.len())].concat();
        Diagnostic {
            excerpt: Some(Excerpt { column, text, span }),
            hint: error.hint().map(String::from),
            suggestions: error.suggestions().to_vec(),
            ..Diagnostic::new(file, line, error.to_string())
        }
    }

    pub(super) fn advising(self, hint: &str, suggestion: Suggestion) -> Self {
        Diagnostic {
            hint: Some(hint.into()),
            suggestions: vec![suggestion],
            ..self
        }
    }

    /// `file:line:column`, as far as they are known.
    pub fn place(&self) -> String {
        match (&self.excerpt, self.line) {
            (_, 0) => self.file.clone(),
            (None, line) => format!("{}:{line}", self.file),
            (Some(excerpt), line) => format!("{}:{line}:{}", self.file, excerpt.column),
        }
    }

    /// The line, from 1; or 0 for the whole file.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The cause.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Advice on what to do, if there is any.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// Options that may help, of which any one would do.
    pub fn suggestions(&self) -> &[Suggestion] {
        &self.suggestions
    }

    /// The hint and the suggestions in one sentence, with each suggestion written by `spell`.
    pub fn advice(&self, spell: impl Fn(&Suggestion) -> String) -> Option<String> {
        let hint = self.hint.clone()?;
        if self.suggestions.is_empty() {
            return Some(hint);
        }
        let options: Vec<String> = self.suggestions.iter().map(spell).collect();
        Some(format!("{hint}: try {}", options.join(" or ")))
    }

    /// The text around the fault, and the bytes of it that are at fault.
    pub fn excerpt(&self) -> Option<(&str, Range<usize>)> {
        self.excerpt
            .as_ref()
            .map(|excerpt| (excerpt.text.as_str(), excerpt.span.clone()))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}: {}", self.place(), self.message)?;
        match self.advice(Suggestion::to_string) {
            Some(advice) => write!(formatter, " ({advice})"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Diagnostic {}
