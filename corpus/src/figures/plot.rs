//! A plot as SVG.

use super::axis::Axis;
use plotters::prelude::*;

type Result<T> = std::result::Result<T, DrawingAreaErrorKind<std::io::Error>>;
type Point = (f64, f64);

pub enum Mark {
    Bar(Point, Point),
    /// A pale bar with an outline.
    Box(Point, Point),
    /// A pale stroke.
    Range(Point, Point),
    Line(Vec<Point>),
    Dot(Point),
    Ring(Point),
}

pub struct Series {
    pub(super) name: String,
    pub(super) marks: Vec<Mark>,
}

/// One figure of a [`Report`](super::Report).
pub struct Plot {
    /// The stem of its file.
    pub(super) name: &'static str,
    pub(super) title: String,
    pub(super) caption: &'static str,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) series: Vec<Series>,
}

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(60, 60, 60),
];
const WIDTH: u32 = 640;
const FONT: (&str, u32) = ("sans-serif", 16);

impl Plot {
    /// A short name, such as `by-size`.
    pub fn name(&self) -> &str {
        self.name
    }

    /// The plot as SVG.
    pub fn to_svg(&self) -> String {
        self.try_to_svg()
            .expect("drawing into a string cannot fail")
    }

    fn try_to_svg(&self) -> Result<String> {
        let names_series = self.y.ticks.iter().any(|(_, name)| {
            self.series
                .first()
                .is_some_and(|series| series.name == *name)
        });
        let legend = if names_series {
            &[][..]
        } else {
            &self.series[..]
        };
        let per_name = 14 + 5 * self.series.len().min(6) as u32;
        let height = if self.y.has_names {
            90 + self.y.ticks.len() as u32 * per_name.max(240 / (self.y.ticks.len() as u32 + 2))
        } else {
            360
        };
        let mut svg = String::new();
        {
            let size = (WIDTH, height + legend.len().div_ceil(2) as u32 * 20 + 4);
            let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
            root.fill(&WHITE)?;
            let (above, below) = root.split_vertically(height);
            self.draw(&above)?;
            for (at, series) in legend.iter().enumerate() {
                let x = 70 + at as i32 % 2 * 285;
                let y = 4 + at as i32 / 2 * 20;
                below.draw(&Rectangle::new(
                    [(x, y), (x + 11, y + 11)],
                    COLOURS[at % COLOURS.len()].filled(),
                ))?;
                below.draw(&Text::new(
                    crate::results::words::shortened(&series.name, 36),
                    (x + 17, y + 1),
                    FONT,
                ))?;
            }
        }
        Ok(svg)
    }

    fn draw(&self, area: &DrawingArea<SVGBackend, plotters::coord::Shift>) -> Result<()> {
        let widest = self
            .y
            .ticks
            .iter()
            .map(|(_, label)| label.chars().count() as u32)
            .max()
            .unwrap_or(0);
        let mut chart = ChartBuilder::on(area)
            .margin(8)
            .margin_right(28)
            .x_label_area_size(46)
            .y_label_area_size(widest * 8 + if self.y.has_names { 12 } else { 38 })
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        let across = |place: &f64| self.x.label(*place);
        let up = |place: &f64| self.y.label(*place);
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(&self.x.title)
            .y_desc(&self.y.title)
            .x_label_formatter(&across)
            .y_label_formatter(&up);
        mesh.label_style(FONT)
            .bold_line_style(RGBColor(228, 232, 238))
            .axis_style(RGBColor(120, 130, 145));
        if self.y.has_names {
            mesh.disable_y_mesh();
        }
        mesh.draw()?;
        let area = chart.plotting_area();
        for (series, colour) in self.series.iter().zip(COLOURS.iter().cycle()) {
            for mark in &series.marks {
                match *mark {
                    Mark::Bar(from, to) => {
                        area.draw(&Rectangle::new([from, to], colour.filled()))?
                    }
                    Mark::Box(from, to) => {
                        area.draw(&Rectangle::new([from, to], colour.mix(0.25).filled()))?;
                        area.draw(&Rectangle::new([from, to], colour))?;
                    }
                    Mark::Range(from, to) => area.draw(&PathElement::new(
                        [from, to],
                        colour.mix(0.3).stroke_width(2),
                    ))?,
                    Mark::Line(ref points) => {
                        area.draw(&PathElement::new(points.clone(), colour.stroke_width(2)))?
                    }
                    Mark::Dot(at) => area.draw(&Circle::new(at, 3, colour.filled()))?,
                    Mark::Ring(at) => area.draw(&Circle::new(at, 4, colour.stroke_width(2)))?,
                }
            }
        }
        Ok(())
    }
}
