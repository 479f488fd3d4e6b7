//! A reduction graph for LaTeX.

use super::placement::Placement;
use super::{MARKED, NORMAL_FILL, PLAIN};
use crate::figures::latex;
use crate::jobs::explore::drawing::Drawing;
use layout::core::geometry::Point;

/// At this, a box is about as wide as its term in a small font.
const POINTS_FOR_EACH_PIXEL: f64 = 0.6;
/// A taller picture would leave its page.
const MAX_HEIGHT: f64 = 540.0;
/// Well within the largest length of TeX. The picture is then fitted to the line.
const MAX_WIDTH: f64 = 4000.0;

pub(super) fn to_tikz(drawing: &Drawing) -> String {
    let placement = Placement::new(drawing);
    let Point {
        x: width,
        y: height,
    } = placement.extent;
    let unit = POINTS_FOR_EACH_PIXEL
        .min(MAX_WIDTH / width)
        .min(MAX_HEIGHT / height);
    let scale = unit / POINTS_FOR_EACH_PIXEL;
    let point = |Point { x, y }| format!("({:.1}pt,{:.1}pt)", x * unit, -y * unit);

    let mut out = latex::begin_with("amsmath,amssymb,tikz");
    out += &format!("% {}\n", drawing.caption);
    for (name, colour) in [
        ("plain", PLAIN),
        ("marked", MARKED),
        ("normal", NORMAL_FILL),
    ] {
        out += &format!(
            "\\definecolor{{ateb{name}}}{{HTML}}{{{}}}%\n",
            colour[1..].to_uppercase()
        );
    }
    out += &format!(
        r"\fitted{{\begin{{tikzpicture}}[>=stealth, line width={:.2}pt, every node/.style={{scale={scale:.3}, fill=white}},
  term/.style={{draw, rounded corners=2pt, inner sep=0pt, minimum height=15.6pt, font=\footnotesize}},
  normal/.style={{fill=atebnormal}}, open/.style={{dashed}}, rule/.style={{inner sep=0.5pt, font=\scriptsize}},
  plain/.style={{atebplain}}, marked/.style={{atebmarked, line width={:.2}pt}}]
",
        0.5 * scale,
        1.3 * scale
    );
    for curve in &placement.curves {
        let style = if curve.is_marked { "marked" } else { "plain" };
        let head = if curve.points_backwards { "<-" } else { "->" };
        out += &format!("\\draw[{style}, {head}] {}", point(curve.start));
        for piece in &curve.pieces {
            let [leaving, arriving, end] = piece.map(point);
            out += &format!("\n  .. controls {leaving} and {arriving} .. {end}");
        }
        out += ";\n";
    }
    for frame in &placement.frames {
        let normal = if frame.vertex.is_normal {
            ", normal"
        } else {
            ""
        };
        let open = if frame.vertex.is_open { ", open" } else { "" };
        out += &format!(
            "\\node[term{normal}{open}, minimum width={:.1}pt] at {} {{${}{{}}$}};\n",
            frame.size.x * POINTS_FOR_EACH_PIXEL,
            point(frame.centre),
            latex::math(&frame.vertex.label)
        );
    }
    for (centre, text) in &placement.labels {
        out += &format!(
            "\\node[rule] at {} {{{}}};\n",
            point(*centre),
            latex::text(text)
        );
    }
    out + "\\end{tikzpicture}}%\n" + latex::END
}
