//! Results as tables, plots, pages and drawings.

mod axis;
mod graph;
#[doc(hidden)]
pub mod latex;
mod lengths;
mod plot;
mod report;
mod style;
mod worst_cases;

pub use graph::draw_graph;
pub use lengths::plots::NAMES as LENGTH_PLOTS;
pub use plot::Plot;
pub use report::{Report, Table};
pub use style::PlotStyle;
pub use worst_cases::PLOT as HUNT_PLOT;
