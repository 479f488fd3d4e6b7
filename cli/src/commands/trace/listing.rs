//! Writes a reduction a step at a time, in any format.

use super::Args;
use crate::console;
use crate::exit::Exit;
use crate::format::{Layout, RichFormat, Text};
use crate::sink::Guard;
use anstyle::{AnsiColor, Style};
use anyhow::Result;
use ateb_calculi::Notation;
use ateb_corpus::figures::latex;
use ateb_corpus::internal::words::{counted, place};
use ateb_corpus::jobs::TraceRecord;
use ateb_corpus::{Record, Rendering};
use std::io::{BufWriter, Write};
use std::ops::Range;

const REDEX: Style = AnsiColor::Yellow.on_default().bold().underline();

/// How terms are written, and how a redex in them is marked.
pub struct Marker {
    pub rendering: Rendering,
    marks: Option<[String; 2]>,
}

impl Marker {
    pub fn new(args: &Args) -> Self {
        let rendering = args.printing.rendering();
        if args.output.format == RichFormat::Latex {
            let size = rendering.max_size().min(latex::MAX_NODES);
            let rendering = rendering.with_notation(Notation::Latex).with_max_size(size);
            let marks = [r"\begingroup\color{redex}".into(), r"\endgroup ".into()];
            return Marker {
                rendering,
                marks: Some(marks),
            };
        }
        let is_coloured = args.output.format == RichFormat::Text
            && args.output.output.is_none()
            && anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never;
        let marks = is_coloured.then(|| [format!("{REDEX}"), format!("{REDEX:#}")]);
        Marker { rendering, marks }
    }

    pub fn is_visible(&self) -> bool {
        self.marks.is_some()
    }

    /// `term` with its bytes at `redex` marked.
    pub fn mark(&self, term: &str, redex: Option<Range<usize>>) -> String {
        let Some(([open, close], redex)) = self.marks.as_ref().zip(redex) else {
            return term.into();
        };
        [
            &term[..redex.start],
            open,
            &term[redex.clone()],
            close,
            &term[redex.end..],
        ]
        .concat()
    }
}

pub struct Listing {
    out: BufWriter<Box<dyn Write>>,
    is_latex: bool,
    layout: Layout,
    marker: Marker,
    exit: Exit,
}

impl Listing {
    pub fn new(args: &Args, guard: &Guard) -> Result<Self> {
        let mut out = guard.open(args.output.output.as_deref())?;
        let is_latex = args.output.format == RichFormat::Latex;
        let layout = Layout::of::<TraceRecord>(args.output.format.plain());
        let header = if is_latex {
            latex::begin()
        } else {
            layout.header()
        };
        out.write_all(header.as_bytes())?;
        Ok(Listing {
            out,
            is_latex,
            layout,
            marker: Marker::new(args),
            exit: Exit::Done,
        })
    }

    pub fn close(mut self) -> Result<Exit> {
        if self.is_latex {
            self.out.write_all(latex::END.as_bytes())?;
        }
        self.out.flush()?;
        Ok(self.exit)
    }

    pub fn write(&mut self, record: &TraceRecord) -> Result<()> {
        let mut bytes = Vec::new();
        self.layout
            .write(record, &mut bytes, |text| self.say(record, text));
        self.out.write_all(&bytes)?;
        if record.status().is_some() {
            self.out.flush()?;
        }
        if let Some(failure) = record.failure() {
            self.exit = self.exit.and(Exit::of(failure));
            if failure.is_error() {
                console::failure(failure);
            }
        }
        Ok(())
    }

    fn say(&self, record: &TraceRecord, text: &mut Text) {
        let Some(taken) = record.step() else {
            match record.failure() {
                Some(failure) if self.is_latex => {
                    text.say(&latex::remark(&console::describe(failure)))
                }
                Some(failure) => text.say_failure(failure),
                None => {}
            }
            return;
        };
        let term = record
            .term()
            .map(|term| self.marker.mark(term, record.mark()));
        text.say(&if self.is_latex {
            latex_line(record, term)
        } else {
            plain_line(record, taken, term)
        });
        if let Some(status) = record.status() {
            let steps = counted(taken, "step");
            let ending = match record.failure().and_then(|failure| failure.reason()) {
                Some(reason) => {
                    format!("{status}: {reason}; stopped after {steps} (--max-steps shows more)")
                }
                None => format!("{status} after {steps}"),
            };
            text.say(&if self.is_latex {
                format!("\n{}\\bigskip", latex::remark(&ending))
            } else {
                format!("\n-- {ending}")
            });
        }
    }
}

fn plain_line(record: &TraceRecord, taken: u64, term: Option<String>) -> String {
    let rules = record
        .calculus()
        .map_or(&[][..], |calculus| calculus.rules().rules());
    let width = rules
        .iter()
        .map(|rule| rule.name().len())
        .max()
        .unwrap_or(0);
    let rule = record
        .last_step()
        .map(ateb_corpus::Step::label)
        .unwrap_or_default();
    let path = record.path().map(place).unwrap_or_default();
    let line = format!(
        "{taken:>4}  {rule:width$}  {path:9}  {}",
        term.unwrap_or_default()
    );
    line.trim_end().into()
}

fn latex_line(record: &TraceRecord, term: Option<String>) -> String {
    let step = record.rule().zip(record.path());
    let formula = step
        .map(|(rule, path)| latex::arrow(rule, path))
        .unwrap_or_default();
    latex::entry(&(formula + term.as_deref().unwrap_or("\\cdots")))
}
