//! What a user may choose of the plots.

use super::axis::{Axis, Scale};
use crate::jobs::Measurement;
use ateb_engine::Count;

/// The labels and the axes of the plots of a [`Report`](super::Report).
///
/// ```
/// use ateb_corpus::figures::{PlotStyle, Report};
/// use ateb_corpus::{Batch, Corpus, jobs::Measure};
///
/// let lengths = Measure::new().run(&Batch::new(), Corpus::new().with_term(r"(\x.x) y"))?;
/// let style = PlotStyle::new().with_labels(vec!["ours".into()]).with_logarithmic_steps(true);
/// assert!(Report::of_lengths_in(&style, &lengths).plots()[0].to_svg().contains("ours"));
/// # Ok::<(), ateb_calculi::Refusal>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct PlotStyle {
    pub(super) labels: Vec<String>,
    pub(super) steps: Quantity,
    pub(super) size: Quantity,
}

/// How steps or sizes are shown, on whichever axis they are.
#[derive(Clone, Debug, Default)]
pub(super) struct Quantity {
    label: Option<String>,
    is_logarithmic: bool,
}

impl Quantity {
    pub(super) fn scale(&self, typical: &Count, largest: &Count) -> Scale {
        if self.is_logarithmic {
            Scale::logarithmic(largest)
        } else {
            Scale::fitting(typical, largest)
        }
    }

    pub(super) fn labelled(&self, mut axis: Axis) -> Axis {
        if let Some(label) = &self.label {
            axis.title = crate::results::words::one_line(label);
        }
        axis
    }
}

impl PlotStyle {
    /// Series are named by what tells them apart, and an axis is logarithmic if its values need it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the first series so, in order.
    pub fn with_labels(mut self, labels: Vec<String>) -> Self {
        self.labels = labels;
        self
    }

    /// A warning, if there are labels and not one for each series of `measurement`.
    pub fn doubt(&self, measurement: &Measurement) -> Option<String> {
        let labels = self.labels.len();
        let series = measurement.groups().len();
        (labels > 0 && labels != series)
            .then(|| format!("the labels are {labels}, and the series {series}"))
    }

    /// Writes this beside each axis of steps.
    pub fn with_steps_label(mut self, label: Option<String>) -> Self {
        self.steps.label = label;
        self
    }

    /// Writes this beside each axis of sizes.
    pub fn with_size_label(mut self, label: Option<String>) -> Self {
        self.size.label = label;
        self
    }

    /// Whether an axis of steps is logarithmic whatever its values.
    pub fn with_logarithmic_steps(mut self, is_logarithmic: bool) -> Self {
        self.steps.is_logarithmic = is_logarithmic;
        self
    }

    /// Whether an axis of sizes is logarithmic whatever its values.
    pub fn with_logarithmic_sizes(mut self, is_logarithmic: bool) -> Self {
        self.size.is_logarithmic = is_logarithmic;
        self
    }
}
