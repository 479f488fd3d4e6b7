//! The statistics of reduction lengths, for a reader.

pub(super) mod plots;
mod tables;

use super::Report;
use crate::jobs::Measurement;

impl Report {
    /// The lengths that were measured.
    ///
    /// ```
    /// use ateb_corpus::{Batch, Corpus, figures::Report, jobs::Measure};
    ///
    /// let lengths = Measure::new().run(&Batch::new(), Corpus::new().with_term(r"(\x.x) y"))?;
    /// assert!(Report::of_lengths(&lengths).plots()[0].to_svg().starts_with("<svg"));
    /// # Ok::<(), ateb_calculi::Refusal>(())
    /// ```
    pub fn of_lengths(measurement: &Measurement) -> Report {
        Report {
            title: "Reduction lengths".into(),
            warnings: measurement.complaints().to_vec(),
            tables: tables::all(measurement.groups()),
            plots: plots::all(measurement.groups()),
        }
    }
}
