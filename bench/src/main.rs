//! Runs ateb and its peers side by side on the same seeded work, checks that their answers agree,
//! and prints ratios. `docs/performance.md` gives the method.

mod baseline;
mod jobs;
mod lab;
mod maude;
mod page;
mod suites;
mod trial;

use anyhow::Result;
use clap::Parser;
use std::path::PathBuf;

#[derive(Parser)]
struct Args {
    /// The suites to run [default: those of the performance page]
    #[arg(value_parser = suites::ALL.map(|(name, _)| name))]
    suites: Vec<String>,
    /// The folder of lambda-n-ways that holds lennart.lam; rows that need it are skipped without
    #[arg(long, value_name = "FOLDER")]
    corpora: Option<PathBuf>,
    /// A Python that has ateb installed; the row that needs it is skipped without
    #[arg(long, value_name = "PROGRAM")]
    python: Option<PathBuf>,
    /// The most rounds of each comparison; the quickest run of each side counts
    #[arg(long, default_value = "15")]
    runs: usize,
    /// Put the figures and the chart into docs/
    #[arg(long, conflicts_with = "suites", requires = "corpora")]
    write: bool,
    /// One timed job, which a suite runs in a process of its own
    #[arg(long, hide = true, num_args = 1..)]
    job: Vec<String>,
}

fn main() -> Result<()> {
    let args = Args::parse();
    if !args.job.is_empty() {
        return jobs::run(&args.job);
    }
    let lab = lab::Lab::new(args.corpora, args.python, args.runs.max(1))?;
    let mut rows = Vec::new();

    for (at, (name, suite)) in suites::ALL.into_iter().enumerate() {
        if (args.suites.is_empty() && at < suites::ON_THE_PAGE)
            || args.suites.iter().any(|wanted| wanted == name)
        {
            for row in suite(&lab)? {
                println!("{}", row.with_target());
                rows.push(row);
            }
        }
    }
    if args.write {
        page::write(&rows)
    } else {
        Ok(())
    }
}
