//! `ateb merge`.

use crate::Context;
use crate::console::{self, counted};
use crate::exit::Exit;
use crate::sink::{Guard, cannot_write};
use anyhow::{Context as _, Result};
use ateb_corpus::internal::{MergeError, merge};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

/// Join the shards of a run, and report one that is missing, doubled or unfinished
#[derive(clap::Args)]
#[command(after_help = "Example:
  ateb normalize -e x -e y --format jsonl --shard 1/2 -o one.jsonl
  ateb normalize -e x -e y --format jsonl --shard 2/2 -o two.jsonl
  ateb merge one.jsonl two.jsonl")]
pub struct Args {
    /// Results in JSON Lines or CSV
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Replace files that exist
    #[arg(long, help_heading = "Output")]
    force: bool,
}

pub fn run(args: &Args, context: &Context) -> Result<Exit> {
    let guard = Guard { inputs: args.files.clone(), force: args.force };
    let write = |out: &mut dyn Write| {
        let mut out = BufWriter::new(out);
        let records = merge(&args.files, &mut out)?;
        Ok(out.flush().map(|()| records)?)
    };
    let merged = match args.output.as_deref().filter(|path| crate::sink::is_regular(path)) {
        None => write(&mut guard.open(args.output.as_deref())?),
        // The file appears only when it is whole.
        Some(path) => {
            guard.check(path, "")?;
            let mut draft = Draft::beside(path).with_context(|| cannot_write(path))?;
            write(&mut draft.file)
                .and_then(|records| Ok(std::fs::rename(&draft.path, path).map(|()| records)?))
        }
    };
    match merged {
        Ok(_) if context.quiet => {}
        Ok(records) => console::note(format_args!(
            "{} from {}",
            counted(records, "record"),
            counted(args.files.len(), "file")
        )),
        Err(MergeError::Io(error)) => return Err(error.into()),
        Err(refusal) => {
            console::error(refusal);
            return Ok(Exit::Negative);
        }
    }
    Ok(Exit::Done)
}

/// A file that is removed unless it has been renamed.
struct Draft {
    path: PathBuf,
    file: std::fs::File,
}

impl Draft {
    fn beside(path: &Path) -> std::io::Result<Draft> {
        let path = path.with_extension(format!("draft-{}", std::process::id()));
        Ok(Draft { file: std::fs::File::create_new(&path)?, path })
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.path);
    }
}
