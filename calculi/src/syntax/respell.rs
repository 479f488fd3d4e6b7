//! The ASCII text of a rule, in the paper's symbols.

/// Those that the lexer reads in every grammar.
const NOTATION: [(&str, &str); 8] = [
    (" -> ", " → "),
    (" <= ", " ≤ "),
    (" >= ", " ≥ "),
    (" != ", " ≠ "),
    ("\\", "λ"),
    ("^", "↑"),
    (" . ", " · "),
    (" o ", " ∘ "),
];

/// Those of the built-in calculi and their typing rules.
const BUILT_IN: [(&str, &str); 13] = [
    ("|-", "⊢"),
    ("|>", "▷"),
    ("λ'a.", "αλ."),
    ("lift", "⇑"),
    ("mu 'a", "μα"),
    ("mu ", "μ̃"),
    ("'a", "α"),
    (":=", "←"),
    ("{}", "∅"),
    ("G", "Γ"),
    ("D", "Δ"),
    ("L", "Λ"),
    ("P", "Φ"),
];

fn replace_all(text: &str, symbols: &[(&str, &str)]) -> String {
    let replace = |text: String, (ascii, symbol): &(&str, &str)| text.replace(ascii, symbol);
    symbols.iter().fold(text.into(), replace)
}

pub(crate) fn to_unicode(text: &str) -> String {
    let text = replace_all(&replace_all(text, &NOTATION), &BUILT_IN);
    // Only a command of λ̄μμ̃ has a bar between angles.
    if text.contains('|') {
        replace_all(&text, &[("<", "⟨"), (">", "⟩")])
    } else {
        text
    }
}

/// Like [`to_unicode`], for a text of a calculus file, whose letters are its own.
pub(crate) fn file_to_unicode(text: &str) -> String {
    let is_sign = |c: char| !c.is_alphanumeric() || c == 'λ';
    let plain = replace_all(text, &NOTATION);
    let respell = |word: &str| match word.strip_prefix("lift") {
        Some(rest) if rest.chars().all(is_sign) => format!("⇑{rest}"),
        _ => word.into(),
    };
    plain.split_inclusive(is_sign).map(respell).collect()
}
