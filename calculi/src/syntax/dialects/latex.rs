//! LaTeX math, and the look-alikes of λ and of primes that come with text copied from a paper.

use super::{Respelled, Respeller};
use crate::syntax::latex::{ACCENTS, IN_TEXT, SCRIPTS, SYMBOLS};
use crate::syntax::{name_length, skip_blanks};
use unicode_normalization::UnicodeNormalization;

fn symbol(command: &str) -> Option<&'static str> {
    Some(match command {
        "bullet" => "·",
        "langle" => "⟨",
        "rangle" => "⟩",
        "gets" | "coloneqq" => "←",
        "rightarrow" | "mapsto" => "→",
        "Rightarrow" => "=>",
        "emptyset" | "varnothing" => "∅",
        "mid" | "vert" | "|" => "|",
        "lbrack" => "[",
        "rbrack" => "]",
        "{" | "lbrace" => "{",
        "}" | "rbrace" => "}",
        "_" => "_",
        "colon" => ":",
        "prime" | "textquotesingle" => "'",
        "," | ";" | ":" | " " | "quad" | "qquad" | "enspace" | "thinspace" | "\\" => " ",
        "!" | "allowbreak" | "left" | "right" | "big" | "Big" | "bigl" | "bigr" | "Bigl"
        | "Bigr" | "bigg" => "",
        "mathit" | "mathrm" | "mathsf" | "mathtt" | "mathbf" | "text" | "textit" | "textsf"
        | "texttt" | "textbf" => "",
        "operatorname" | "underline" | "mathbin" | "mathop" | "begingroup" | "endgroup"
        | "entry" => "",
        _ => return None,
    })
}

/// The name of the command that starts `text`, without its backslash.
fn command(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('\\')?;
    let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
    Some(&rest[..letters.max(rest.chars().next()?.len_utf8())])
}

/// The character that ateb writes as `command`.
fn character(table: &[(char, &str)], command: &str) -> Option<char> {
    let (character, _) = table.iter().find(|(_, own)| *own == command)?;
    Some(*character)
}

/// The letter of `\acute{e}` or `\bar\lambda`, and the length of that.
fn accented_letter(text: &str) -> Option<(String, usize)> {
    let accent = command(text)?;
    let mark = character(ACCENTS, accent)?;
    let rest = &text[1 + accent.len()..];
    let (base, length) = match rest.as_bytes() {
        &[b'{', letter, b'}', ..] => (char::from(letter), 3),
        _ => {
            let name = command(rest)?;
            (character(SYMBOLS, name)?, 1 + name.len())
        }
    };
    Some((
        [base, mark].into_iter().nfc().collect(),
        1 + accent.len() + length,
    ))
}

/// The character of `{}_{1}` or of `\text{\ss}`, and the length of that.
fn special_character(text: &str) -> Option<(char, usize)> {
    if let Some((character, spelling)) = IN_TEXT.iter().find(|(_, own)| text.starts_with(own)) {
        return Some((*character, spelling.len()));
    }
    let (opening, small, plain) = SCRIPTS
        .iter()
        .find(|(opening, ..)| text.starts_with(opening))?;
    let &[letter, b'}', ..] = &text.as_bytes()[opening.len()..] else {
        return None;
    };
    let at = plain.bytes().position(|own| own == letter)?;
    Some((small.chars().nth(at)?, opening.len() + 2))
}

/// Whether `text` has `\lambda x. t` and no variable called `lambda`, so that it must be LaTeX.
pub(crate) fn has_lambda_command(text: &str) -> bool {
    let mut has_command = false;
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let length = name_length(&text[at..]).max(first.len_utf8());
        let next = skip_blanks(text, at + length);
        match text[at..at + length].strip_prefix("lambda") {
            Some("") if !text[..at].ends_with('\\') => return false,
            Some("") => has_command |= name_length(&text[next..]) > 0 && text[next..].contains('.'),
            _ => {}
        }
        at = next;
    }
    has_command
}

fn is_latex(text: &str) -> bool {
    let is_known = |name: &str| {
        // A short name after a backslash, such as `top`, is more often a bound variable.
        let is_usual = character(SYMBOLS, name)
            .is_some_and(|symbol| "↑⇑·∘←→".contains(symbol) || ('α'..='ω').contains(&symbol));
        is_usual || (symbol(name).is_some() && ![" ", "\\", "_"].contains(&name))
    };
    let has_command = text
        .match_indices('\\')
        .filter_map(|(at, _)| command(&text[at..]))
        .any(is_known);
    // A closure over names is printed with no command at all, and no binder has a brace before it.
    let has_braced_symbol = text.match_indices("{\\").any(|(at, _)| {
        command(&text[at + 1..]).is_some_and(|name| {
            character(SYMBOLS, name).is_some() && text[at + 2 + name.len()..].starts_with('}')
        })
    });
    has_command
        || has_braced_symbol
        || text.contains("{[}")
        || (text.trim_start().starts_with('$') && text.trim_end().ends_with('$'))
}

pub(super) fn respell(text: Respelled) -> Respelled {
    let text = if is_latex(&text.text) {
        text.by(step)
    } else {
        text
    };
    text.by(|respeller| {
        let first = respeller.next_char().unwrap_or(' ');
        match first {
            '𝜆' | '𝛌' | '𝝀' | '𝝺' | '𝞴' | 'ƛ' => {
                respeller.replace(first.len_utf8(), "λ")
            }
            '′' | '’' => respeller.replace(first.len_utf8(), "'"),
            '″' => respeller.replace(first.len_utf8(), "''"),
            '‴' => respeller.replace(first.len_utf8(), "'''"),
            _ => respeller.keep(first.len_utf8()),
        }
    })
}

/// The character that ateb writes as `\mathtt{U00E9}`, and the length of that.
fn coded_character(text: &str) -> Option<(char, usize)> {
    const OPENING: &str = "\\mathtt{U";
    let rest = text.strip_prefix(OPENING)?;
    let digits = rest.bytes().take_while(u8::is_ascii_hexdigit).count();
    let code = u32::from_str_radix(&rest[..digits], 16)
        .ok()
        .filter(|_| digits >= 4)?;
    Some((char::from_u32(code)?, OPENING.len() + digits))
}

fn step(respeller: &mut Respeller) {
    const PHRASES: [(&str, &str); 10] = [
        ("\\tilde\\mu", "μ\u{303}"),
        ("\\tilde{\\mu}", "μ\u{303}"),
        ("\\widetilde{\\mu}", "μ\u{303}"),
        ("^\\prime", "'"),
        ("^{\\prime", "'"),
        ("\\(", ""),
        ("\\)", ""),
        ("\\[", ""),
        ("\\]", ""),
        ("~", " "),
    ];
    let rest = respeller.rest();
    if let Some((old, new)) = PHRASES.iter().find(|(old, _)| rest.starts_with(old)) {
        return respeller.replace(old.len(), new);
    }
    if let Some((character, length)) = coded_character(rest).or_else(|| special_character(rest)) {
        return respeller.replace(length, &character.to_string());
    }
    if let Some((letter, length)) = accented_letter(rest) {
        return respeller.replace(length, &letter);
    }
    let first = respeller.next_char().unwrap_or(' ');
    let Some(name) = command(rest) else {
        return match first {
            '{' | '}' | '$' | '&' => respeller.replace(1, ""),
            '%' => respeller.replace(rest.find('\n').unwrap_or(rest.len()), ""),
            _ => respeller.keep(first.len_utf8()),
        };
    };
    let length = 1 + name.len();
    match (symbol(name), character(SYMBOLS, name)) {
        (Some(symbol), _) => respeller.replace(length, symbol),
        (_, Some(letter)) => respeller.replace(length, &letter.to_string()),
        // The argument of these is no part of the term.
        _ if ["color", "textcolor", "hspace", "xrightarrow"].contains(&name) => {
            respeller.replace(length + group_length(&rest[length..]), " ")
        }
        _ => respeller.keep(1),
    }
}

/// The length of the braces that start `text`, with all that is between them.
fn group_length(text: &str) -> usize {
    let mut depth = 0;
    let closes = |byte| {
        depth += i64::from(byte == b'{') - i64::from(byte == b'}');
        depth <= 0
    };
    match text.bytes().position(closes) {
        Some(0) => 0,
        Some(end) => end + 1,
        None => text.len(),
    }
}
