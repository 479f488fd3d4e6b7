//! A job on threads of its own. Only the thread that asks for records touches Python: it also draws the
//! terms from their iterator, and it waits without the GIL.

use crate::record::RawRecord;
use ateb_corpus::figures::Report;
use ateb_corpus::{Batch, Corpus, Diagnostic};
use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};
use pyo3::exceptions::{PyException, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyIterator, PyString};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const QUEUED_CHUNKS: usize = 16;
const MAX_CHUNK: usize = 1024;
const MAX_CHUNK_BYTES: usize = 256 << 10;
/// Terms are drawn for at most so long at a time, so that a slow source holds no record back.
const DRAWING_TIME: Duration = Duration::from_millis(2);
/// How often a wait looks for Ctrl-C, and for room in the queue of terms.
const POLL: Duration = Duration::from_millis(5);
const STACK: usize = 8 << 20;

enum Message {
    Records(Vec<RawRecord>),
    Report(Report),
    Warning(String),
    Ended(PyResult<()>),
}

/// Where a job sends what it finds.
pub struct Sink(Sender<Message>);

/// Nobody is listening any more.
pub struct Closed;

impl Sink {
    pub fn records(&self, records: Vec<RawRecord>) -> Result<(), Closed> {
        self.0.send(Message::Records(records)).or(Err(Closed))
    }

    pub fn report(&self, report: Report) {
        let _ = self.0.send(Message::Report(report));
    }

    pub fn warning(&self, text: String) {
        let _ = self.0.send(Message::Warning(text));
    }
}

/// An iterator of terms, and the queue that it fills.
struct Feed {
    terms: Py<PyIterator>,
    queue: Sender<Vec<String>>,
}

/// The records of a job, in order, as they come. Dropping it stops the job.
#[pyclass(module = "ateb._native")]
pub struct Stream {
    /// Those of the calculus that was asked for, if one was.
    #[pyo3(get)]
    pub rule_names: Option<Vec<String>>,
    feed: Option<Feed>,
    /// What the iterator of terms raised. It is raised after the records of the terms before.
    error_of_feed: Option<PyErr>,
    messages: Receiver<Message>,
    ready: Vec<RawRecord>,
    report: Option<Report>,
    interrupt: Arc<AtomicBool>,
    has_ended: bool,
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }
}

fn in_words(doubt: &Diagnostic) -> String {
    let advice = doubt.advice(
        |suggestion| match (suggestion.option(), suggestion.value()) {
            (option, "") => format!("{option}=True"),
            ("from", value) => format!("from_={value:?}"),
            (option, value) => format!("{option}={value}"),
        },
    );
    format!(
        "{}: {}{}",
        doubt.place(),
        doubt.message(),
        advice
            .map(|advice| format!(" ({advice})"))
            .unwrap_or_default()
    )
}

impl Stream {
    /// Starts `job` on `corpus` with the `terms` added.
    pub fn start(
        terms: Option<&Bound<PyAny>>,
        mut corpus: Corpus,
        batch: Batch,
        job: impl FnOnce(&Batch, Corpus, &Sink) -> PyResult<()> + Send + 'static,
    ) -> PyResult<Stream> {
        let mut feed = None;
        if let Some(terms) = terms {
            let terms = terms
                .py()
                .import("ateb._terms")?
                .call_method1("source", (terms,))?;
            if let Ok(path) = terms.extract::<PathBuf>() {
                corpus = corpus.with_file(path);
            } else if let Ok((name, content)) = terms.extract::<(String, Bound<PyBytes>)>() {
                corpus =
                    corpus.with_reader(&name, std::io::Cursor::new(content.as_bytes().to_vec()));
            } else {
                let (queue, chunks) = bounded(QUEUED_CHUNKS);
                corpus = corpus.with_terms(chunks.into_iter());
                feed = Some(Feed {
                    terms: terms.try_iter()?.unbind(),
                    queue,
                });
            }
        }
        let (sender, messages) = bounded(QUEUED_CHUNKS);
        let doubts = Sink(sender.clone());
        corpus = corpus.with_warnings(move |doubt| doubts.warning(in_words(doubt)));
        let interrupt = Arc::new(AtomicBool::new(false));
        let batch = batch.with_interrupt(interrupt.clone());
        std::thread::Builder::new()
            .stack_size(STACK)
            .spawn(move || {
                let sink = Sink(sender);
                let work = std::panic::AssertUnwindSafe(|| job(&batch, corpus, &sink));
                let ended = std::panic::catch_unwind(work).unwrap_or_else(|_| {
                    Err(PyRuntimeError::new_err("ateb met a fault of its own"))
                });
                let _ = sink.0.send(Message::Ended(ended));
            })?;
        Ok(Stream {
            rule_names: None,
            feed,
            error_of_feed: None,
            messages,
            ready: Vec::new(),
            report: None,
            interrupt,
            has_ended: false,
        })
    }

    /// All the records, and the report if the job made one.
    pub fn finish(mut self, py: Python) -> PyResult<(Vec<RawRecord>, Option<Report>)> {
        let mut records = Vec::new();
        while !self.has_ended {
            records.extend(self.next_records(py)?);
        }
        Ok((records, self.report.take()))
    }

    /// Queues terms for a moment, and says whether there is room for more.
    fn draw_terms(&mut self, py: Python) -> PyResult<bool> {
        let started = Instant::now();
        while let Some(feed) = self.feed.as_ref().filter(|feed| !feed.queue.is_full()) {
            if started.elapsed() > DRAWING_TIME {
                return Ok(true);
            }
            let mut chunk = Vec::new();
            let has_more = feed.fill(py, &mut chunk, started);
            // Only this thread sends, and there was room. A job that has ended takes no more.
            let is_taken = feed.queue.try_send(chunk).is_ok();
            match has_more {
                Ok(true) if is_taken => continue,
                Err(error) if !error.is_instance_of::<PyException>(py) => return Err(error),
                other => self.error_of_feed = other.err(),
            }
            self.feed = None;
        }
        Ok(false)
    }

    fn receive(&mut self, py: Python) -> PyResult<()> {
        py.check_signals()?;
        let wait = if self.draw_terms(py)? {
            Duration::ZERO
        } else {
            POLL
        };
        let messages = &self.messages;
        match py.detach(|| messages.recv_timeout(wait)) {
            Ok(Message::Records(records)) => self.ready = records,
            Ok(Message::Report(report)) => self.report = Some(report),
            Ok(Message::Warning(text)) => {
                drop(py.import("ateb._warning")?.call_method1("warn", (text,))?)
            }
            Ok(Message::Ended(ended)) => {
                self.has_ended = true;
                ended?;
                self.error_of_feed.take().map_or(Ok(()), Err)?;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("this job was interrupted"));
            }
        }
        Ok(())
    }
}

impl Feed {
    /// Says whether the iterator may have more.
    fn fill(&self, py: Python, chunk: &mut Vec<String>, started: Instant) -> PyResult<bool> {
        let mut bytes = 0;
        for term in self.terms.bind(py) {
            let mut term = term?;
            if !term.is_instance_of::<PyString>() {
                term = py.import("ateb._terms")?.call_method1("text", (term,))?;
            }
            let text = term.cast::<PyString>()?.to_string_lossy().into_owned();
            bytes += text.len();
            chunk.push(text);
            if chunk.len() == MAX_CHUNK
                || bytes > MAX_CHUNK_BYTES
                || started.elapsed() > DRAWING_TIME
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

#[pymethods]
impl Stream {
    /// Waits for more records. There are none once the job has ended.
    fn next_records(&mut self, py: Python) -> PyResult<Vec<RawRecord>> {
        while self.ready.is_empty() && !self.has_ended {
            if let Err(error) = self.receive(py) {
                // The job stops, and what it had left must not pass for the whole.
                self.interrupt.store(true, Ordering::Relaxed);
                self.feed = None;
                self.messages = bounded(0).1;
                return Err(error);
            }
        }
        Ok(std::mem::take(&mut self.ready))
    }
}
