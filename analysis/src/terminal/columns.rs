//! Cells in columns that fit a terminal.

use std::ops::Range;

use textwrap::core::display_width;

use super::paragraph::{USUAL_WIDTH, at_spaces};

/// A column of text is not squeezed below this.
const LEAST_COLUMN: usize = 14;
/// What the values of a wide [`align`] must leave to the names of its rows.
const NAME_ROOM: usize = 24;
const GAP: &str = "  ";
const NOTE_INDENT: &str = "    ";

/// Cells in columns. A table that is too wide moves its spare columns under their rows, then wraps
/// its column of text, and at last goes on in further blocks that repeat the first column.
#[derive(Default)]
pub struct Table {
    rows: Vec<Vec<String>>,
    /// For each row, what stands on the lines below it.
    notes: Vec<Vec<String>>,
    spare_headings: &'static [&'static str],
    text_column: Option<usize>,
    is_numeric: bool,
}

impl Table {
    pub fn new(rows: Vec<Vec<String>>) -> Self {
        Self {
            notes: vec![Vec::new(); rows.len()],
            rows,
            ..Self::default()
        }
    }

    /// Adds a row, and remarks to stand below it.
    pub fn push(&mut self, row: Vec<String>, notes: Vec<String>) {
        self.rows.push(row);
        self.notes.push(notes);
    }

    /// Names the columns that may give way, by their cells in the first row, the least needed first.
    pub fn sparing(self, spare_headings: &'static [&'static str]) -> Self {
        Self {
            spare_headings,
            ..self
        }
    }

    /// Lets the cells of this column take several lines.
    pub fn wrapping(self, column: usize) -> Self {
        Self {
            text_column: Some(column),
            ..self
        }
    }

    /// Aligns every column but the first to the right.
    pub fn numeric(self) -> Self {
        Self {
            is_numeric: true,
            ..self
        }
    }

    /// No line is longer than `width`, and every cell is shown whole.
    pub fn render(mut self, width: usize) -> String {
        for heading in self.spare_headings {
            if span(&self.widths(width)) > width {
                self.move_to_notes(heading);
            }
        }
        let mut widths = self.widths(width);
        if span(&widths) > width {
            // Any column must fit beside the first.
            widths[0] = widths[0].min(width / 2);
            let room = width - widths[0] - GAP.len();
            widths[1..].iter_mut().for_each(|own| *own = room.min(*own));
        }
        let blocks = blocks(&widths, width).into_iter();
        Vec::from_iter(blocks.map(|columns| self.block(columns, &widths, width))).join("\n")
    }

    /// What each column needs, with the column of text squeezed towards this width in all.
    fn widths(&self, width: usize) -> Vec<usize> {
        let mut widths = natural_widths(self.rows.iter());
        let excess = span(&widths).saturating_sub(width);
        if let Some(own) = self.text_column.and_then(|column| widths.get_mut(column)) {
            *own = own.saturating_sub(excess).max(LEAST_COLUMN).min(*own);
        }
        widths
    }

    fn move_to_notes(&mut self, heading: &str) {
        let Some(column) = self.rows[0].iter().position(|cell| cell == heading) else {
            return;
        };
        for (index, (row, notes)) in self.rows.iter_mut().zip(&mut self.notes).enumerate() {
            let cell = row.remove(column);
            if index > 0 && !cell.is_empty() {
                notes.insert(0, format!("{heading}: {cell}"));
            }
        }
        self.text_column = (self.text_column).map(|own| own - usize::from(own > column));
    }

    /// The first column and these others. The notes go with the last block.
    fn block(&self, others: Range<usize>, widths: &[usize], width: usize) -> String {
        let is_last = others.end == widths.len();
        let mut text = String::new();
        for (row, notes) in self.rows.iter().zip(&self.notes) {
            if others.start == 1 || row.len() > others.start {
                text += &self.lines(row, [0].into_iter().chain(others.clone()), widths);
            }
            if is_last && !notes.is_empty() {
                let indented = at_spaces(width).initial_indent(NOTE_INDENT);
                text += &textwrap::fill(&notes.join("; "), indented.subsequent_indent(NOTE_INDENT));
                text.push('\n');
            }
        }
        text
    }

    fn lines(
        &self,
        row: &[String],
        columns: impl Iterator<Item = usize>,
        widths: &[usize],
    ) -> String {
        let cell = |column: usize| {
            let text = row.get(column).map_or("", String::as_str);
            (column, textwrap::wrap(text, at_spaces(widths[column])))
        };
        let cells = Vec::from_iter(columns.map(cell));
        let height = cells.iter().map(|(_, lines)| lines.len()).max();
        let line = |index: usize| {
            let padded = cells.iter().map(|(column, lines)| {
                let part = lines.get(index).map_or("", AsRef::as_ref);
                let padding = " ".repeat(widths[*column].saturating_sub(display_width(part)));
                match self.is_numeric && *column > 0 {
                    true => padding + part,
                    false => format!("{part}{padding}"),
                }
            });
            format!("{}\n", Vec::from_iter(padded).join(GAP).trim_end())
        };
        (0..height.unwrap_or(0)).map(line).collect()
    }
}

/// An indented table in a report, whose first `names` columns name the row. A row of one cell is a
/// heading.
///
/// If it is too wide, the names share one column, a long one gets its own line, and the columns
/// that still do not fit continue below.
pub(super) fn align(rows: &[Vec<String>], names: usize) -> String {
    let (table, width) = (Table::default(), USUAL_WIDTH - GAP.len());
    let line = |cells: &[String], widths: &[usize]| match cells {
        [] => "\n".to_owned(),
        [heading] => format!("{}\n", format!("{GAP}{heading}").trim_end()),
        _ => textwrap::indent(&table.lines(cells, 0..cells.len(), widths), GAP),
    };
    let widths = natural_widths(rows.iter().filter(|row| row.len() > 1));
    if span(&widths) <= width || widths.len() <= names {
        return rows.iter().map(|row| line(row, &widths)).collect();
    }
    let name = |row: &[String]| row[..names.min(row.len())].join(" ").trim_end().to_owned();
    let named = rows.iter().filter(|row| row.len() > names);
    let longest = named
        .map(|row| display_width(&name(row)))
        .max()
        .unwrap_or(0);
    let widths = [&[longest.min(NAME_ROOM)], &widths[names..]].concat();
    let mut text = String::new();
    for columns in blocks(&widths, width) {
        let own = &widths[columns.clone()];
        let name_width = longest.min((width - GAP.len()).saturating_sub(span(own)));
        for row in rows {
            let cells = row.iter().skip(names + columns.start - 1).take(own.len());
            let (values, mut name) = (Vec::from_iter(cells.cloned()), name(row));
            let has_values = values.iter().any(|cell| !cell.is_empty());
            if row.len() <= names || (has_values && display_width(&name) > name_width) {
                text += &line(&[std::mem::take(&mut name)], &[]);
            }
            if has_values {
                text += &line(
                    &[vec![name], values].concat(),
                    &[&[name_width], own].concat(),
                );
            }
        }
    }
    text
}

/// What each column needs for its cells to stay on one line.
fn natural_widths<'a>(rows: impl Iterator<Item = &'a Vec<String>> + Clone) -> Vec<usize> {
    let widest = |column| {
        let cells = rows.clone().filter_map(|row| row.get(column));
        cells.map(|cell: &String| display_width(cell)).max()
    };
    (0..).map_while(widest).collect()
}

/// The width of these columns side by side.
fn span(widths: &[usize]) -> usize {
    widths.iter().sum::<usize>() + GAP.len() * widths.len().saturating_sub(1)
}

/// The columns after the first, in runs that fit beside it.
fn blocks(widths: &[usize], width: usize) -> Vec<Range<usize>> {
    let (mut blocks, mut start) = (Vec::new(), 1);
    for column in 2..widths.len() {
        if widths[0] + GAP.len() + span(&widths[start..=column]) > width {
            blocks.push(start..column);
            start = column;
        }
    }
    blocks.extend((!widths.is_empty()).then_some(start..widths.len()));
    blocks
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(lines: &[&str]) -> Vec<Vec<String>> {
        let cells = |line: &&str| line.split('|').map(String::from).collect();
        lines.iter().map(cells).collect()
    }

    #[test]
    fn spare_columns_give_way_only_when_they_must() {
        let cells = rows(&["name|kernels|done", "a rather long name|SkylakeX-AVX512|12"]);
        let table = || Table::new(cells.clone()).sparing(&["kernels"]).wrapping(0);
        assert_eq!(
            table().render(41),
            "name                kernels          done\na rather long name  SkylakeX-AVX512  12\n"
        );
        assert_eq!(
            table().render(30),
            "name                done\na rather long name  12\n    kernels: SkylakeX-AVX512\n"
        );
    }

    #[test]
    fn further_blocks_repeat_the_first_column() {
        let cells = rows(&["radius|1.000000001|2.000000002|3.000000003", "  drag|7"]);
        assert_eq!(
            Table::new(cells).numeric().render(32),
            "radius  1.000000001  2.000000002\n  drag            7\n\nradius  3.000000003\n"
        );
    }

    #[test]
    fn no_line_is_too_wide_and_nothing_is_lost() {
        let (long, wide) = ("x".repeat(150), "球".repeat(70));
        let cells = rows(&["a|b|c|d", &format!("1|{long}|{wide}|"), "2", ""]);
        for width in 30..200 {
            let mut table = Table::new(cells.clone()).wrapping(1);
            table.push(rows(&["3|4|5|6"]).remove(0), vec!["y ".repeat(90)]);
            let text = table.render(width);
            assert!(
                text.lines().all(|line| display_width(line) <= width),
                "{text}"
            );
            assert_eq!(
                ['x', '球', 'y'].map(|c| text.matches(c).count()),
                [150, 70, 90]
            );
        }
        assert_eq!(Table::default().render(80), "");
    }

    #[test]
    fn a_wide_table_keeps_every_cell_under_its_heading() {
        let row = |name: &str, cell: &str| {
            let cells = (1..=5).map(|column| format!("{cell}{column:018}"));
            Vec::from_iter([name.to_owned()].into_iter().chain(cells))
        };
        let rows = [row("", "h"), row(&"long name ".repeat(5), "v")];
        let text = align(&rows, 1);
        assert!(
            text.lines().all(|line| display_width(line) <= USUAL_WIDTH),
            "{text}"
        );
        let column = |cell: &String| text.lines().find_map(|line| line.find(cell)).unwrap();
        for (heading, value) in rows[0].iter().zip(&rows[1]).skip(1) {
            assert_eq!(column(heading), column(value), "{text}");
        }
    }
}
