//! `ateb man`.

use crate::exit::Exit;
use crate::sink::{Guard, cannot_write};
use crate::{Cli, Context};
use anyhow::Context as _;
use clap::CommandFactory;
use std::path::PathBuf;

/// The manual page, in roff
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  ateb man > ateb.1\n  ateb man --into man1")]
pub struct Args {
    /// Write a page for each command too, as files in this folder
    #[arg(long, value_name = "FOLDER")]
    into: Option<PathBuf>,
}

pub fn run(args: &Args, _: &Context) -> anyhow::Result<Exit> {
    if let Some(folder) = &args.into {
        let written = std::fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), folder));
        return written
            .with_context(|| cannot_write(folder))
            .map(|()| Exit::Done);
    }
    let mut page = Vec::new();
    clap_mangen::Man::new(Cli::command()).render(&mut page)?;
    Guard::default().print(None, page).map(|()| Exit::Done)
}
