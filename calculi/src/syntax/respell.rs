//! The ASCII text of a rule, in the paper's symbols.

const SYMBOLS: [(&str, &str); 20] = [
    (" -> ", " → "),
    ("|-", "⊢"),
    ("|>", "▷"),
    (" <= ", " ≤ "),
    (" >= ", " ≥ "),
    ("\\'a.", "αλ."),
    ("\\", "λ"),
    ("^", "↑"),
    ("lift", "⇑"),
    (" . ", " · "),
    (" o ", " ∘ "),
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

pub(crate) fn to_unicode(text: &str) -> String {
    SYMBOLS
        .iter()
        .fold(text.into(), |text: String, (ascii, symbol)| {
            text.replace(ascii, symbol)
        })
}
