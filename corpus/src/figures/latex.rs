//! Output as a LaTeX document that needs only the standard packages.

use crate::jobs::{PropertyRecord, TypingStep};
use ateb_calculi::{Calculus, Section};

/// TeX's memory holds no larger formula with ease.
pub const MAX_NODES: u64 = 2000;

/// What comes before the body.
pub const BEGIN: &str = r"\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,textcomp,color,graphicx}
\definecolor{redex}{rgb}{0.75,0.1,0.1}
\newcommand{\entry}[1]{\par\hangindent=3em\noindent#1\par\smallskip}
\newcommand{\infer}[3]{\begin{array}[b]{@{}c@{}}#1\\\hline\rule{0pt}{2.3ex}#2\end{array}\raisebox{2ex}{$#3$}}
\newcommand{\fitted}[1]{\par\noindent\sbox0{$#1$}%
  \ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\par\bigskip}
\raggedright
\begin{document}
\null
";

/// What comes after it.
pub const END: &str = "\\end{document}\n";

/// Any `text` as a formula.
pub fn math(text: &str) -> String {
    ateb_calculi::Notation::Latex.finish(text.into())
}

/// Any `words` as running text.
pub fn text(words: &str) -> String {
    const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
    let mut out = String::new();
    for symbol in words.chars() {
        match RAISED.chars().position(|raised| raised == symbol) {
            Some(digit) => out += &format!("\\textsuperscript{{{digit}}}"),
            None if symbol == '≈' => out += "$\\approx$",
            None if symbol.is_ascii_alphanumeric() || " .,:;()/-+=!?".contains(symbol) => {
                out.push(symbol)
            }
            None => out += &format!("${}{{}}$", math(&symbol.to_string())),
        }
    }
    out
}

/// A paragraph that holds `formula`, in source lines that TeX can read.
pub fn entry(formula: &str) -> String {
    format!(
        "\\entry{{${}$}}",
        formula.replace("\\allowbreak ", "\\allowbreak\n")
    )
}

/// A remark in a typewriter face.
pub fn remark(text: &str) -> String {
    entry(&math(text).replace("\\mathit", "\\mathrm"))
}

/// A table with a row for each of `calculi`, and a column for each property of `records`.
pub fn properties(calculi: &[Calculus], records: &[PropertyRecord]) -> String {
    let own = |calculus: &Calculus| -> Vec<&PropertyRecord> {
        records
            .iter()
            .filter(|record| record.calculus() == calculus.name())
            .collect()
    };
    let columns = calculi.first().map(own).unwrap_or_default();
    let row = |first: String, cells: Vec<String>| format!("{first} & {} \\\\\n", cells.join(" & "));
    let cell = |record: &&PropertyRecord| match record.cases() {
        Some(cases) => format!("tested ({cases})"),
        None => record.verdict().replace("not-applicable", "--"),
    };
    let mut table = format!(
        "\\begin{{tabular}}{{l{}}}\n\\hline\n",
        "c".repeat(columns.len().max(1))
    );
    table += &row(
        String::new(),
        columns
            .iter()
            .map(|record| record.property().into())
            .collect(),
    );
    table += "\\hline\n";
    for calculus in calculi {
        table += &row(
            format!("{{}}{}", text(calculus.title())),
            own(calculus).iter().map(cell).collect(),
        );
    }
    format!("\\fitted{{\\mbox{{{table}\\hline\n\\end{{tabular}}}}}}\n")
}

/// Sentences with tables of formulas under them. A row may break across lines.
pub fn sections(sections: &[Section]) -> String {
    let mut text = String::new();
    for section in sections {
        text += "\\medskip\n";
        for line in section.text.lines() {
            text += &(remark(line) + "\n");
        }
        for row in &section.rows {
            let in_symbols =
                |cell: &String| math(&cell.replace("->", "→").replace(">=", "≥").replace('*', "·"));
            let cells: Vec<String> = row.iter().map(in_symbols).collect();
            text += &(entry(&format!("\\quad {}", cells.join("\\qquad\\allowbreak "))) + "\n");
        }
    }
    text
}

/// A longer or wider derivation does not fit a page as a tree, and is set as an indented list.
const MAX_TREE_LINES: usize = 24;
const MAX_TREE_WIDTH: usize = 160;

/// A typing derivation, as a tree if it fits a page.
pub fn typing_tree(lines: &[TypingStep]) -> String {
    let label = |line: &TypingStep| {
        format!(
            "\\,\\scriptstyle {}",
            math(line.rule()).replace("mathit", "mathrm")
        )
    };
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
        .map_or(String::new(), |(_, tree)| format!("\\fitted{{{tree}}}"))
}
