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
    ($($heading:literal: $($variant:ident $module:ident),*;)*) => {
        /// Each heading of the help, and how many of the commands come under it.
        const GROUPS: &[(&str, usize)] = &[$(($heading, [$(stringify!($module)),*].len())),*];
        #[derive(clap::Subcommand)]
        pub enum Command {
            $($($variant($module::Args),)*)*
        }

        impl Command {
            pub fn run(&self, context: &Context) -> anyhow::Result<Exit> {
                match self {
                    $($(Command::$variant(args) => $module::run(args, context),)*)*
                }
            }
        }
    };
}

commands! {
    "Reduce terms": Normalize normalize, Trace trace, Explore explore, Type typing, Convert convert;
    "Make and measure corpora": Generate generate, Count count, Measure measure, Merge merge;
    "Study a calculus": Rules rules, Properties properties, Prove prove, Stress stress, Verify verify, Export export;
    "Run the technique of \"Deriving SN from PSN\"": Expand expand, Related related, Simulate simulate, Check check;
    "Set up a shell": Completions completions, Man man;
}

/// `interface` with its commands listed in groups, which clap cannot do.
pub fn in_groups(interface: clap::Command) -> clap::Command {
    let styles = interface.get_styles();
    let header = styles.get_header();
    let literal = styles.get_literal();
    let mut commands = interface.get_subcommands().collect::<Vec<_>>().into_iter();
    let mut list = String::new();
    for &(heading, count) in GROUPS {
        list += &format!("{header}{heading}:{header:#}\n");
        for command in commands.by_ref().take(count) {
            let about = command
                .get_about()
                .map(ToString::to_string)
                .unwrap_or_default();
            list += &format!("  {literal}{:13}{literal:#}{about}\n", command.get_name());
        }
        list += "\n";
    }
    let template = format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{list}{header}Options:{header:#}\n{{options}}{{after-help}}"
    );
    interface.help_template(template)
}
