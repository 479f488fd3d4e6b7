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
        let mut warnings = measurement.complaints().to_vec();
        if measurement.is_skewed() {
            warnings.push("The larger typed samples of this corpus are not uniform, so a curve may jump where they begin.".into());
        }
        Report {
            title: "Reduction lengths".into(),
            warnings,
            tables: tables::all(measurement.groups()),
            plots: plots::all(measurement.groups()),
            origin: Vec::new(),
        }
    }
}
