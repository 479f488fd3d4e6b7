//! Where a report and its plots go.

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
    /// Also write each plot as an SVG file in this folder
    #[arg(long, value_name = "FOLDER")]
    pub plots: Option<PathBuf>,
}

fn plot_file(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}.svg"))
}

impl ReportArgs {
    pub fn is_empty(&self) -> bool {
        self.report.is_none() && self.plots.is_none()
    }

    /// Fails before the work is done if the page or the plots called `names` cannot be written.
    pub fn check(&self, guard: &Guard, names: &[&str]) -> Result<()> {
        if let Some(folder) = &self.plots {
            std::fs::create_dir_all(folder).with_context(|| cannot_write(folder))?;
            names
                .iter()
                .try_for_each(|name| guard.check(&plot_file(folder, name), ""))?;
        }
        self.report
            .iter()
            .try_for_each(|path| guard.check(path, ""))
    }

    pub fn write(&self, guard: &Guard, report: &Report) -> Result<()> {
        if let Some(folder) = &self.plots {
            for plot in report.plots() {
                guard.write(&plot_file(folder, plot.name()), &plot.to_svg())?;
            }
        }
        self.report
            .iter()
            .try_for_each(|path| guard.write(path, &report.to_html()))
    }
}
