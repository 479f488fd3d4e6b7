//! Where a report and its plots go.

use super::LimitArgs;
use crate::sink::{Guard, cannot_write};
use anyhow::{Context, Result};
use ateb_corpus::figures::{PlotStyle, Report};

use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct ReportArgs {
    /// Also write one self-contained page with plots
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Also write each plot to this folder, as SVG, CSV and pgfplots, and the tables in LaTeX
    #[arg(long, value_name = "FOLDER")]
    pub plots: Option<PathBuf>,
    /// Make the axes of these logarithmic [default: where their values need it]
    #[arg(long, value_name = "AXES", value_delimiter = ',')]
    log: Vec<Quantity>,
    /// The label of each axis of steps
    #[arg(long, value_name = "TEXT")]
    steps_label: Option<String>,
    /// The label of each axis of sizes
    #[arg(long, value_name = "TEXT")]
    size_label: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Quantity {
    Steps,
    Size,
}

const TABLES: &str = "tables.tex";

fn plot_files(folder: &Path, name: &str) -> [PathBuf; 3] {
    ["svg", "csv", "tex"].map(|extension| folder.join(format!("{name}.{extension}")))
}

/// `report`, saying what made it.
pub fn with_origin(report: Report, command: &str, seed: u64, limits: &LimitArgs) -> Report {
    report
        .with_origin("command", command)
        .with_origin("seed", &seed.to_string())
        .with_origin("limits", &limits.in_words())
}

impl ReportArgs {
    pub fn style(&self) -> PlotStyle {
        let is_given =
            !self.log.is_empty() || self.steps_label.is_some() || self.size_label.is_some();
        if is_given && self.is_empty() {
            crate::console::warning(
                "the flags for axes change nothing without --plots or --report",
            );
        }
        PlotStyle::new()
            .with_steps_label(self.steps_label.clone())
            .with_size_label(self.size_label.clone())
            .with_logarithmic_steps(self.log.contains(&Quantity::Steps))
            .with_logarithmic_sizes(self.log.contains(&Quantity::Size))
    }

    pub fn is_empty(&self) -> bool {
        self.report.is_none() && self.plots.is_none()
    }

    /// Fails before the work is done if the page or the plots called `names` cannot be written.
    pub fn check(&self, guard: &Guard, names: &[&str]) -> Result<()> {
        if let Some(folder) = &self.plots {
            std::fs::create_dir_all(folder).with_context(|| cannot_write(folder))?;
            for file in names
                .iter()
                .flat_map(|name| plot_files(folder, name))
                .chain([folder.join(TABLES)])
            {
                guard.check(&file, "")?;
            }
        }
        self.report
            .iter()
            .try_for_each(|path| guard.check(path, ""))
    }

    pub fn write(&self, guard: &Guard, report: &Report) -> Result<()> {
        if let Some(folder) = &self.plots {
            for (name, text) in report.files() {
                guard.write(&folder.join(name), &text)?;
            }
        }
        self.report
            .iter()
            .try_for_each(|path| guard.write(path, &report.to_html()))
    }
}
