//! The statistics of reduction lengths, for a reader.

mod histogram;
mod labels;
pub(super) mod plots;
mod tables;

use super::{PlotStyle, Report};
use crate::jobs::Measurement;
use tables::Medium;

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
        Report::of_lengths_in(&PlotStyle::new(), measurement)
    }

    /// The same, in another `style`.
    pub fn of_lengths_in(style: &PlotStyle, measurement: &Measurement) -> Report {
        let groups = &labels::labelled(measurement.groups(), style);
        let mut warnings = measurement.complaints().to_vec();
        if measurement.is_skewed() {
            warnings.push("The larger typed samples of this corpus are not uniform, so a curve may jump where they begin.".into());
        }
        Report {
            title: "Reduction lengths".into(),
            warnings,
            tables: tables::all(groups, Medium::Text),
            typeset_tables: tables::all(groups, Medium::Paper),
            plots: plots::all(groups, style),
            main_plot: plots::main(groups),
            origin: Vec::new(),
        }
    }
}
