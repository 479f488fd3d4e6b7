//! Each letter or digit is a variable of its own: `λxy.xy`.

use super::Respeller;
use crate::syntax::name_length;

pub(super) fn step(respeller: &mut Respeller, kept_whole: &impl Fn(&str) -> bool) {
    if respeller.keep_unread() {
        return;
    }
    let rest = respeller.rest();
    let word = &rest[..name_length(rest)];
    if word.is_empty() {
        return respeller.keep(respeller.next_char().map_or(0, char::len_utf8));
    }
    if ["let", "in"].contains(&word) || word.starts_with('\'') || kept_whole(word) {
        return respeller.keep(word.len());
    }
    let mut previous = None;
    let mut is_in_subscript = false;
    for symbol in word.chars() {
        let is_mark = matches!(symbol, '\'' | '_' | '₀'..='ₜ' | 'ᵢ' | 'ⱼ');
        let belongs_to_last =
            is_mark || previous == Some('_') || (is_in_subscript && symbol.is_ascii_digit());
        is_in_subscript = belongs_to_last && symbol != '\'';
        if previous.is_some() && !belongs_to_last {
            respeller.replace(0, " ");
        }
        respeller.keep(symbol.len_utf8());
        previous = Some(symbol);
    }
}
