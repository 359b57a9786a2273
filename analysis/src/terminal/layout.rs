//! Columns and paragraphs that fit a terminal.

use unicode_width::UnicodeWidthStr;

/// The columns of the narrowest common terminal.
const WIDTH: usize = 80;
const GAP: usize = 2;
/// What the values of a wide table must leave to the names of its rows.
const NAME_ROOM: usize = 24;

/// Breaks every line that is too long, and indents its continuation.
pub fn wrap(text: &str) -> String {
    let mut wrapped = String::new();
    for mut line in text.lines() {
        let hanging = " ".repeat(line.len() - line.trim_start_matches(' ').len() + GAP);
        let mut indent = "";
        while indent.len() + line.width() > WIDTH {
            let (first, rest) = line.split_at(line_break(line, WIDTH - indent.len()));
            wrapped += &format!("{indent}{}\n", first.trim_end());
            (indent, line) = (&hanging[..hanging.len().min(WIDTH / 2)], rest.trim_start());
        }
        wrapped += &format!("{indent}{line}\n");
    }
    wrapped
}

/// The last space within reach that splits no equation, or else the last place within reach.
fn line_break(line: &str, room: usize) -> usize {
    const SIGNS: [char; 3] = ['=', '±', '≤'];
    let places = line.char_indices().map(|(place, _)| place);
    let places = Vec::from_iter(places.take_while(|&place| line[..place].width() <= room));
    let is_break = |&&place: &&usize| {
        let (before, after) = (line[..place].trim_end(), line[place..].strip_prefix(' '));
        after.is_some_and(|after| !after.starts_with(SIGNS) && !after.starts_with('['))
            && !(before.is_empty() || before.ends_with(SIGNS))
    };
    let place = places.iter().rfind(is_break).or(places.last());
    place.copied().unwrap_or(line.len())
}

/// Rows in columns, of which the first `names` name the row. A row of one cell is a heading.
///
/// In a table that is too wide, the names share one column, a long one gets its own line, and the
/// columns that still do not fit continue below.
pub(super) fn align(rows: &[Vec<String>], names: usize) -> String {
    let widths = column_widths(rows);
    if span(&widths) <= WIDTH || widths.len() <= names {
        return rows.iter().map(|row| line(row, &widths)).collect();
    }
    let name = |row: &[String]| row[..names.min(row.len())].join(" ").trim_end().to_owned();
    let named = rows.iter().filter(|row| row.len() > names);
    let longest = named.map(|row| name(row).width()).max().unwrap_or(0);
    let room = WIDTH - GAP - longest.min(NAME_ROOM);
    let (mut text, mut first) = (String::new(), names);
    while first < widths.len() {
        let fits = |&end: &usize| span(&widths[first..end]) <= room;
        let end = (first + 1..=widths.len()).rfind(fits).unwrap_or(first + 1);
        let name_width = longest.min((WIDTH - GAP).saturating_sub(span(&widths[first..end])));
        let block_widths = [&[name_width], &widths[first..end]].concat();
        for row in rows {
            let values = row.get(first..end.min(row.len())).unwrap_or_default();
            let (is_heading, mut name) = (row.len() <= names, name(row));
            let has_values = values.iter().any(|cell| !cell.is_empty());
            if is_heading || (has_values && name.width() > name_width) {
                text += &line(&[std::mem::take(&mut name)], &[]);
            }
            if has_values {
                text += &line(&[&[name], values].concat(), &block_widths);
            }
        }
        first = end;
    }
    text
}

fn column_widths(rows: &[Vec<String>]) -> Vec<usize> {
    let widest = |column: usize| {
        let cells = rows.iter().filter(|row| row.len() > 1);
        cells.filter_map(|row| Some(row.get(column)?.width())).max()
    };
    (0..).map_while(widest).collect()
}

fn span(widths: &[usize]) -> usize {
    widths.iter().map(|width| GAP + width).sum()
}

fn line(cells: &[String], widths: &[usize]) -> String {
    let padded = |(column, cell): (usize, &String)| {
        let padding = widths
            .get(column)
            .map_or(0, |width| width.saturating_sub(cell.width()));
        format!("{:GAP$}{cell}{:padding$}", "", "")
    };
    let line: String = cells.iter().enumerate().map(padded).collect();
    format!("{}\n", line.trim_end())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_table_keeps_every_cell_under_its_heading() {
        let row = |name: &str, cell: &str| {
            let cells = (1..=5).map(|column| format!("{cell}{column:018}"));
            Vec::from_iter([name.to_owned()].into_iter().chain(cells))
        };
        let rows = [row("", "h"), row(&"long name ".repeat(5), "v")];
        let text = align(&rows, 1);
        assert!(text.lines().all(|line| line.width() <= WIDTH), "{text}");
        let column = |cell: &String| text.lines().find_map(|line| line.find(cell)).unwrap();
        for (heading, value) in rows[0].iter().zip(&rows[1]).skip(1) {
            assert_eq!(column(heading), column(value), "{text}");
        }
    }

    #[test]
    fn wrapping_loses_nothing_and_keeps_a_value_with_its_error() {
        for text in ["η = 1.25 ± 0.03, ".repeat(20), "双分散".repeat(60)] {
            let wrapped = wrap(&text);
            assert!(wrapped.lines().all(|line| line.width() <= WIDTH));
            assert_eq!(wrapped.replace([' ', '\n'], ""), text.replace(' ', ""));
            assert_eq!(
                wrapped.matches("η = 1.25 ± 0.03").count(),
                text.matches('η').count()
            );
        }
    }
}
