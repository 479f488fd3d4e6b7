//! What a spreadsheet adds to a CSV file: rows before the header, and line breaks in cells.

use super::lines::{Line, Lines};
use super::saved::Columns;

/// A header is looked for among so many lines.
const MAX_TITLE_ROWS: usize = 20;
/// A quote that is open for longer is taken as a fault of its own row.
const MAX_LINES_OF_ROW: usize = 1000;

/// Whether a header follows after lines that hold no term. If so, those are dropped. Unless it
/// `may_wait`, this looks only at lines that are at hand.
pub(super) fn skip_titles(first: &Line, lines: &mut Lines, may_wait: bool) -> bool {
    let may_be_title = |line: &Line| line.fault.is_none() && !line.text.contains(['\\', 'λ', '{']);
    let mut ahead: Vec<Line> = Vec::new();
    while may_be_title(ahead.last().unwrap_or(first))
        && ahead.len() < MAX_TITLE_ROWS
        && (may_wait || lines.is_ready())
        && let Some(line) = lines.next()
    {
        let text = line.text.trim_start();
        if Columns::of_header(text)
            .or_else(|| Columns::of_plain_header(text))
            .is_some()
        {
            lines.put_back.push_front(line);
            return true;
        }
        ahead.push(line);
    }
    lines.unread(ahead);
    false
}

/// `first`, with the lines that its quoted cells run on to.
pub(super) fn complete(
    first: &str,
    columns: &mut Columns,
    lines: &mut Lines,
) -> Result<String, String> {
    let mut row = first.to_owned();
    let mut ahead = Vec::new();
    while columns.is_open(&row)
        && ahead.len() < MAX_LINES_OF_ROW
        && let Some(line) = lines.next()
    {
        row.push('\n');
        row += &line.text;
        ahead.push(line);
    }
    let is_sound = ahead.iter().all(|line| line.fault.is_none());
    if is_sound && !columns.is_open(&row) && (ahead.is_empty() || columns.fits(&row)) {
        return Ok(row);
    }
    lines.unread(ahead);
    Err("a quoted cell in this row has no end".into())
}
