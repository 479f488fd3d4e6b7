//! Deciding u ⋖ t.

use super::{Job, options, try_on_a_variable};
use crate::input::{Entry, Failure};
use crate::results::{ToValue, Value, fields, getters, object, record};
use ateb_calculi::{Calculus, Notation, Refusal};
use ateb_engine::Store;

options! {
    /// Decides u ⋖ t, for entries that hold u, a tab and t.
    ///
    /// ```
    /// use ateb_corpus::{Corpus, jobs::{Job, Relate}};
    ///
    /// let pairs = Corpus::new().with_text("pairs", "-- calculus: upsilon\n2\t1[^]");
    /// assert_eq!(Relate::new().collect(pairs)[0].related(), Some(true));
    /// ```
    Relate {
        /// Writes terms in `notation`.
        with_notation(notation: Notation = Notation::Ascii);
    }
}

getters! {
    /// Where one half of u ⋖ t fails.
    Difference {
        /// What is compared: `skeleton`, `flattening` or `σ-normal form`.
        half: String,
        /// The position in t, or in its image.
        path: Vec usize,
        /// What u has there.
        u: String,
        /// What t has there.
        t: String,
    }
}

impl ToValue for Difference {
    fn to_value(&self) -> Value<'_> {
        object!["half" => self.half(), "path" => self.path(), "u" => self.u(), "t" => self.t()]
    }
}

record! {
    /// Whether u ⋖ t.
    RelateRecord {
        /// u ⋖ t.
        related: Option bool,
        /// u ≼ t.
        skeleton: Option bool,
        /// Whether the flattenings, or the σ-normal forms, are equal.
        equal: Option bool,
        /// Where each half fails, if the two are not related.
        differences: Option Vec Difference,
    }
}

fields!(RelateRecord with subject: index, source, status[?], related, skeleton, equal, differences[?], error);

impl RelateRecord {
    fn status(&self) -> Option<&'static str> {
        self.subject.status()
    }
}

impl Relate {
    fn relate(&self, store: &mut Store, entry: &Entry) -> Result<RelateRecord, Failure> {
        let calculus = entry.calculus();
        let [u, t] = entry.read_pair(store)?;
        let relation = entry.answer(calculus.relate(store, u, t))?;
        let mut record = RelateRecord {
            related: Some(relation.holds()),
            skeleton: Some(relation.skeleton()),
            equal: Some(relation.equal()),
            ..RelateRecord::default()
        };
        if !relation.holds() {
            let found = entry.answer(calculus.differences(store, u, t, self.notation))?;
            let differences = found.iter().map(|difference| {
                let [u, t] = difference.parts().map(String::from);
                Difference {
                    half: difference.half().into(),
                    path: difference.position().into(),
                    u,
                    t,
                }
            });
            record.differences = Some(differences.collect());
        }
        Ok(record)
    }
}

impl Job for Relate {
    type Record = RelateRecord;

    fn answer(&self, store: &mut Store, entry: &Entry) -> RelateRecord {
        RelateRecord::of(entry, self.relate(store, entry))
    }

    fn validate(&self, calculus: &Calculus) -> Result<(), Refusal> {
        try_on_a_variable(calculus, |store, term| calculus.relate(store, term, term))
    }
}
