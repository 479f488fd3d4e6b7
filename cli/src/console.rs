//! What goes to standard error: errors, progress and the closing summary.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use anstyle::{AnsiColor, Style};
use ateb_calculi::Suggestion;
use ateb_corpus::internal::RunState;
use ateb_corpus::internal::words::{brief, counted, grouped, one_line};
use ateb_corpus::{Diagnostic, Failure};
use ateb_engine::Count;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};
use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const ERROR: Style = AnsiColor::BrightRed.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();
/// Further faults are only in their records.
const DIAGNOSTICS_SHOWN: usize = 20;

/// A closed standard error is no reason to stop.
pub fn note(text: impl Display) {
    let _ = writeln!(anstream::stderr(), "{text}");
}

pub fn error(text: impl Display) {
    note(format_args!(
        "{ERROR}error{ERROR:#}: {}",
        one_line(&text.to_string())
    ));
}

/// The flag that follows `suggestion`.
fn as_flag(suggestion: &Suggestion) -> String {
    match (suggestion.option(), suggestion.value()) {
        ("calculus", name) => format!("`-c {name}`"),
        (option, "") => format!("`--{}`", option.replace('_', "-")),
        (option, value) => format!("`--{} {value}`", option.replace('_', "-")),
    }
}

fn describe_fault(fault: &Diagnostic) -> String {
    let advice = fault.advice(as_flag).map(|advice| format!(" ({advice})"));
    format!(
        "{}: {}{}",
        fault.place(),
        fault.message(),
        advice.unwrap_or_default()
    )
}

/// `failure` in a line, with flags for what it suggests.
pub fn describe(failure: &Failure) -> String {
    match failure {
        Failure::Malformed(fault) => describe_fault(fault),
        other => other.to_string(),
    }
}

/// Unlike a note, this is for `--quiet` too. It is said once, however often its cause is met.
pub fn warning(text: impl Display) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let text = one_line(&text.to_string());
    if SAID.lock().is_ok_and(|mut said| said.insert(text.clone())) {
        note(format_args!("{WARNING}warning{WARNING:#}: {text}"));
    }
}

/// Input that may have been meant otherwise.
pub fn doubt(doubt: &Diagnostic) {
    warning(describe_fault(doubt));
}

pub fn failure(failure: &Failure) {
    match failure {
        Failure::Malformed(fault) => diagnostic(fault),
        other => error(other),
    }
}

pub fn diagnostic(fault: &Diagnostic) {
    let Some((text, span)) = fault.excerpt() else {
        return error(describe_fault(fault));
    };
    let snippet = Snippet::source(text)
        .line_start(fault.line() as usize)
        .annotation(AnnotationKind::Primary.span(span));
    let title = format!("{}: {}", fault.place(), fault.message());
    let hint = fault.advice(as_flag).map(|hint| Level::HELP.message(hint));
    note(
        Renderer::styled().render(&[Level::ERROR
            .primary_title(title)
            .element(snippet)
            .elements(hint)]),
    );
}

/// Whether some terms reached a limit, but not more than one in a hundred.
pub fn is_held_up_by_a_few(position: RunState) -> bool {
    (1..=position.records / 100).contains(&position.limits)
}

/// The progress bar of a run, and the figures for its closing line.
pub struct Progress {
    bar: Option<ProgressBar>,
    quiet: bool,
    started: Instant,
    /// When the last record came, once one has.
    advanced: Arc<Mutex<Option<Instant>>>,
    diagnostics: usize,
    records: u64,
    steps: Option<Count>,
}

impl Progress {
    const LENGTH: f32 = 10_000.0;

    pub fn new(quiet: bool) -> Self {
        let advanced = Arc::default();
        let bar = (!quiet && std::io::stderr().is_terminal()).then(|| {
            let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr_with_hz(10));
            bar.set_style(Self::style(
                "{spinner} {msg}{waiting}  {elapsed}",
                &advanced,
            ));
            bar.enable_steady_tick(Duration::from_millis(200));
            bar
        });
        Progress {
            bar,
            quiet,
            started: Instant::now(),
            advanced,
            diagnostics: 0,
            records: 0,
            steps: None,
        }
    }

    fn style(template: &str, advanced: &Arc<Mutex<Option<Instant>>>) -> ProgressStyle {
        const LONG_WAIT: Duration = Duration::from_secs(2);
        let advanced = advanced.clone();
        let waiting = move |_: &ProgressState, out: &mut dyn std::fmt::Write| {
            let wait = advanced
                .lock()
                .ok()
                .and_then(|last| last.map(|last| last.elapsed()));
            if let Some(wait) = wait.filter(|&wait| wait >= LONG_WAIT) {
                let _ = write!(
                    out,
                    "; a slow term has held up the rest for {} s",
                    wait.as_secs()
                );
            }
        };
        let style =
            ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_spinner());
        style.with_key("waiting", waiting)
    }

    /// Says what is being done, where there is nothing to count.
    pub fn say(&self, message: String) {
        if let Some(bar) = &self.bar {
            bar.set_message(message);
        }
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
        if let Ok(mut advanced) = self.advanced.lock() {
            *advanced = Some(Instant::now());
        }
        if share.is_some() && bar.length().is_none() {
            bar.set_length(Self::LENGTH as u64);
            bar.set_style(Self::style(
                "{wide_bar} {percent:>3}%  {msg}{waiting}  {elapsed}, about {eta} left",
                &self.advanced,
            ));
        }
        bar.set_position((share.unwrap_or(0.0) * Self::LENGTH) as u64);
        bar.set_message(counted(self.records, "term"));
    }

    pub fn finish(self, position: RunState) {
        let seconds = self.started.elapsed().as_secs_f64();
        let mut line = counted(self.records, "term");
        match &self.steps {
            None => line += &format!(" in {seconds:.3} s"),
            Some(steps) => {
                let rate = match steps.to_f64() / seconds {
                    rate @ ..1e15 => grouped(rate as u64),
                    rate @ ..=f64::MAX => format!("{rate:.2e}"),
                    _ => "over 1e308".into(),
                };
                line += &format!(
                    ", {} in {seconds:.3} s ({rate} steps/s)",
                    if steps.to_u64().is_some() {
                        counted(steps, "step")
                    } else {
                        format!("{} steps", brief(steps))
                    }
                );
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
        if position.divergent > 0 {
            line += &format!("; {} proved divergent", grouped(position.divergent));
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
