//! `ateb completions`.

use crate::exit::Exit;
use crate::sink::Guard;
use crate::{Cli, Context};
use clap::CommandFactory;

/// A script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ateb completions bash > ateb.bash && source ateb.bash")]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(args: &Args, _: &Context) -> anyhow::Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "ateb", &mut script);
    Guard::default().print(None, script).map(|()| Exit::Done)
}
