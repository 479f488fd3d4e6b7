//! What goes to standard error: errors, progress and the closing summary.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use anstyle::{AnsiColor, Style};
use ateb_corpus::internal::Position;
use ateb_corpus::{Diagnostic, Failure};
use ateb_engine::Count;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

const ERROR: Style = AnsiColor::BrightRed.on_default().bold();
/// Further faults are only in their records.
const DIAGNOSTICS_SHOWN: usize = 20;

/// A closed standard error is no reason to stop.
pub fn note(text: impl Display) {
    let _ = writeln!(anstream::stderr(), "{text}");
}

pub fn error(text: impl Display) {
    note(format_args!("{ERROR}error{ERROR:#}: {}", one_line(&text.to_string())));
}

pub fn failure(failure: &Failure) {
    match failure {
        Failure::Malformed(fault) => diagnostic(fault),
        other => error(other),
    }
}

pub fn diagnostic(fault: &Diagnostic) {
    let Some((text, span)) = fault.excerpt() else { return error(fault) };
    let snippet = Snippet::source(text)
        .line_start(fault.line() as usize)
        .annotation(AnnotationKind::Primary.span(span));
    let title = format!("{}: {}", fault.place(), fault.message());
    let hint = fault.hint().map(|hint| Level::HELP.message(hint));
    note(
        Renderer::styled()
            .render(&[Level::ERROR.primary_title(title).element(snippet).elements(hint)]),
    );
}

/// `text` with its control characters spelled out.
pub fn one_line(text: &str) -> String {
    let spell = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() };
    text.chars().map(spell).collect()
}

/// At most `length` characters of `text`.
pub fn shortened(text: &str, length: usize) -> String {
    text.char_indices().nth(length).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// `1,234,567`.
pub fn grouped(number: impl Display) -> String {
    let digits = number.to_string();
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let comma = |at: usize| (at > 0 && (whole.len() - at).is_multiple_of(3)).then_some(',');
    let whole =
        whole.chars().enumerate().flat_map(|(at, digit)| comma(at).into_iter().chain([digit]));
    whole.chain(fraction.chars()).collect()
}

/// `1,234`, or `≈1.234e60` where that would be too long to take in.
pub fn brief(count: &Count) -> String {
    let digits = count.to_string();
    if digits.len() <= 18 {
        grouped(digits)
    } else {
        format!("≈{}.{}e{}", &digits[..1], &digits[1..4], digits.len() - 1)
    }
}

/// `1 term`, `2 terms`.
pub fn counted(number: impl Display, noun: &str) -> String {
    let number = grouped(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// The progress bar of a run, and the figures for its closing line.
pub struct Progress {
    bar: Option<ProgressBar>,
    quiet: bool,
    started: Instant,
    diagnostics: usize,
    records: u64,
    steps: Option<Count>,
}

impl Progress {
    const LENGTH: f32 = 10_000.0;

    pub fn new(quiet: bool) -> Self {
        let bar = (!quiet && std::io::stderr().is_terminal()).then(|| {
            let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr_with_hz(10));
            bar.set_style(Self::style("{spinner} {msg}  {elapsed}"));
            bar.enable_steady_tick(Duration::from_millis(200));
            bar
        });
        Progress { bar, quiet, started: Instant::now(), diagnostics: 0, records: 0, steps: None }
    }

    fn style(template: &str) -> ProgressStyle {
        ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_spinner())
    }

    /// Runs `write` with the bar out of its way.
    pub fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    pub fn show(&mut self, fault: &Failure) {
        self.diagnostics += 1;
        if self.diagnostics <= DIAGNOSTICS_SHOWN {
            self.suspend(|| failure(fault));
        }
    }

    /// Counts more records and steps. `share` is how much of the input is done.
    pub fn advance(&mut self, records: u64, steps: Option<&Count>, share: Option<f32>) {
        self.records += records;
        if let Some(steps) = steps {
            *self.steps.get_or_insert_default() += steps;
        }
        let Some(bar) = &self.bar else { return };
        if share.is_some() && bar.length().is_none() {
            bar.set_length(Self::LENGTH as u64);
            bar.set_style(Self::style(
                "{wide_bar} {percent:>3}%  {msg}  {elapsed}, about {eta} left",
            ));
        }
        bar.set_position((share.unwrap_or(0.0) * Self::LENGTH) as u64);
        bar.set_message(counted(self.records, "term"));
    }

    pub fn finish(self, position: Position) {
        let (seconds, mut line) =
            (self.started.elapsed().as_secs_f64(), counted(self.records, "term"));
        match &self.steps {
            None => line += &format!(" in {seconds:.3} s"),
            Some(steps) => {
                let rate = match steps.to_f64() / seconds {
                    rate @ ..1e15 => grouped(rate as u64),
                    rate @ ..=f64::MAX => format!("{rate:.2e}"),
                    _ => "over 1e308".into(),
                };
                line += &format!(", {} in {seconds:.3} s ({rate} steps/s)", counted(steps, "step"));
            }
        }
        if position.records > self.records {
            line += &format!("; {} done before", grouped(position.records - self.records));
        }
        if position.errors > 0 {
            line += &format!("; {}", counted(position.errors, "error"));
        }
        if self.diagnostics > DIAGNOSTICS_SHOWN {
            line += &format!(" (the first {DIAGNOSTICS_SHOWN} are shown)");
        }
        if position.limits > 0 {
            line += &format!(
                "; {} at a limit (--timeout, --max-steps, --max-memory)",
                grouped(position.limits)
            );
        }
        let quiet = self.quiet;
        drop(self);
        if !quiet {
            note(line);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
