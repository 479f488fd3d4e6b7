//! A file for each command.

mod convert;
mod normalize;
mod rules;
mod trace;

use crate::Context;
use crate::exit::Exit;

macro_rules! commands {
    ($($variant:ident $module:ident)*) => {
        #[derive(clap::Subcommand)]
        pub enum Command {
            $($variant($module::Args),)*
        }

        impl Command {
            pub fn run(&self, context: &Context) -> anyhow::Result<Exit> {
                match self {
                    $(Command::$variant(args) => $module::run(args, context),)*
                }
            }
        }
    };
}

commands! {
    Normalize normalize
    Trace trace
    Convert convert
    Rules rules
}
