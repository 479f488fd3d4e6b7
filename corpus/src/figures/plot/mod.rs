//! A plot, apart from how it is drawn.

mod pgfplots;
mod svg;

use super::axis::Axis;
use crate::results::{Value, write_csv_row};

type Point = (f64, f64);

pub enum Mark {
    Bar(Point, Point),
    /// A pale bar with an outline.
    Box(Point, Point),
    /// A pale area with this outline.
    Band(Vec<Point>),
    /// In the dashes of its series.
    Line(Vec<Point>),
    /// A solid line, whatever its series.
    Rule(Point, Point),
    /// In the shape of its series.
    Dot(Point),
}

pub struct Series {
    /// In the data.
    pub(super) name: String,
    /// In the legend.
    pub(super) label: String,
    pub(super) marks: Vec<Mark>,
    /// What the marks show, under the plot's columns.
    pub(super) rows: Vec<Vec<String>>,
}

/// One figure of a [`Report`](super::Report).
pub struct Plot {
    /// The stem of its file.
    pub(super) name: &'static str,
    pub(super) title: String,
    pub(super) caption: &'static str,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) columns: &'static [&'static str],
    pub(super) series: Vec<Series>,
}

#[derive(Clone, Copy)]
enum Shape {
    Disc,
    Ring,
    Triangle,
    Square,
    Diamond,
}

/// How a series looks. Any two differ without their colours.
#[derive(Clone, Copy)]
struct Style {
    colour: [u8; 3],
    /// The lengths of a dash and of a gap, in pixels.
    dashes: Option<(u32, u32)>,
    shape: Shape,
    /// How much of its colour fills a bar.
    shade: f64,
}

impl Style {
    fn of_series(number: usize) -> Style {
        /// Okabe and Ito's, which stay apart for colour-blind readers.
        const COLOURS: [[u8; 3]; 7] = [
            [0, 114, 178],
            [213, 94, 0],
            [0, 158, 115],
            [204, 121, 167],
            [230, 159, 0],
            [86, 180, 233],
            [60, 60, 60],
        ];
        const DASHES: [Option<(u32, u32)>; 4] = [None, Some((8, 4)), Some((2, 3)), Some((14, 5))];
        const SHAPES: [Shape; 5] = [
            Shape::Disc,
            Shape::Ring,
            Shape::Triangle,
            Shape::Square,
            Shape::Diamond,
        ];
        const SHADES: [f64; 4] = [1.0, 0.0, 0.55, 0.25];
        Style {
            colour: COLOURS[number % COLOURS.len()],
            dashes: DASHES[number % DASHES.len()],
            shape: SHAPES[number % SHAPES.len()],
            shade: SHADES[number % SHADES.len()],
        }
    }
}

impl Series {
    fn has_bars(&self) -> bool {
        self.marks.iter().any(|mark| matches!(mark, Mark::Bar(..)))
    }
}

/// A line through `points`, with dots on at most a few dozen of them.
pub(super) fn dotted_line(points: Vec<Point>) -> Vec<Mark> {
    const MAX_DOTS: usize = 25;
    let stride = points.len().div_ceil(MAX_DOTS).max(1);
    let dots: Vec<Mark> = points
        .iter()
        .step_by(stride)
        .copied()
        .map(Mark::Dot)
        .collect();
    [Mark::Line(points)].into_iter().chain(dots).collect()
}

impl Plot {
    /// A short name, such as `by-size`.
    pub fn name(&self) -> &str {
        self.name
    }

    /// The numbers behind the plot, as CSV.
    pub fn to_csv(&self) -> String {
        let mut out = format!("series,{}\n", self.columns.join(",")).into_bytes();
        for series in &self.series {
            for row in &series.rows {
                write_csv_row(
                    [&series.name].into_iter().chain(row).map(Value::from),
                    &mut out,
                );
                out.push(b'\n');
            }
        }
        String::from_utf8_lossy(&out).into_owned()
    }

    /// The series that a legend must name: none if the axis names them.
    fn legend(&self) -> &[Series] {
        let is_on_axis = self.y.has_names && self.series.iter().all(|series| !series.has_bars());
        if is_on_axis { &[] } else { &self.series }
    }
}
