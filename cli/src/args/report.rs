//! Where a report and its plots go.

use super::LimitArgs;
use crate::sink::{Guard, cannot_write};
use anyhow::{Context, Result};
use ateb_corpus::figures::Report;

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
            for plot in report.plots() {
                let [picture, data, source] = plot_files(folder, plot.name());
                guard.write(&picture, &plot.to_svg())?;
                guard.write(&data, &plot.to_csv())?;
                guard.write(&source, &(report.origin_in_latex() + &plot.to_pgfplots()))?;
            }
            guard.write(&folder.join(TABLES), &report.tables_in_latex())?;
        }
        self.report
            .iter()
            .try_for_each(|path| guard.write(path, &report.to_html()))
    }
}
