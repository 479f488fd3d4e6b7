//! `ateb count`.

use crate::Context;
use crate::args::{LimitArgs, OutputArgs, SpaceArgs};
use crate::exit::Exit;
use crate::record::Layout;
use anyhow::Result;
use ateb_calculi::{Calculus, Refusal, Space};
use ateb_corpus::{Batch, Corpus};
use ateb_engine::{Count, Stop, Store};
use std::time::{Duration, Instant};

/// How many terms of a size there are
///
/// --timeout (60 seconds by default) is for the whole count.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ateb count -c upsilon --size 100
  ateb count --size 7 --size-model var0 --closed --typed")]
pub struct Args {
    #[command(flatten)]
    space: SpaceArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    output: OutputArgs,
}

/// For making the table of a space, or a whole count.
pub const DEFAULT_TIME: Duration = Duration::from_secs(60);
/// The typable terms are counted in so many parts, for the threads to share.
const PARTS: u64 = 64;

pub fn run(args: &Args, context: &Context) -> Result<Exit> {
    let calculus = context.edition_of(&args.space.calculus.or_lambda()?).into_owned();
    let (space, batch) = (args.space.space(&calculus), args.limits.batch_within(DEFAULT_TIME));
    let count = if args.space.typed {
        count_typable(&calculus, &space, &batch)?
    } else {
        space.count(&mut batch.store())?
    };
    let layout = Layout { format: args.output.format, columns: &["size", "count"] };
    let mut record = layout.record();
    record.field("size", u64::from(args.space.size)).field("count", &count).say(&count.to_string());
    let guard = args.output.guard(&args.space.calculus.rule_files());
    guard.print(
        args.output.output.as_deref(),
        [layout.header().as_bytes(), record.finish()].concat(),
    )?;
    Ok(Exit::Done)
}

fn count_typable(calculus: &Calculus, space: &Space, batch: &Batch) -> Result<Count, Refusal> {
    let (started, limits, terms) =
        (Instant::now(), batch.limits(), space.enumerator(&mut batch.store())?);
    let time_left = || {
        limits.time().map(|time| time.checked_sub(started.elapsed()).ok_or(Stop::Time)).transpose()
    };
    let part = |store: &mut Store, part: u64| -> Result<u64, Refusal> {
        store.begin(store.limits().with_time(time_left()?));
        if let Some(count) = space.count_typable(store, part, PARTS) {
            return Ok(count?);
        }
        let mut count = 0;
        for rank in (part..terms.count()).step_by(PARTS as usize) {
            store.reset_if_large();
            let Some(term) = terms.term(store, rank)? else { break };
            count += u64::from(calculus.is_typable(store, term)?);
        }
        Ok(count)
    };
    let mut parts = Vec::new();
    batch.run(
        Corpus::new().with_blanks(PARTS),
        |store, entry| part(store, entry.index() - 1),
        |count| parts.push(count),
    );
    parts.into_iter().sum::<Result<u64, _>>().map(Count::from)
}
