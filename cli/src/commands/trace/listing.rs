//! Writes a reduction a step at a time, in any format.

use super::{Args, Next, Walk};
use crate::console::{self, counted};
use crate::exit::Exit;
use crate::latex::{self, RichFormat};
use crate::record::Layout;
use crate::sink::Guard;
use anstyle::{AnsiColor, Style};
use anyhow::Result;
use ateb_calculi::{Calculus, Notation};
use ateb_corpus::{Failure, Rendering, Step};
use ateb_engine::{Name, Redex, Store, Term};
use std::io::{BufWriter, Write};

const REDEX: Style = AnsiColor::Yellow.on_default().bold().underline();
const COLUMNS: &[&str] = &["index", "step", "rule", "path", "term", "calculus", "status", "error"];

/// `root`, or `1.2.1`.
pub fn place(path: &[usize]) -> String {
    if path.is_empty() {
        "root".into()
    } else {
        path.iter().map(usize::to_string).collect::<Vec<_>>().join(".")
    }
}

/// Writes terms with a redex marked.
pub struct Marker {
    rendering: Rendering,
    marks: Option<(String, String)>,
}

impl Marker {
    pub fn new(args: &Args) -> Self {
        let rendering = args.printing.rendering();
        if args.output.format == RichFormat::Latex {
            let rendering = rendering.with_notation(Notation::Latex);
            let marks = (r"\begingroup\color{redex}".into(), r"\endgroup ".into());
            let size = rendering.max_size().min(latex::MAX_NODES);
            return Marker { rendering: rendering.with_max_size(size), marks: Some(marks) };
        }
        let coloured = args.output.format == RichFormat::Text
            && args.output.output.is_none()
            && anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never;
        let marks =
            (coloured && !args.printing.shared).then(|| (format!("{REDEX}"), format!("{REDEX:#}")));
        Marker { rendering, marks }
    }

    /// `term`, or `None` if it is too large.
    pub fn show(
        &self,
        (calculus, free): (&Calculus, &[Name]),
        store: &mut Store,
        term: Term,
        redex: Option<&Redex>,
    ) -> Option<String> {
        let Some(((open, close), redex)) = self.marks.as_ref().zip(redex) else {
            let rendering = if redex.is_some() {
                self.rendering.with_denotation(false)
            } else {
                self.rendering
            };
            return rendering.render(calculus, store, term, free).ok()?.0;
        };
        store.size(term).ok().filter(|size| *size <= self.rendering.max_size().into())?;
        let [before, redex, after] =
            calculus.print_around(store, term, redex, self.rendering.notation()).ok()?;
        Some([before.as_str(), open, &redex, close, &after].concat())
    }
}

pub struct Listing {
    out: BufWriter<Box<dyn Write>>,
    format: RichFormat,
    layout: Layout,
    marker: Marker,
}

impl Listing {
    pub fn new(args: &Args, guard: &Guard) -> Result<Self> {
        let (mut out, format) = (guard.open(args.output.output.as_deref())?, args.output.format);
        let layout = Layout { format: format.plain(), columns: COLUMNS };
        write!(
            out,
            "{}",
            if format == RichFormat::Latex { latex::BEGIN.into() } else { layout.header() }
        )?;
        Ok(Listing { out, format, layout, marker: Marker::new(args) })
    }

    pub fn close(mut self) -> Result<()> {
        write!(self.out, "{}", if self.format == RichFormat::Latex { latex::END } else { "" })?;
        Ok(self.out.flush()?)
    }

    /// The record of a term that has no steps to show.
    pub fn refuse(&mut self, index: u64, failure: Failure) -> Result<Exit> {
        let mut record = self.layout.record();
        record.field("index", index).field("status", failure.status());
        record.fail(failure.clone());
        match self.format {
            RichFormat::Latex => writeln!(self.out, "{}", latex::remark(&failure.to_string()))?,
            _ => self.out.write_all(record.finish())?,
        }
        self.end(Some(&failure))
    }

    fn end(&mut self, failure: Option<&Failure>) -> Result<Exit> {
        self.out.flush()?;
        failure.filter(|failure| !failure.is_limit()).into_iter().for_each(console::failure);
        Ok(failure.map_or(Exit::Done, Exit::of))
    }

    /// Lists the terms of a reduction. `next` gets a term and how many steps led to it.
    pub fn list(
        &mut self,
        store: &mut Store,
        Walk { index, calculus, rules, mut term }: Walk,
        free: &[Name],
        mut next: impl FnMut(&mut Store, Term, u64) -> Next,
    ) -> Result<Exit> {
        let (mut floor, mut taken, mut last) = (store.floor(), 0, None::<Step>);
        let width = rules.rules().iter().map(|rule| rule.name().len()).max().unwrap_or(0);
        loop {
            let step = store.poll().map_err(Failure::from).and_then(|()| next(store, term, taken));
            let redex = step.as_ref().ok().and_then(Option::as_ref).map(|(redex, _)| redex);
            if redex.is_none() {
                store.begin(store.limits());
            }
            let text = self.marker.show((calculus, free), store, term, redex);
            let status = match &step {
                Ok(Some(_)) => None,
                Ok(None) if rules.redex_count(store, term) == 0.0 => Some("normal"),
                Ok(None) => Some("reducible"),
                Err(failure) => Some(failure.status()),
            };
            let ending = status.map(|status| format!("{status} after {}", counted(taken, "step")));
            let (rule, path) = (last.as_ref().map(Step::rule), last.as_ref().map(Step::path));
            match self.format {
                RichFormat::Text => {
                    let (rule, path) = (rule.unwrap_or(""), path.map(place).unwrap_or_default());
                    let line = format!(
                        "{taken:>4}  {rule:width$}  {path:9}  {}",
                        text.unwrap_or_default()
                    );
                    writeln!(self.out, "{}", line.trim_end())?;
                    ending.iter().try_for_each(|ending| writeln!(self.out, "-- {ending}"))?;
                }
                RichFormat::Latex => {
                    let arrow = rule.zip(path).map_or(String::new(), |(rule, path)| {
                        let label =
                            latex::math(&format!("{rule} {}", place(&path[..path.len().min(30)])));
                        format!("\\xrightarrow{{{}}}\\;", label.replace("\\mathit", "\\mathrm"))
                    });
                    writeln!(
                        self.out,
                        "{}",
                        latex::entry(&(arrow + text.as_deref().unwrap_or("\\cdots")))
                    )?;
                    ending.iter().try_for_each(|ending| {
                        writeln!(self.out, "{}\\bigskip", latex::remark(ending))
                    })?;
                }
                RichFormat::Jsonl | RichFormat::Csv => {
                    let mut record = self.layout.record();
                    record.field("index", index).field("step", taken).field("rule", rule);
                    record.field("path", path.map(serde_json::Value::from)).field("term", text);
                    record.field("calculus", calculus.name()).field("status", status);
                    step.as_ref()
                        .err()
                        .into_iter()
                        .for_each(|failure| record.fail(failure.clone()));
                    self.out.write_all(record.finish())?;
                }
            }
            let Ok(Some((redex, reduct))) = step else { return self.end(step.err().as_ref()) };
            (last, term, taken) = (Some(Step::new(rules, store, term, &redex)), reduct, taken + 1);
            if store.collection_is_due(&floor) {
                store.collect(&mut floor, std::slice::from_mut(&mut term));
            }
        }
    }
}
