//! The `ateb` command.

fn main() -> std::process::ExitCode {
    ateb_cli::run(std::env::args_os().collect()).into()
}
