//! Columns of text.

use comfy_table::{CellAlignment, Table, presets};

/// `rows` in aligned columns. A column is set to the right if `align` has an `r` in its place.
pub fn table(rows: &[Vec<String>], align: &str) -> String {
    let mut table = Table::new();
    table.load_preset(presets::NOTHING).add_rows(rows);
    for (at, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        if align.as_bytes().get(at) == Some(&b'r') {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt() + "\n"
}

/// Sentences with tables under them, indented.
pub fn sections(sections: &[ateb_calculi::Section]) -> String {
    let mut text = String::new();
    for section in sections {
        text += "\n";
        for line in section.text.lines() {
            text += &format!("  {line}\n");
        }
        for line in table(&section.rows, "")
            .lines()
            .filter(|line| !line.is_empty())
        {
            text += &format!("    {line}\n");
        }
    }
    text
}
