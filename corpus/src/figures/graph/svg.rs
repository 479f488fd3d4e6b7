//! Lays a drawing out with layout-rs.

use super::{MARKED, NORMAL_FILL};
use crate::figures::report::escape;
use crate::jobs::explore::drawing::{Drawing, Edge};
use layout::core::base::Orientation;
use layout::core::color::Color;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::{LineStyleKind, StyleAttr};
use layout::std_shapes::shapes::{Arrow, Element, LineEndKind, ShapeKind};
use layout::topo::layout::VisualGraph;
use std::fmt::Write;

/// The width of a monospace character at 13 pixels.
const CHARACTER: f64 = 7.9;

pub fn to_svg(drawing: &Drawing) -> String {
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    let handles: Vec<_> = (drawing.vertices.iter().enumerate())
        .map(|(at, vertex)| {
            let width = vertex.label.chars().count() as f64 * CHARACTER + 16.0;
            let size = Point::new(width + 2.0 * room_for_loop(drawing, at), 26.0);
            let mut element = Element::create(
                ShapeKind::new_box(""),
                StyleAttr::simple(),
                Orientation::TopToBottom,
                size,
            );
            element.properties = Some(at.to_string());
            graph.add_node(element)
        })
        .collect();
    for (at, edge) in drawing
        .edges
        .iter()
        .enumerate()
        .filter(|(_, edge)| edge.ends.0 != edge.ends.1)
    {
        let look = StyleAttr::new(Color::fast("black"), 1, None, 0, 8);
        let mut arrow = Arrow::new(
            LineEndKind::None,
            LineEndKind::Arrow,
            LineStyleKind::Normal,
            &edge.label,
            &look,
            &None,
            &None,
        );
        arrow.properties = Some(at.to_string());
        graph.add_edge(arrow, handles[edge.ends.0], handles[edge.ends.1]);
    }
    let mut canvas = Canvas {
        drawing,
        body: String::new(),
        labels: String::new(),
        extent: Point::new(drawing.caption.len() as f64 * 7.0, 0.0),
    };
    graph.do_it(false, false, false, &mut canvas);
    let width = canvas.extent.x.ceil() + 20.0;
    let height = canvas.extent.y.ceil() + 50.0;
    let caption = escape(&drawing.caption);
    let marker = |id, colour| {
        format!(
            "<marker id=\"{id}\" viewBox=\"0 0 10 8\" refX=\"10\" refY=\"4\" markerWidth=\"10\" markerHeight=\"8\" markerUnits=\"userSpaceOnUse\" orient=\"auto-start-reverse\"><path d=\"M0 0L10 4L0 8z\" fill=\"{colour}\"/></marker>"
        )
    };
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"12\">\n\
         <defs>{}{}</defs>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}{}<text x=\"12\" y=\"{}\">{caption}</text>\n</svg>\n",
        marker("plain", PLAIN),
        marker("marked", MARKED),
        canvas.body,
        canvas.labels,
        height - 14.0
    )
}

/// How far a loop reaches out of its box.
const LOOP: f64 = 30.0;

fn loop_at(drawing: &Drawing, vertex: usize) -> Option<&Edge> {
    drawing
        .edges
        .iter()
        .find(|edge| edge.ends == (vertex, vertex))
}

/// A step from a term to itself is drawn beside its box, where the crate would put it under its label.
fn room_for_loop(drawing: &Drawing, vertex: usize) -> f64 {
    loop_at(drawing, vertex).map_or(0.0, |edge| LOOP + edge.label.len() as f64 * 8.0)
}

fn stroke(is_marked: bool) -> (&'static str, f64, &'static str) {
    if is_marked {
        (MARKED, 2.5, "marked")
    } else {
        (PLAIN, 1.0, "plain")
    }
}

const PLAIN: &str = "#8a94a3";

/// The crate's own backend would not escape terms, nor dash a box. A property is the number of a
/// vertex or an edge.
struct Canvas<'a> {
    drawing: &'a Drawing,
    body: String,
    /// They go over the edges.
    labels: String,
    extent: Point,
}

impl Canvas<'_> {
    /// `side` is the middle of the right side of the box.
    fn draw_loop(&mut self, edge: &Edge, side: Point) {
        let (colour, width, head) = stroke(edge.is_marked);
        let Point { x, y } = side;
        let far = x + LOOP * 1.2;
        let _ = writeln!(
            self.body,
            "<path d=\"M{x:.1} {:.1} C{far:.1} {:.1} {far:.1} {:.1} {x:.1} {:.1}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" marker-end=\"url(#{head})\"/>\n<text x=\"{:.1}\" y=\"{:.1}\">{}</text>",
            y - 7.0,
            y - 22.0,
            y + 22.0,
            y + 7.0,
            x + LOOP + 3.0,
            y + 4.0,
            escape(&edge.label)
        );
    }

    fn reach(&mut self, point: Point) {
        self.extent = Point::new(self.extent.x.max(point.x), self.extent.y.max(point.y));
    }
}

impl RenderBackend for Canvas<'_> {
    fn draw_rect(
        &mut self,
        corner: Point,
        size: Point,
        _: &StyleAttr,
        number: Option<String>,
        _: Option<ClipHandle>,
    ) {
        let Some(number) = number.and_then(|number| number.parse::<usize>().ok()) else {
            return;
        };
        let vertex = &self.drawing.vertices[number];
        self.reach(corner.add(size));
        let room = room_for_loop(self.drawing, number);
        let corner = Point::new(corner.x + room, corner.y);
        let size = Point::new(size.x - 2.0 * room, size.y);
        if let Some(edge) = loop_at(self.drawing, number) {
            self.draw_loop(edge, Point::new(corner.x + size.x, corner.y + size.y / 2.0));
        }
        let fill = if vertex.is_normal {
            NORMAL_FILL
        } else {
            "white"
        };
        let dashes = if vertex.is_open { "4 3" } else { "none" };
        let Point { x, y } = corner;
        let Point {
            x: width,
            y: height,
        } = size;
        let _ = writeln!(
            self.labels,
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"5\" fill=\"{fill}\" stroke=\"#1c2430\" stroke-dasharray=\"{dashes}\"/>\n\
             <text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"middle\" font-family=\"monospace\" font-size=\"13\">{}</text>",
            x + width / 2.0,
            y + height / 2.0 + 4.5,
            escape(&vertex.label)
        );
    }

    fn draw_text(&mut self, at: Point, text: &str, _: &StyleAttr) {
        if !text.is_empty() {
            self.reach(at.add(Point::new(text.len() as f64 * 4.0, 0.0)));
            let halo = "stroke=\"white\" stroke-width=\"3\" paint-order=\"stroke\"";
            let _ = writeln!(
                self.labels,
                "<text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"middle\" {halo}>{}</text>",
                at.x,
                at.y + 4.0,
                escape(text)
            );
        }
    }

    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        (at_start, _): (bool, bool),
        _: &StyleAttr,
        number: Option<String>,
        _: &str,
    ) {
        let edge = number.and_then(|number| self.drawing.edges.get(number.parse::<usize>().ok()?));
        let (colour, width, head) = stroke(edge.is_some_and(|edge| edge.is_marked));
        let mut curve = String::new();
        for (at, &(first, second)) in path.iter().enumerate() {
            self.reach(second);
            let (before, between) = [("M", "C"), ("", ""), ("S", "")][at.min(2)];
            let _ = write!(
                curve,
                "{before}{:.1} {:.1} {between}{:.1} {:.1} ",
                first.x, first.y, second.x, second.y
            );
        }
        let end = if at_start { "start" } else { "end" };
        let _ = writeln!(
            self.body,
            "<path d=\"{curve}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" marker-{end}=\"url(#{head})\"/>"
        );
    }

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
