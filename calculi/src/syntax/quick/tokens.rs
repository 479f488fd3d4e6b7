//! Splits a text into tokens, with the same work for every byte.

use super::ROOM;
use crate::syntax::lexer::{self, Code, Literals, RUNS_ON};

/// So many bytes are compared at once. A longer word is not read.
const WINDOW: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub(super) code: Code,
    pub(super) first_byte: u8,
}

impl Token {
    pub(super) const END: Token = Token {
        code: lexer::END,
        first_byte: 0,
    };
}

/// The one token that may start with some byte.
#[derive(Clone, Copy)]
struct Spelling {
    bytes: u32,
    mask: u32,
    /// 0 if there is none.
    length: u8,
    code: Code,
    runs_on: u8,
    /// 0 for a space.
    tokens: u8,
}

impl Spelling {
    fn new(text: &[u8], code: Code) -> Self {
        let mut bytes = [0; WINDOW];
        bytes[..text.len()].copy_from_slice(text);
        Spelling {
            bytes: u32::from_le_bytes(bytes),
            mask: u32::MAX >> (8 * (WINDOW - text.len())),
            length: text.len() as u8,
            code,
            runs_on: RUNS_ON[usize::from(text[0])].into(),
            tokens: (text != b" ").into(),
        }
    }
}

pub(super) struct Tokenizer {
    by_first_byte: [Spelling; 256],
}

impl Tokenizer {
    pub(super) fn new(literals: &Literals) -> Self {
        let mut by_first_byte: [Spelling; 256] = std::array::from_fn(|byte| match byte as u8 {
            digit @ b'0'..=b'9' => Spelling::new(&[digit], lexer::NUMBER),
            b' ' => Spelling::new(b" ", lexer::UNKNOWN),
            other => Spelling {
                length: 0,
                ..Spelling::new(&[other], lexer::UNKNOWN)
            },
        });
        for (text, code) in literals.texts.iter().zip(lexer::FIRST_LITERAL..) {
            let text = text.as_bytes();
            let is_word = text.len() <= WINDOW && text.iter().all(u8::is_ascii_alphabetic);
            let is_sign = text.len() == 1 && !RUNS_ON[usize::from(text[0])];
            if is_word || is_sign {
                by_first_byte[usize::from(text[0])] = Spelling::new(text, code);
            }
        }
        Tokenizer { by_first_byte }
    }

    /// Fills `tokens`, and ends them with [`Token::END`]. `None` if `text` has anything else.
    #[inline(never)]
    pub(super) fn split(
        &self,
        text: &str,
        padded: &mut [u8; ROOM],
        tokens: &mut [Token; ROOM],
    ) -> Option<()> {
        let padded = &mut padded[..text.len() + WINDOW - 1];
        padded[..text.len()].copy_from_slice(text.as_bytes());
        padded[text.len()..].fill(0);
        let mut count = 0;
        let mut covered = 0;
        let mut last_runs_on = 0;
        for window in padded.windows(WINDOW) {
            let bytes = u32::from_le_bytes(*window.first_chunk()?);
            let first_byte = bytes as u8;
            let spelling = &self.by_first_byte[usize::from(first_byte)];
            let starts = (spelling.runs_on & last_runs_on) ^ 1;
            let is_spelled = starts & u8::from(bytes & spelling.mask == spelling.bytes);
            last_runs_on = spelling.runs_on;
            tokens[count % ROOM] = Token {
                code: spelling.code,
                first_byte,
            };
            count += usize::from(starts & spelling.tokens);
            covered += usize::from(is_spelled * spelling.length);
        }
        tokens[count % ROOM] = Token::END;
        // Tokens cannot overlap, so they are all that there is if their lengths add up.
        (covered == text.len()).then_some(())
    }
}
