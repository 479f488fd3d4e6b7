//! A plot as SVG.

use super::{Mark, Plot, Series, Shape, Style};
use crate::results::words::shortened;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

type Result<T> = std::result::Result<T, DrawingAreaErrorKind<std::io::Error>>;
type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Pixel = (i32, i32);

const WIDTH: u32 = 640;
const FONT: (&str, u32) = ("sans-serif", 16);
const LEGEND_ROW: u32 = 20;

impl Plot {
    /// The plot as SVG.
    pub fn to_svg(&self) -> String {
        self.try_to_svg()
            .expect("drawing into a string cannot fail")
    }

    fn try_to_svg(&self) -> Result<String> {
        let names = self.y.ticks.len() as u32;
        let per_name = 14 + 5 * self.series.len().min(6) as u32;
        let height = if self.y.has_names {
            90 + names * per_name.max(240 / (names + 2))
        } else {
            360
        };
        let size = (
            WIDTH,
            height + self.legend().len().div_ceil(2) as u32 * LEGEND_ROW + 4,
        );
        let mut svg = String::new();
        let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        root.fill(&WHITE)?;
        self.draw(&root, height)?;
        for (at, series) in self.legend().iter().enumerate() {
            let corner = (
                50 + at as i32 % 2 * 295,
                (height + at as u32 / 2 * LEGEND_ROW) as i32 + 4,
            );
            draw_key(&root, series, Style::of_series(at), corner)?;
        }
        drop(root);
        Ok(svg)
    }

    fn draw(&self, root: &Canvas, height: u32) -> Result<()> {
        let widest = self
            .y
            .ticks
            .iter()
            .map(|(_, label)| label.chars().count() as u32)
            .max()
            .unwrap_or(0);
        let (above, _) = root.split_vertically(height);
        let mut chart = ChartBuilder::on(&above)
            .margin(8)
            .margin_right(28)
            .x_label_area_size(46)
            .y_label_area_size(widest * 8 + if self.y.title.is_empty() { 12 } else { 38 })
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
        let pixel = |point: &(f64, f64)| chart.backend_coord(point);
        for (at, series) in self.series.iter().enumerate() {
            let style = Style::of_series(at);
            for mark in &series.marks {
                match mark {
                    Mark::Bar(from, to) => {
                        draw_bar(root, style, [pixel(from), pixel(to)], style.shade)?
                    }
                    Mark::Box(from, to) => draw_bar(root, style, [pixel(from), pixel(to)], 0.25)?,
                    Mark::Band(outline) => {
                        let outline: Vec<_> = outline.iter().map(pixel).collect();
                        root.draw(&Polygon::new(outline, colour(style).mix(0.2)))?;
                    }
                    Mark::Line(points) => {
                        draw_line(root, style, points.iter().map(pixel).collect())?
                    }
                    Mark::Rule(from, to) => draw_line(
                        root,
                        Style {
                            dashes: None,
                            ..style
                        },
                        vec![pixel(from), pixel(to)],
                    )?,
                    Mark::Dot(at) => draw_dot(root, style, pixel(at))?,
                }
            }
        }
        Ok(())
    }
}

fn colour(style: Style) -> RGBColor {
    let [red, green, blue] = style.colour;
    RGBColor(red, green, blue)
}

fn draw_key(root: &Canvas, series: &Series, style: Style, (x, y): Pixel) -> Result<()> {
    if series.has_bars() {
        draw_bar(root, style, [(x + 20, y), (x + 32, y + 12)], style.shade)?;
    } else {
        draw_line(root, style, vec![(x, y + 6), (x + 32, y + 6)])?;
        draw_dot(root, style, (x + 16, y + 6))?;
    }
    root.draw(&Text::new(
        shortened(&series.label, 36),
        (x + 38, y + 1),
        FONT,
    ))
}

fn draw_bar(root: &Canvas, style: Style, corners: [Pixel; 2], shade: f64) -> Result<()> {
    root.draw(&Rectangle::new(corners, colour(style).mix(shade).filled()))?;
    root.draw(&Rectangle::new(corners, colour(style)))
}

fn draw_line(root: &Canvas, style: Style, points: Vec<Pixel>) -> Result<()> {
    let stroke = colour(style).stroke_width(2);
    match style.dashes {
        None => root.draw(&PathElement::new(points, stroke)),
        Some((dash, gap)) => root.draw(&DashedPathElement::new(points, dash, gap, stroke)),
    }
}

fn draw_dot(root: &Canvas, style: Style, (x, y): Pixel) -> Result<()> {
    let fill = colour(style).filled();
    let polygon = |corners: &[Pixel]| {
        let corners: Vec<_> = corners
            .iter()
            .map(|(right, down)| (x + right, y + down))
            .collect();
        root.draw(&Polygon::new(corners, fill))
    };
    match style.shape {
        Shape::Disc => root.draw(&Circle::new((x, y), 4, fill)),
        Shape::Ring => {
            root.draw(&Circle::new((x, y), 4, fill))?;
            root.draw(&Circle::new((x, y), 2, WHITE.filled()))
        }
        Shape::Triangle => polygon(&[(0, -5), (5, 4), (-5, 4)]),
        Shape::Square => polygon(&[(-4, -4), (4, -4), (4, 4), (-4, 4)]),
        Shape::Diamond => polygon(&[(0, -5), (5, 0), (0, 5), (-5, 0)]),
    }
}
