//! `ateb convert`.

use crate::Context;
use crate::args::{InputArgs, TermArgs};
use crate::exit::Exit;
use crate::pipeline::{Page, PipelineArgs};
use ateb_calculi::{Calculus, pure};
use ateb_corpus::{Entry, Failure, Rendering, find_calculus};
use ateb_engine::{Count, Store};

/// Translate pure terms between calculi and notations
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  ateb convert --to sigma -e '\f.\x.f (f x)'
  ateb convert --from blc --to named -e 0000110")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// A calculus; named, indices or blc for pure λ in that notation; or a rule file with the symbols
    /// that `export` gives λσ or λυ
    #[arg(long, value_name = "CALC", help_heading = "Calculus")]
    to: String,
    #[command(flatten)]
    pipeline: PipelineArgs,
    #[command(flatten)]
    terms: TermArgs,
}

const COLUMNS: &[&str] = &["index", "source", "status", "term", "calculus", "error"];

#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    Own,
    Named,
    Indices,
    Binary,
}

pub fn run(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let (target, spelling) = match args.to.as_str() {
        "named" => (Calculus::lambda().clone(), Spelling::Named),
        "indices" => (Calculus::lambda().clone(), Spelling::Indices),
        "blc" => (Calculus::lambda().clone(), Spelling::Binary),
        name => (find_calculus(name)?, Spelling::Own),
    };
    let (page, rendering) =
        (Page::new(args.pipeline.output.format, COLUMNS), args.terms.rendering());
    args.pipeline.run(context, args.input.open()?, page, |store, entry, record| {
        let (text, size) = convert(store, entry, (&target, spelling), rendering)?;
        record
            .field("term", &text)
            .field("calculus", target.name())
            .say_term(text.as_deref(), &size);
        Ok(())
    })
}

fn convert(
    store: &mut Store,
    entry: &Entry,
    (target, spelling): (&Calculus, Spelling),
    rendering: Rendering,
) -> Result<(Option<String>, Count), Failure> {
    let (source, parsed) = (entry.calculus(), entry.read(store)?);
    if source.name() == target.name() && spelling == Spelling::Own {
        return Ok(rendering.render(target, store, parsed.term(), parsed.free_names())?);
    }
    if let Some(encoded) = source.encode(store, parsed.term(), target) {
        return Ok(rendering.render(target, store, entry.answer(encoded)?, &[])?);
    }
    let denoted = source.denotation(store, parsed.term());
    store.check()?;
    let mut term = denoted.ok_or_else(|| {
        entry.error("only a pure term can be translated: try `ateb normalize --rules subst` first")
    })?;
    if spelling == Spelling::Named || !parsed.free_names().is_empty() {
        term = pure::named(store, term, parsed.free_names());
    }
    match spelling {
        Spelling::Indices => term = pure::indexed(store, term),
        Spelling::Binary if store.size(term)? <= rendering.max_size().into() => {
            return Ok((Some(pure::to_blc(store, term)?), store.size(term)?));
        }
        _ => {}
    }
    let translated = entry.read_with(|_, _| target.translate(store, term))?;
    Ok(rendering.render(target, store, translated.term(), translated.free_names())?)
}
