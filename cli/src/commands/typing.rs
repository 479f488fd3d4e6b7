//! `ateb type`.

use crate::Context;
use crate::args::{InputArgs, TermArgs};
use crate::commands::trace::place;
use crate::exit::Exit;
use crate::latex::{self, RichFormat};
use crate::pipeline::{Page, PipelineArgs};
use crate::record::Record;
use ateb_calculi::internal::TypingLine;
use ateb_calculi::{Judgement, Notation, Type, TypeError, Typing};
use ateb_engine::{Name, Store};
use serde_json::{Map, Value, json};

/// The principal simple typing of each term
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  ateb type -e '\f.\x.f (f x)'
  ateb type -c upsilon --derivation -e '1[lift(^)]'")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    pipeline: PipelineArgs<RichFormat>,
    /// Show the derivation, as --format latex always does
    #[arg(long, help_heading = "Output")]
    derivation: bool,
    #[command(flatten)]
    printing: TermArgs,
}

const COLUMNS: &[&str] = &[
    "index",
    "source",
    "status",
    "typable",
    "type",
    "context",
    "judgement",
    "subterm",
    "path",
    "reason",
    "derivation",
    "error",
];
/// A longer derivation does not fit a page as a tree, and is set as an indented list.
const MAX_TREE_LINES: usize = 24;

pub fn run(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let input = args.input.open()?;
    input.require(|calculus, store, term| calculus.is_typable(store, term))?;
    let is_latex = args.pipeline.output.format == RichFormat::Latex;
    let mut page = Page::new(args.pipeline.output.format.plain(), COLUMNS);
    if is_latex {
        page = Page {
            header: latex::BEGIN.into(),
            footer: latex::END,
            remark: Some(latex::remark),
            ..page
        };
    }
    let notation = if is_latex { Notation::Unicode } else { args.printing.rendering().notation() };
    let max_size = if is_latex { latex::MAX_NODES / 10 } else { args.printing.max_print };
    args.pipeline.run(context, input, page, |store, entry, record| {
        let calculus = context.edition_of(entry.calculus());
        let term = entry.read_any_sort(store)?.term();
        let mut writer = Writer { notation, shared: args.printing.shared, nodes_left: max_size };
        match entry.answer(calculus.infer(store, term, notation))? {
            Typing::Untypable(error) => refuse(&error, is_latex, record),
            Typing::Typable(judgement) if args.derivation || is_latex => {
                let lines = entry.answer(calculus.derive(store, term, notation))?;
                let texts: Vec<String> = lines.iter().map(|line| writer.line(store, line, max_size)).collect();
                if !record.is_text() {
                    writer.fields(store, &judgement, record);
                }
                let steps = lines.iter().zip(&texts).map(|(line, text)| json!({"depth": line.depth(), "rule": line.rule(), "judgement": text}));
                record.field("derivation", steps.collect::<Value>());
                record.say(&if is_latex { in_latex(&lines, &texts) } else { indented(&lines, &texts) });
            }
            Typing::Typable(judgement) => writer.fields(store, &judgement, record),
        }
        Ok(store.check()?)
    })
}

fn refuse(error: &TypeError, is_latex: bool, record: &mut Record) {
    record.negative = true;
    record.field("typable", false).field("type", None::<bool>).field("context", None::<bool>);
    record
        .field("subterm", error.subterm())
        .field("path", json!(error.position()))
        .field("reason", error.reason());
    let text = format!(
        "untypable: in {} (at {}) {}",
        error.subterm(),
        place(error.position()),
        error.reason()
    );
    record.say(&if is_latex { latex::remark(&text) } else { text });
}

/// Writes types, up to a total size.
#[derive(Clone)]
struct Writer {
    notation: Notation,
    shared: bool,
    nodes_left: u64,
}

impl Writer {
    fn text(&mut self, store: &mut Store, ty: Type) -> Option<String> {
        if !self.shared {
            self.nodes_left = self.nodes_left.checked_sub(ty.size(store).ok()?.to_u64()?)?;
        }
        ty.print(store, self.notation, self.shared).ok()
    }

    fn judgement(
        &mut self,
        store: &mut Store,
        judgement: &Judgement,
        subject: Option<&str>,
    ) -> String {
        judgement.print(store, subject, self.notation != Notation::Ascii, |store, ty| {
            self.text(store, ty).unwrap_or_else(|| {
                format!(
                    "(a type of {} nodes, which --shared prints)",
                    ty.size(store).unwrap_or_default()
                )
            })
        })
    }

    fn line(&self, store: &mut Store, line: &TypingLine, max_size: u64) -> String {
        let mut writer = Writer { nodes_left: max_size.min(2000), ..self.clone() };
        writer.judgement(store, line.judgement(), Some(line.subject()))
    }

    fn entries(&mut self, store: &mut Store, entries: &[(Name, Type)]) -> Value {
        let entry = |(&(name, ty), index): (_, u64)| {
            let key =
                if name == Name::NONE { index.to_string() } else { store.text(name).to_owned() };
            (key, self.text(store, ty).into())
        };
        entries.iter().zip(1..).map(entry).collect::<Map<_, _>>().into()
    }

    fn fields(&mut self, store: &mut Store, judgement: &Judgement, record: &mut Record) {
        let whole = self.clone().judgement(store, judgement, None);
        record.say(&whole);
        if !record.is_text() {
            record
                .field("typable", true)
                .field("type", judgement.result().and_then(|ty| self.text(store, ty)));
            record
                .field("context", self.entries(store, judgement.context()))
                .field("judgement", whole);
        }
    }
}

fn indented(lines: &[TypingLine], texts: &[String]) -> String {
    let line = |(line, text): (&TypingLine, _)| {
        format!("{}{text}   ({})", "  ".repeat(line.depth()), line.rule())
    };
    lines.iter().zip(texts).map(line).collect::<Vec<_>>().join("\n")
}

fn in_latex(lines: &[TypingLine], texts: &[String]) -> String {
    let label = |line: &TypingLine| {
        format!("\\,\\scriptstyle {}", latex::math(line.rule()).replace("mathit", "mathrm"))
    };
    if lines.len() > MAX_TREE_LINES || texts.iter().any(|text| text.len() > 160) {
        let entry = |(line, text): (&TypingLine, &String)| {
            latex::entry(&format!(
                "\\hspace*{{{}pt}}{}\\quad{}",
                line.depth().min(40) * 6,
                latex::math(text),
                label(line)
            ))
        };
        return lines.iter().zip(texts).map(entry).collect::<Vec<_>>().join("\n") + "\\bigskip";
    }
    // Read backwards, the premises of a line are finished just before it.
    let mut finished: Vec<(usize, String)> = Vec::new();
    for (line, text) in lines.iter().zip(texts).rev() {
        let own =
            finished.iter().rposition(|(depth, _)| *depth <= line.depth()).map_or(0, |at| at + 1);
        let premises: Vec<String> =
            finished.drain(own..).rev().map(|(_, premise)| premise).collect();
        let tree = format!(
            "\\infer{{{}}}\n{{{}}}{{{}}}",
            premises.join("\\qquad\n"),
            latex::math(text),
            label(line)
        );
        finished.push((line.depth(), tree));
    }
    finished.pop().map_or(String::new(), |(_, tree)| format!("\\fitted{{{tree}}}"))
}
