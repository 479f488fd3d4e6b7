//! Ateb.

use super::{Job, options, try_on_a_variable};
use crate::input::{Entry, Failure};
use crate::results::{Rendering, fields, getters, record};
use ateb_calculi::{Calculus, Refusal};
use ateb_engine::{Count, Store};

options! {
    /// Ateb: expands the substitutions of each term into redexes.
    ///
    /// ```
    /// use ateb_corpus::{Corpus, jobs::{Expand, Job}};
    ///
    /// let records = Expand::new().collect(Corpus::new().with_text("terms", "-- calculus: x\nx[y/x]"));
    /// assert_eq!(records[0].term(), Some(r"(\x.x) y"));
    /// ```
    Expand {
        /// Writes terms by `rendering`.
        with_rendering(rendering: Rendering = Rendering::new());
    }
}

record! {
    /// The Ateb of a term.
    ExpandRecord {
        /// The expanded term, unless it is too large to write out.
        term: Option String,
        /// Its number of nodes.
        size: Option Count,
        /// Its calculus.
        calculus: Option String,
    }
}

fields!(ExpandRecord with subject: index, source, status[?], term, size, calculus, error);

impl ExpandRecord {
    fn status(&self) -> Option<&'static str> {
        self.subject.status()
    }
}

impl Expand {
    fn expand(&self, store: &mut Store, entry: &Entry) -> Result<ExpandRecord, Failure> {
        let calculus = entry.calculus();
        let parsed = entry.read(store)?;
        let expanded = entry.answer(calculus.expand(store, parsed.term()))?;
        let (term, size) = self
            .rendering
            .render(calculus, store, expanded, parsed.free_names())?;
        Ok(ExpandRecord {
            term,
            size: Some(size),
            calculus: Some(calculus.name().into()),
            ..ExpandRecord::default()
        })
    }
}

impl Job for Expand {
    type Record = ExpandRecord;

    fn answer(&self, store: &mut Store, entry: &Entry) -> ExpandRecord {
        ExpandRecord::of(entry, self.expand(store, entry))
    }

    fn validate(&self, calculus: &Calculus) -> Result<(), Refusal> {
        try_on_a_variable(calculus, |store, term| calculus.expand(store, term))
    }
}
