//! A graph as one page that needs no other file.

use crate::jobs::explore::browsable::Browsable;

pub fn to_html(graph: &Browsable) -> String {
    // Inside a script element only `<` can end the data.
    let data = serde_json::to_string(graph)
        .unwrap_or_default()
        .replace('<', "\\u003c");
    [
        include_str!("page.html"),
        "<style>\n",
        include_str!("page.css"),
        "</style>\n<script type=\"application/json\" id=\"data\">",
        &data,
        "</script>\n<script type=\"module\">\n",
        include_str!("page.js"),
        "</script>\n</html>\n",
    ]
    .concat()
}
