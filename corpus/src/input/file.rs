//! The entries of one file.

use super::entry::{Entry, Origin};
use super::json_array::{self, Objects};
use super::lines::{Line, Lines, is_blank};
use super::saved::{Columns, Saved};
use super::{csv_rows, find_calculus, multiline};
use ateb_calculi::{Calculus, Dialect};
use ateb_engine::{Limits, Store};
use std::path::Path;
use std::sync::Arc;

/// For a trial of whether several lines are one term.
const TRIAL_MEMORY: u64 = 256 << 20;
/// A longer first line is no title of a table.
const MAX_TITLE: usize = 1000;

pub(super) struct FileEntries {
    pub(super) lines: Lines,
    /// As the user and the file's name gave it.
    given: Arc<Origin>,
    /// Whether the user chose the calculus, so that the file cannot.
    fixed: bool,
    origin: Arc<Origin>,
    /// The calculus that the file named last, and why it cannot be had, if so.
    declared: Option<(String, Option<String>)>,
    columns: Option<Columns>,
    objects: Option<Objects>,
    at_start: bool,
}

impl FileEntries {
    pub(super) fn new(lines: Lines, given: Arc<Origin>, fixed: bool) -> Self {
        let origin = given.clone();
        FileEntries {
            lines,
            given,
            fixed,
            origin,
            declared: None,
            columns: None,
            objects: None,
            at_start: true,
        }
    }

    fn declare(&mut self, name: &str) {
        if self
            .declared
            .as_ref()
            .is_some_and(|(declared, _)| declared == name)
        {
            return;
        }
        let mut origin = Origin::clone(&self.given);
        let mut fault = None;
        if !self.fixed {
            let beside = Path::new(&origin.file).with_file_name(name);
            let found = find_calculus(name)
                .or_else(|error| find_calculus(&beside.to_string_lossy()).or(Err(error)));
            match found {
                Ok(calculus) => origin.set_calculus(&calculus),
                Err(error) => {
                    fault = Some(format!("the calculus of this term is unusable: {error}"))
                }
            }
        } else if name == Calculus::lambda().name() && origin.dialect == Dialect::Own {
            // λws would read the same indices from 0.
            origin.dialect = Dialect::Pure;
        }
        self.origin = Arc::new(origin);
        self.declared = Some((name.into(), fault));
    }

    fn entry(&self, line: u64, text: String, fault: Option<String>) -> Entry {
        let fault = fault.or_else(|| self.declared.as_ref()?.1.clone());
        Entry::new(&self.origin, line, text, fault)
    }

    fn record(&mut self, line: u64, saved: Result<Saved, String>) -> Entry {
        let mut saved = match saved {
            Ok(saved) => saved,
            Err(fault) => return self.entry(line, String::new(), Some(fault)),
        };
        if let Some(name) = &saved.calculus {
            self.declare(name);
        }
        let fault = saved.term.is_none().then(|| match saved.status.as_deref() {
            None | Some("normal") => "this record has no term".into(),
            Some(status) => format!("this record has no term: its status is {status}"),
        });
        let text = saved.term.take().unwrap_or_default();
        let entry = self.entry(line, text, fault);
        Entry {
            saved: Some(Box::new(saved)),
            ..entry
        }
    }

    /// Whether `line` is a title above a table, which is then next to be read.
    fn skips_titles(&mut self, line: &Line) -> bool {
        let name = self.origin.file.to_ascii_lowercase();
        let is_table = [".csv", ".tsv"]
            .iter()
            .any(|end| name.trim_end_matches(".gz").ends_with(end));
        let is_padded = line.text.trim_end_matches(' ').ends_with([',', ';', '\t']);
        let may_wait = is_table || line.text.starts_with("sep=");
        (may_wait || is_padded || !parses(&self.origin, &line.text))
            && csv_rows::skip_titles(line, &mut self.lines, may_wait)
    }

    fn term(&mut self, line: Line) -> Entry {
        let parses = |text: &str| parses(&self.origin, text);
        let at_start = std::mem::take(&mut self.at_start);
        let line = multiline::complete(line, &mut self.lines, at_start, parses);
        self.entry(line.number, line.text, None)
    }
}

fn parses(origin: &Origin, text: &str) -> bool {
    let store = &mut Store::new();
    store.begin(Limits::default().with_memory(TRIAL_MEMORY));
    origin.calculus.read(store, text, origin.dialect).is_ok()
}

fn declared_calculus(comment: &str) -> Option<&str> {
    let text = comment
        .trim_start_matches(['-', '#', ';'])
        .trim_start_matches(is_blank);
    let (key, name) = text.split_once(':')?;
    let name = name.trim_matches(is_blank);
    // A remark that happens to start with the word is no declaration.
    let is_name =
        !name.is_empty() && (!name.contains(' ') || Path::new(name).extension().is_some());
    (key.trim_end().eq_ignore_ascii_case("calculus") && is_name).then_some(name)
}

impl Iterator for FileEntries {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        loop {
            if let Some(objects) = &mut self.objects {
                if let Some(object) = objects.next(&mut self.lines) {
                    let saved = object
                        .fault
                        .map_or_else(|| Saved::from_json(&object.text), Err);
                    return Some(self.record(object.number, saved));
                }
                self.objects = None;
            }
            let mut line = self.lines.next()?;
            if line.fault.is_some() {
                return Some(self.entry(line.number, line.text, line.fault));
            }
            line.text
                .truncate(line.text.trim_end_matches('\u{1a}').len());
            let text = line.text.trim_start_matches(is_blank);
            if text.is_empty() || text.starts_with(['#', ';']) || text.starts_with("--") {
                declared_calculus(text).inspect(|name| self.declare(name));
            } else if Saved::is_json(text) {
                let saved = Saved::from_json(text.trim_end_matches(is_blank));
                return Some(self.record(line.number, saved));
            } else if json_array::starts(text) {
                line.text = text.into();
                self.objects = Some(Objects::new(line));
            } else if let Some(columns) = Columns::of_header(text) {
                self.columns = Some(columns);
            } else if let Some(columns) = &mut self.columns {
                let saved = match csv_rows::complete(text, columns, &mut self.lines) {
                    Ok(row) => columns.record(&row),
                    Err(fault) => Some(Err(fault)),
                };
                if let Some(saved) = saved {
                    return Some(self.record(line.number, saved));
                }
            } else if !(self.at_start && line.text.len() < MAX_TITLE && self.skips_titles(&line)) {
                return Some(self.term(line));
            }
        }
    }
}
