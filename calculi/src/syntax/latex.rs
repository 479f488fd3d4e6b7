//! Turns the Unicode notation into LaTeX math, which needs only `amsmath` and `amssymb`.

pub(super) const GREEK: [&str; 25] = [
    "\\alpha",
    "\\beta",
    "\\gamma",
    "\\delta",
    "\\epsilon",
    "\\zeta",
    "\\eta",
    "\\theta",
    "\\iota",
    "\\kappa",
    "\\lambda",
    "\\mu",
    "\\nu",
    "\\xi",
    "o",
    "\\pi",
    "\\rho",
    "\\varsigma",
    "\\sigma",
    "\\tau",
    "\\upsilon",
    "\\phi",
    "\\chi",
    "\\psi",
    "\\omega",
];

/// `text` for math mode. No character of it can act as markup.
pub(crate) fn to_latex(text: &str) -> String {
    let mut out = String::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let word = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
        let mut length = first.len_utf8();
        if word > 1 {
            length = word;
            out.extend(["\\mathit{", &rest[..word], "}"]);
        } else if rest.starts_with("μ\u{303}") {
            length += 2;
            out.push_str("{\\tilde\\mu}");
        } else {
            push_symbol(first, &mut out);
        }
        rest = &rest[length..];
    }
    out
}

fn push_symbol(symbol: char, out: &mut String) {
    out.push_str(match symbol {
        'α'..='ω' => return out.extend(["{", GREEK[symbol as usize - 'α' as usize], "}"]),
        ' ' => "\\;\\allowbreak ",
        '↑' => "{\\uparrow}",
        '⇑' => "{\\Uparrow}",
        '·' => "{\\cdot}",
        '∘' => "{\\circ}",
        '⟨' => "\\langle ",
        '⟩' => "\\rangle ",
        '←' => "{\\leftarrow}",
        '≥' => "{\\geq}",
        '≤' => "{\\leq}",
        '≠' => "{\\neq}",
        '→' => "{\\to}",
        '⊢' => "{\\vdash}",
        '▷' => "{\\triangleright}",
        '∅' => "\\emptyset ",
        '−' => "{-}",
        '…' => "\\ldots ",
        'Γ' => "\\Gamma ",
        '\'' => "\\text{\\textquotesingle}",
        '\\' => "\\backslash ",
        '^' => "\\text{\\textasciicircum}",
        '~' => "{\\sim}",
        '`' => "",
        '{' | '}' | '_' | '$' | '%' | '&' | '#' => return out.extend(['\\', symbol]),
        '[' | ']' | '*' => return out.extend(['{', symbol, '}']),
        '!'..='}' => return out.push(symbol),
        _ => return out.push_str(&format!("\\mathtt{{U{:04X}}}", u32::from(symbol))),
    });
}
