//! The flags that decide a result file, so that `--resume` can refuse another run.

use ateb_corpus::internal::RunKey;
use clap::{ArgMatches, Command};

/// These change how a run goes, not what it writes. Machines of a cluster differ in memory.
const FREE_TO_CHANGE: [&str; 6] = ["jobs", "output", "resume", "force", "max_memory", "quiet"];

/// Defaults are left out, so a flag added later does not change the key.
pub fn of(interface: &Command, matches: &ArgMatches) -> RunKey {
    let Some((name, matches)) = matches.subcommand() else {
        return RunKey::new("");
    };
    let mut key = RunKey::new(name);
    let arguments = interface
        .find_subcommand(name)
        .into_iter()
        .flat_map(Command::get_arguments);
    for argument in
        arguments.filter(|argument| !FREE_TO_CHANGE.contains(&argument.get_id().as_str()))
    {
        let Ok(Some(values)) = matches.try_get_raw(argument.get_id().as_str()) else {
            continue;
        };
        if !values.clone().eq(argument
            .get_default_values()
            .iter()
            .map(|value| value.as_os_str()))
        {
            let name = argument
                .get_long()
                .map_or("the input".into(), |long| format!("--{long}"));
            key.set(
                &name,
                values
                    .map(|value| value.to_string_lossy())
                    .collect::<Vec<_>>()
                    .join(", "),
            );
        }
    }
    key
}
