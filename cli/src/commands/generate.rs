//! `ateb generate`.

use crate::args::{Input, SpaceArgs, TermArgs};
use crate::exit::Exit;
use crate::pipeline::{Page, PipelineArgs};
use crate::record::Format;
use crate::{Context, console};
use anyhow::Result;
use ateb_calculi::internal::Family;
use ateb_calculi::{Calculus, Enumerator, Refusal, Sampler, TypedSampler};
use ateb_engine::{Store, Term};

#[derive(Clone, Copy, clap::ValueEnum)]
enum FamilyName {
    /// The Church numeral N
    Church,
    /// N + N on Church numerals
    Sum,
    /// N · N on Church numerals
    Product,
    /// 2^N on Church numerals
    Power,
    /// A variable under N substitutions that each double it
    Tower,
}

/// All terms of a size, uniform samples of them, or a named family
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ateb generate -c upsilon --size 4 --all
  ateb generate --size 40 --closed --count 5 --seed 1
  ateb generate -c upsilon --family tower --size 3")]
pub struct Args {
    #[command(flatten)]
    space: SpaceArgs,
    /// Every term; of a family, its members from 1 to the size
    #[arg(long, conflicts_with = "count", help_heading = "Terms")]
    all: bool,
    /// How many samples to draw
    #[arg(long, value_name = "N", default_value = "1", help_heading = "Terms")]
    count: u64,
    /// Fixes the samples
    #[arg(long, value_name = "N", default_value = "0", help_heading = "Terms")]
    seed: u64,
    /// The member of a family that --size numbers
    #[arg(long, conflicts_with_all = ["count", "typed", "closed", "size_model", "bound"], help_heading = "Terms")]
    family: Option<FamilyName>,
    #[command(flatten)]
    pipeline: PipelineArgs,
    #[command(flatten)]
    printing: TermArgs,
}

const COLUMNS: &[&str] = &["index", "status", "term", "calculus", "error"];
const NOT_UNIFORM: &str = "not uniform: too few terms of this size are typable, so each sample joins small uniform ones by application";

enum Source {
    Family(Family),
    All(Enumerator),
    Samples(Sampler),
    Typed(TypedSampler),
}

impl Args {
    /// The source, and how many terms to take from it.
    fn source(&self, calculus: &Calculus) -> Result<(Source, u64), Refusal> {
        let (space, store) = (
            self.space.space(calculus),
            &mut self.pipeline.limits.batch_within(super::count::DEFAULT_TIME).store(),
        );
        if let Some(name) = self.family {
            let family = match name {
                FamilyName::Church => Family::Church,
                FamilyName::Sum => Family::Sum,
                FamilyName::Product => Family::Product,
                FamilyName::Power => Family::Power,
                FamilyName::Tower => Family::Tower,
            };
            family.term(calculus, store, self.space.size)?;
            return Ok((Source::Family(family), if self.all { self.space.size.into() } else { 1 }));
        }
        Ok(match (self.all, self.space.typed) {
            (true, _) => space
                .enumerator(store)
                .map(|terms| (terms.count(), terms))
                .map(|(count, terms)| (Source::All(terms), count))?,
            (_, true) => (Source::Typed(space.typed_sampler(store)?), self.count),
            _ => (Source::Samples(space.sampler(store)?), self.count),
        })
    }

    /// The term numbered `index`, unless it is left out.
    fn term(
        &self,
        source: &Source,
        calculus: &Calculus,
        store: &mut Store,
        index: u64,
    ) -> Result<Option<Term>, Refusal> {
        Ok(match source {
            Source::Family(family) => Some(family.term(
                calculus,
                store,
                if self.all { index as u32 } else { self.space.size },
            )?),
            Source::Samples(sampler) => Some(sampler.term(store, self.seed, index)?),
            Source::Typed(sampler) => Some(sampler.term(store, self.seed, index)?),
            Source::All(terms) => match terms.term(store, index - 1)? {
                Some(term) if self.space.typed && !calculus.is_typable(store, term)? => None,
                term => term,
            },
        })
    }
}

pub fn run(args: &Args, context: &Context) -> Result<Exit> {
    let calculus = context.edition_of(&args.space.calculus.or_lambda()?).into_owned();
    let ((source, count), mut input) = (args.source(&calculus)?, Input::new(&args.space.calculus)?);
    if args.space.typed {
        input.require(|calculus, store, term| calculus.is_typable(store, term))?;
    }
    input.corpus = input.corpus.with_blanks(count);
    let (mut page, rendering) =
        (Page::new(args.pipeline.output.format, COLUMNS), args.printing.rendering());
    let is_biased = matches!(&source, Source::Typed(sampler) if !sampler.is_uniform());
    if is_biased {
        console::note(format_args!("These samples are {NOT_UNIFORM}."));
    }
    if page.layout.format == Format::Text {
        page.header = format!("-- calculus: {}\n", console::one_line(calculus.name()));
        page.header.extend(is_biased.then(|| format!("-- {NOT_UNIFORM}\n")));
    }
    args.pipeline.run(context, input, page, |store, entry, record| {
        let Some(term) = entry.answer(args.term(&source, &calculus, store, entry.index()))? else {
            record.omitted = true;
            return Ok(());
        };
        let (text, size) = rendering.render(&calculus, store, term, &[])?;
        record
            .field("term", &text)
            .field("calculus", calculus.name())
            .say_term(text.as_deref(), &size);
        Ok(())
    })
}
