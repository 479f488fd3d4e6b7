//! A reduction graph as SVG.

use super::placement::{Curve, Frame, Placement};
use super::{MARKED, NORMAL_FILL, PLAIN};
use crate::figures::report::escape;
use crate::jobs::explore::drawing::Drawing;
use layout::core::geometry::Point;

pub fn to_svg(drawing: &Drawing) -> String {
    let placement = Placement::new(drawing);
    let width = placement
        .extent
        .x
        .max(drawing.caption.len() as f64 * 7.0)
        .ceil()
        + 20.0;
    let height = placement.extent.y.ceil() + 50.0;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"sans-serif\" font-size=\"12\">\n"
    );
    svg += &format!(
        "<defs>{}{}</defs>\n",
        marker("plain", PLAIN),
        marker("marked", MARKED)
    );
    svg += "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n";
    svg.extend(placement.curves.iter().map(curve));
    svg.extend(placement.frames.iter().map(frame));
    svg.extend(placement.labels.iter().map(label));
    svg + &format!(
        "<text x=\"12\" y=\"{}\">{}</text>\n</svg>\n",
        height - 14.0,
        escape(&drawing.caption)
    )
}

fn marker(id: &str, colour: &str) -> String {
    format!(
        "<marker id=\"{id}\" viewBox=\"0 0 10 8\" refX=\"10\" refY=\"4\" markerWidth=\"10\" markerHeight=\"8\" \
         markerUnits=\"userSpaceOnUse\" orient=\"auto-start-reverse\"><path d=\"M0 0L10 4L0 8z\" fill=\"{colour}\"/></marker>"
    )
}

fn curve(curve: &Curve) -> String {
    let point = |Point { x, y }| format!("{x:.1} {y:.1}");
    let pieces = curve
        .pieces
        .iter()
        .map(|piece| format!("C{}", piece.map(point).join(" ")));
    let path = format!("M{}{}", point(curve.start), pieces.collect::<String>());
    let (colour, width, head) = if curve.is_marked {
        (MARKED, 2.5, "marked")
    } else {
        (PLAIN, 1.0, "plain")
    };
    let end = if curve.points_backwards {
        "start"
    } else {
        "end"
    };
    format!(
        "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" marker-{end}=\"url(#{head})\"/>\n"
    )
}

fn frame(
    &Frame {
        vertex,
        centre,
        size,
    }: &Frame,
) -> String {
    let fill = if vertex.is_normal {
        NORMAL_FILL
    } else {
        "white"
    };
    let dashes = if vertex.is_open { "4 3" } else { "none" };
    let Point { x, y } = centre.sub(size.scale(0.5));
    format!(
        "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"5\" fill=\"{fill}\" stroke=\"#1c2430\" stroke-dasharray=\"{dashes}\"/>\n\
         <text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"middle\" font-family=\"monospace\" font-size=\"13\">{}</text>\n",
        size.x,
        size.y,
        centre.x,
        centre.y + 4.5,
        escape(&vertex.label)
    )
}

fn label((at, text): &(Point, String)) -> String {
    const HALO: &str = "stroke=\"white\" stroke-width=\"3\" paint-order=\"stroke\"";
    format!(
        "<text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"middle\" {HALO}>{}</text>\n",
        at.x,
        at.y + 4.0,
        escape(text)
    )
}
