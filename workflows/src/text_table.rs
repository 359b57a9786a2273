//! Numbers, sentences and tables that fit the terminal.

use std::ops::Range;

use stokesd_common::numbers;
use textwrap::core::display_width;
use textwrap::{Options, WordSplitter};

/// The width where there is no terminal to ask.
const USUAL_WIDTH: usize = 80;
/// Nothing can be laid out in less.
const LEAST_WIDTH: usize = 30;
/// A column of text is not squeezed below this.
const LEAST_COLUMN: usize = 14;
const GAP: &str = "  ";
const NOTE_INDENT: &str = "    ";

/// `COLUMNS` if it is set, or else the width of the terminal.
pub fn terminal_width() -> usize {
    let stated = std::env::var("COLUMNS").ok();
    let stated = stated.and_then(|text| text.trim().parse().ok());
    let measured = || terminal_size::terminal_size().map(|(width, _)| usize::from(width.0));
    let width = stated.filter(|&width| width > 0).or_else(measured);
    width.unwrap_or(USUAL_WIDTH).max(LEAST_WIDTH)
}

/// A paragraph broken into lines at its spaces, so that a flag or an id stays whole.
pub fn wrapped(text: &str, width: usize) -> String {
    textwrap::fill(text, at_spaces(width))
}

fn at_spaces(width: usize) -> Options<'static> {
    Options::new(width).word_splitter(WordSplitter::NoHyphenation)
}

/// A number rounded to this many digits, with an exponent only if it is very large or small.
pub fn significant(number: f64, digits: usize) -> String {
    let rounded = numbers::rounded(number, digits);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// Rows of any length, with their cells in columns that fit the terminal.
pub fn aligned(rows: &[Vec<String>]) -> String {
    Table::new(rows.to_vec()).render(terminal_width())
}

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
        let widest = |column| {
            let cells = self.rows.iter().filter_map(|row| row.get(column));
            cells.map(|cell: &String| display_width(cell)).max()
        };
        let mut widths: Vec<usize> = (0..).map_while(widest).collect();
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
        for width in LEAST_WIDTH..200 {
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
}
