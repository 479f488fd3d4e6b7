//! Output as a LaTeX document that needs only the standard packages.

use crate::record::Format;

/// TeX's memory holds no larger formula with ease.
pub const MAX_NODES: u64 = 2000;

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

pub const END: &str = "\\end{document}\n";

/// The formats of a command that can also write LaTeX.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum RichFormat {
    Text,
    #[value(alias = "json")]
    Jsonl,
    Csv,
    Latex,
}

impl RichFormat {
    /// LaTeX is written as text.
    pub fn plain(self) -> Format {
        match self {
            RichFormat::Jsonl => Format::Jsonl,
            RichFormat::Csv => Format::Csv,
            RichFormat::Text | RichFormat::Latex => Format::Text,
        }
    }
}

/// Any `text` as a formula.
pub fn math(text: &str) -> String {
    ateb_calculi::Notation::Latex.finish(text.into())
}

/// A paragraph that holds `formula`, in source lines that TeX can read.
pub fn entry(formula: &str) -> String {
    format!("\\entry{{${}$}}", formula.replace("\\allowbreak ", "\\allowbreak\n"))
}

/// A remark in a typewriter face.
pub fn remark(text: &str) -> String {
    entry(&math(text).replace("\\mathit", "\\mathrm"))
}
