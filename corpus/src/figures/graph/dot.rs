//! A reduction graph for Graphviz.

use super::{MARKED, NORMAL_FILL};
use crate::jobs::explore::drawing::{Drawing, Edge, Vertex};
use std::fmt::Write;

pub(super) fn to_dot(drawing: &Drawing) -> String {
    let quoted = |text: &str| {
        format!(
            "\"{}\"",
            text.replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('&', "&amp;")
        )
    };
    let mut dot = format!(
        "digraph reductions {{\n  label={};\n  node [shape=box, fontname=monospace];\n",
        quoted(&drawing.caption)
    );
    for (at, vertex) in drawing.vertices.iter().enumerate() {
        let style = match vertex {
            Vertex {
                is_normal: true, ..
            } => {
                format!(", style=filled, fillcolor=\"{NORMAL_FILL}\", peripheries=2")
            }
            Vertex { is_open: true, .. } => ", style=dashed".into(),
            _ => String::new(),
        };
        let _ = writeln!(dot, "  n{at} [label={}{style}];", quoted(&vertex.label));
    }
    for Edge {
        ends: (from, to),
        label,
        is_marked,
    } in &drawing.edges
    {
        let style = if *is_marked {
            format!(", color=\"{MARKED}\", penwidth=2.5")
        } else {
            String::new()
        };
        let _ = writeln!(dot, "  n{from} -> n{to} [label={}{style}];", quoted(label));
    }
    dot + "}\n"
}
