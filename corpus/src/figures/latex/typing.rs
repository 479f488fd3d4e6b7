//! Typing derivations.

use super::{entry, fitted, math, upright};
use crate::jobs::TypingStep;

/// A longer or wider derivation does not fit a page as a tree, and is set as an indented list.
const MAX_TREE_LINES: usize = 24;
const MAX_TREE_WIDTH: usize = 160;

/// A typing derivation, as a tree if it fits a page.
pub fn typing_tree(lines: &[TypingStep]) -> String {
    let label = |line: &TypingStep| format!("\\,\\scriptstyle {}", upright(line.rule()));
    if lines.len() > MAX_TREE_LINES
        || lines
            .iter()
            .any(|line| line.judgement().len() > MAX_TREE_WIDTH)
    {
        let entry = |line: &TypingStep| {
            entry(&format!(
                "\\hspace*{{{}pt}}{}\\quad{}",
                line.depth().min(40) * 6,
                math(line.judgement()),
                label(line)
            ))
        };
        return lines.iter().map(entry).collect::<Vec<_>>().join("\n") + "\\bigskip";
    }
    // Read backwards, the premises of a line are finished just before it.
    let mut finished: Vec<(u64, String)> = Vec::new();
    for line in lines.iter().rev() {
        let own = finished
            .iter()
            .rposition(|(depth, _)| *depth <= line.depth())
            .map_or(0, |at| at + 1);
        let premises: Vec<String> = finished
            .drain(own..)
            .rev()
            .map(|(_, premise)| premise)
            .collect();
        let tree = format!(
            "\\infer{{{}}}\n{{{}}}{{{}}}",
            premises.join("\\qquad\n"),
            math(line.judgement()),
            label(line)
        );
        finished.push((line.depth(), tree));
    }
    finished
        .pop()
        .map_or(String::new(), |(_, tree)| fitted(&tree))
}
