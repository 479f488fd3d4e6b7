//! One result, written as text, as a line of JSON or as a row of CSV.

use crate::console::one_line;
use ateb_corpus::{Failure, Step};
use ateb_engine::{Count, RuleSet, Tally};
use std::fmt::Arguments;
use std::io::Write;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Text,
    #[value(alias = "json")]
    Jsonl,
    Csv,
}

/// A larger integer is written in JSON as a string, so that no reader rounds it.
const MAX_EXACT: u64 = 1 << 53;

/// `count` as a JSON value that no reader rounds.
pub fn exact_json(count: &Count) -> serde_json::Value {
    count
        .to_u64()
        .filter(|&word| word <= MAX_EXACT)
        .map_or_else(|| count.to_string().into(), Into::into)
}

/// The value of a field.
pub trait Cell {
    fn json(&self, out: &mut Vec<u8>);

    fn csv(&self, out: &mut Vec<u8>) {
        let mut json = Vec::new();
        self.json(&mut json);
        csv_cell(&json, out);
    }
}

fn csv_cell(text: &[u8], out: &mut Vec<u8>) {
    // A spreadsheet would run such a cell as a formula.
    let guard: &[u8] =
        if text.first().is_some_and(|byte| b"=+-@\t\r".contains(byte)) { b"'" } else { b"" };
    if !text.iter().any(|byte| b",;\"\n\r".contains(byte)) {
        return [guard, text].iter().for_each(|part| out.extend_from_slice(part));
    }
    out.push(b'"');
    out.extend_from_slice(guard);
    for &byte in text {
        match byte {
            b'"' => out.extend_from_slice(b"\"\""),
            // A record stays on one line.
            b'\n' | b'\r' => out.push(b' '),
            _ => out.push(byte),
        }
    }
    out.push(b'"');
}

/// Writing to a vector cannot fail.
fn put(out: &mut Vec<u8>, text: Arguments) {
    let _ = out.write_fmt(text);
}

impl Cell for str {
    fn json(&self, out: &mut Vec<u8>) {
        let _ = serde_json::to_writer(out, self);
    }

    fn csv(&self, out: &mut Vec<u8>) {
        csv_cell(self.as_bytes(), out);
    }
}

impl Cell for String {
    fn json(&self, out: &mut Vec<u8>) {
        self.as_str().json(out);
    }

    fn csv(&self, out: &mut Vec<u8>) {
        self.as_str().csv(out);
    }
}

impl Cell for Count {
    fn json(&self, out: &mut Vec<u8>) {
        match self.to_u64() {
            Some(..=MAX_EXACT) => self.csv(out),
            _ => put(out, format_args!("\"{self}\"")),
        }
    }

    fn csv(&self, out: &mut Vec<u8>) {
        match self.to_u64() {
            Some(word) => out.extend_from_slice(itoa::Buffer::new().format(word).as_bytes()),
            None => put(out, format_args!("{self}")),
        }
    }
}

impl Cell for u64 {
    fn json(&self, out: &mut Vec<u8>) {
        Count::from(*self).json(out);
    }

    fn csv(&self, out: &mut Vec<u8>) {
        Count::from(*self).csv(out);
    }
}

impl Cell for bool {
    fn json(&self, out: &mut Vec<u8>) {
        put(out, format_args!("{self}"));
    }
}

impl Cell for serde_json::Value {
    fn json(&self, out: &mut Vec<u8>) {
        put(out, format_args!("{self}"));
    }
}

impl Cell for [Step] {
    fn json(&self, out: &mut Vec<u8>) {
        let _ = serde_json::to_writer(out, self);
    }
}

impl<T: Cell> Cell for Option<T> {
    fn json(&self, out: &mut Vec<u8>) {
        match self {
            Some(value) => value.json(out),
            None => out.extend_from_slice(b"null"),
        }
    }

    fn csv(&self, out: &mut Vec<u8>) {
        self.iter().for_each(|value| value.csv(out));
    }
}

impl<T: Cell + ?Sized> Cell for &T {
    fn json(&self, out: &mut Vec<u8>) {
        T::json(self, out);
    }

    fn csv(&self, out: &mut Vec<u8>) {
        T::csv(self, out);
    }
}

/// The rules that fired, by name.
#[derive(Clone, Copy)]
pub struct Fired<'a>(pub &'a RuleSet, pub &'a Tally);

impl Fired<'_> {
    fn each(&self) -> impl Iterator<Item = (&str, &Count)> {
        let names = self.0.rules().iter().map(|rule| rule.name());
        names.zip(self.1.by_rule()).filter(|(_, count)| **count != Count::ZERO)
    }

    /// `3 steps: B 1, App 2`.
    pub fn describe(&self, record: &mut Record) {
        let steps = self.1.steps();
        record.say_number(&steps);
        record.say(if steps == 1.into() { " step" } else { " steps" });
        for (at, (name, count)) in self.each().enumerate() {
            // The rules of a file go by numbers.
            let sign = if name.starts_with(|c: char| c.is_ascii_digit()) { "#" } else { "" };
            [if at == 0 { ": " } else { ", " }, sign, name, " "]
                .iter()
                .for_each(|text| record.say(text));
            record.say_number(count);
        }
    }
}

impl Cell for Fired<'_> {
    fn json(&self, out: &mut Vec<u8>) {
        out.push(b'{');
        for (at, (name, count)) in self.each().enumerate() {
            out.extend((at > 0).then_some(b','));
            name.json(out);
            out.push(b':');
            count.json(out);
        }
        out.push(b'}');
    }
}

/// How the records of a command look.
#[derive(Clone, Copy)]
pub struct Layout {
    pub format: Format,
    /// The fields in order. A record may leave some out.
    pub columns: &'static [&'static str],
}

impl Layout {
    pub fn header(self) -> String {
        if self.format == Format::Csv { self.columns.join(",") + "\n" } else { String::new() }
    }

    pub fn record(self) -> Record {
        let bytes = Vec::with_capacity(256);
        Record {
            layout: self,
            bytes,
            column: 0,
            failure: None,
            negative: false,
            unfinished: false,
            omitted: false,
            steps: None,
        }
    }
}

/// A record being written. Fields go only to JSON and CSV, and what is said goes only to text.
pub struct Record {
    layout: Layout,
    bytes: Vec<u8>,
    /// How many columns are behind.
    column: usize,
    pub failure: Option<Failure>,
    /// Whether the answer is no.
    pub negative: bool,
    /// Whether a search reached its budget.
    pub unfinished: bool,
    /// Whether the entry gets no record after all.
    pub omitted: bool,
    /// What the record adds to the closing summary.
    pub steps: Option<Count>,
}

impl Record {
    pub fn is_text(&self) -> bool {
        self.layout.format == Format::Text
    }

    pub fn field(&mut self, name: &str, value: impl Cell) -> &mut Self {
        match self.layout.format {
            Format::Text => {}
            Format::Jsonl => {
                let opening = if self.bytes.is_empty() { "{\"" } else { ",\"" };
                [opening, name, "\":"]
                    .iter()
                    .for_each(|text| self.bytes.extend_from_slice(text.as_bytes()));
                value.json(&mut self.bytes);
            }
            Format::Csv => {
                let skipped =
                    self.layout.columns[self.column..].iter().position(|column| *column == name);
                self.pass_columns(1 + skipped.expect("fields come in the order of the columns"));
                value.csv(&mut self.bytes);
            }
        }
        self
    }

    fn pass_columns(&mut self, count: usize) {
        self.bytes.extend(std::iter::repeat_n(b',', count - usize::from(self.column == 0)));
        self.column += count;
    }

    pub fn say(&mut self, text: &str) {
        if self.is_text() {
            self.bytes.extend_from_slice(text.as_bytes());
        }
    }

    fn say_number(&mut self, number: &Count) {
        if self.is_text() {
            number.csv(&mut self.bytes);
        }
    }

    /// Says `term`, or a comment in its place.
    pub fn say_term(&mut self, term: Option<&str>, size: &Count) {
        match term {
            Some(term) => self.say(term),
            None => self.say(&format!("-- a term of {size} nodes (--shared prints it)")),
        }
    }

    /// Ends the record with `failure`.
    pub fn fail(&mut self, failure: Failure) {
        self.say("-- ");
        self.say(failure.status());
        if !failure.is_limit() {
            let message = one_line(&failure.to_string());
            self.say(": ");
            self.say(&message);
            self.field("error", message);
        }
        self.failure = Some(failure);
    }

    /// The whole record, with its line end.
    pub fn finish(&mut self) -> &[u8] {
        match self.layout.format {
            Format::Text => {}
            Format::Jsonl => self.bytes.push(b'}'),
            Format::Csv => self.pass_columns(self.layout.columns.len() - self.column),
        }
        self.bytes.push(b'\n');
        &self.bytes
    }
}
