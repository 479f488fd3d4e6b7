//! Reduction graphs as pictures.

mod dot;
mod page;
mod placement;
mod svg;
mod tikz;

use crate::jobs::{ExploreRecord, GraphFormat};

const PLAIN: &str = "#8a94a3";
const MARKED: &str = "#d55e00";
const NORMAL_FILL: &str = "#d3f0e3";

/// The graph of `record`, in the format given to [`Explore::with_graph`](crate::jobs::Explore::with_graph).
///
/// ```
/// use ateb_corpus::{Corpus, figures::draw_graph, jobs::{Explore, GraphFormat, Job}};
///
/// let job = Explore::new().with_graph(Some(GraphFormat::Dot));
/// let records = job.collect(Corpus::new().with_term(r"(\x.x) y"));
/// assert!(draw_graph(&records[0]).unwrap().contains("n0 -> n1"));
/// ```
pub fn draw_graph(record: &ExploreRecord) -> Option<String> {
    if let Some(graph) = &record.browsable {
        return Some(page::to_html(graph));
    }
    let drawing = record.drawing.as_ref()?;
    Some(match drawing.format {
        GraphFormat::Svg => svg::to_svg(drawing),
        GraphFormat::Tikz => tikz::to_tikz(drawing),
        GraphFormat::Dot | GraphFormat::Html => dot::to_dot(drawing),
    })
}
