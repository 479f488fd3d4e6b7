//! A file for each command.

mod check;
mod completions;
mod convert;
mod count;
mod expand;
mod explore;
mod export;
mod generate;
mod man;
mod measure;
mod merge;
mod normalize;
mod properties;
mod prove;
mod related;
mod rules;
mod simulate;
mod stress;
mod trace;
mod typing;
mod verify;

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
    Type typing
    Expand expand
    Related related
    Simulate simulate
    Check check
    Generate generate
    Count count
    Measure measure
    Merge merge
    Explore explore
    Stress stress
    Prove prove
    Properties properties
    Verify verify
    Export export
    Completions completions
    Man man
}
