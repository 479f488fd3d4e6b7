//! One self-contained page of tables and plots.

mod axis;
mod plot;

pub use axis::{Axis, Scale, log10};
pub use plot::{Mark, Plot, Series};

use anyhow::Result;
use std::fmt::Write;

pub struct Table {
    pub title: String,
    /// `l` or `r` for each column.
    pub align: String,
    /// The first is the head.
    pub rows: Vec<Vec<String>>,
}

pub struct Report {
    pub title: String,
    pub warnings: Vec<String>,
    /// The first stands above the plots, and the others below.
    pub tables: Vec<Table>,
    pub plots: Vec<Plot>,
}

/// `text` as character data of HTML or XML.
pub fn escape(text: &str) -> String {
    let entities = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;")];
    entities
        .iter()
        .fold(crate::console::one_line(text), |text, (symbol, entity)| text.replace(symbol, entity))
}

impl Table {
    fn to_html(&self) -> String {
        let row = |(at, cells): (usize, &Vec<String>)| {
            let tag = if at == 0 { "th" } else { "td" };
            let cells = cells
                .iter()
                .zip(self.align.chars())
                .map(|(cell, align)| format!("<{tag} class=\"{align}\">{}</{tag}>", escape(cell)));
            format!("<tr>{}</tr>\n", cells.collect::<String>())
        };
        format!(
            "<div class=\"scroll\"><table>\n{}</table></div>",
            self.rows.iter().enumerate().map(row).collect::<String>()
        )
    }
}

impl Report {
    pub fn to_html(&self) -> Result<String> {
        let (title, style) = (escape(&self.title), include_str!("page.css"));
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n<h1>{title}</h1>\n"
        );
        self.warnings.iter().try_for_each(|warning| {
            writeln!(page, "<p class=\"warning\">{}</p>", escape(warning))
        })?;
        self.tables.first().iter().try_for_each(|table| {
            writeln!(page, "<h2>{}</h2>\n{}", escape(&table.title), table.to_html())
        })?;
        page += "<div class=\"plots\">\n";
        for plot in &self.plots {
            let svg = plot.to_svg()?;
            let address = percent_encoding::utf8_percent_encode(&svg, ADDRESS_ESCAPES);
            let link = format!(
                "<a download=\"{}.svg\" href=\"data:image/svg+xml,{address}\">SVG</a>",
                plot.name
            );
            writeln!(
                page,
                "<figure>\n<h2>{}</h2>\n{svg}<figcaption>{} {link}</figcaption>\n</figure>",
                escape(&plot.title),
                plot.caption
            )?;
        }
        page += "</div>\n";
        for (at, table) in self.tables.iter().enumerate().skip(1) {
            let open = if at == 1 { " open" } else { "" };
            writeln!(
                page,
                "<details{open}><summary>{}</summary>\n{}</details>",
                escape(&table.title),
                table.to_html()
            )?;
        }
        writeln!(page, "<footer>ateb {}</footer>\n</html>", env!("CARGO_PKG_VERSION"))?;
        Ok(page)
    }
}

const ADDRESS_ESCAPES: &percent_encoding::AsciiSet =
    &percent_encoding::NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'=').remove(b',');
