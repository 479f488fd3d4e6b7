//! The older format: `(VAR x y) (RULES l -> r …)`, with an optional `(SIG (f 2) …)` and comments.

use super::loader::{Loader, unsupported};
use crate::syntax::SyntaxError;
use crate::syntax::first_order::reader::{Reader, Token};
use crate::syntax::first_order::signature::Style;

pub(super) fn is_trs(text: &str) -> bool {
    let mut reader = Reader::new(text, Style::Ari);
    reader.take(Token::Open, "").is_ok()
        && !["format", "meta-info", "fun", "rule"].contains(&reader.word())
        && text.contains("RULES")
}

pub(super) fn read(loader: &mut Loader) -> Result<(), SyntaxError> {
    let mut rule_sections = Vec::new();
    while loader.reader.token != Token::End {
        loader
            .reader
            .take(Token::Open, "a section such as `(RULES …)`")?;
        let span = loader.reader.span.clone();
        let name = loader.reader.take(Token::Word, "the name of a section")?;
        match name {
            "VAR" => {
                while loader.reader.token != Token::Close {
                    loader
                        .variables
                        .insert(loader.reader.take(Token::Word, "a variable or `)`")?);
                }
            }
            "SIG" => {
                while loader.reader.token != Token::Close {
                    loader.reader.take(Token::Open, "`(name arity)` or `)`")?;
                    loader.declaration()?;
                    loader.reader.take(Token::Close, "`)`")?;
                }
            }
            "RULES" => rule_sections.push(loader.reader.clone()),
            "THEORY" | "EQUATIONS" => return Err(unsupported(span, "equational systems")),
            "CONDITIONTYPE" | "CONDITION" => return Err(unsupported(span, "conditional systems")),
            "FUN" => return Err(unsupported(span, "higher-order systems")),
            "STRATEGY" if loader.reader.word() == "CONTEXTSENSITIVE" => {
                return Err(unsupported(span, "context-sensitive systems"));
            }
            "STRATEGY" if loader.reader.word() != "FULL" => {
                return Err(unsupported(span, "strategy annotations")
                    .with_hint("remove it, and choose a strategy for each run"));
            }
            // The format lets any other section be a comment.
            _ => {}
        }
        // Reading the rules will show better where a `)` is missing.
        loader.reader.skip_form().or_else(|unclosed| {
            if name == "RULES" {
                Ok(())
            } else {
                Err(unclosed)
            }
        })?;
    }
    if rule_sections.is_empty() {
        return Err(loader.reader.expected("`(RULES …)`"));
    }
    for start in rule_sections {
        loader.reader = start;
        while loader.reader.token != Token::Close {
            loader.rule(arrow)?;
        }
    }
    Ok(())
}

fn arrow(reader: &mut Reader) -> Result<(), SyntaxError> {
    if reader.text[reader.span.start..].starts_with("->=") {
        return Err(unsupported(
            reader.span.start..reader.span.start + 3,
            "relative rules",
        ));
    }
    if reader.word() == "==" {
        return Err(unsupported(reader.span.clone(), "equational systems"));
    }
    reader.take(Token::Arrow, "`->`").map(drop)
}
