//! Cutting a line of a table into cells.

use crate::columns::{Columns, name_and_unit};
use crate::number;
use crate::text::Line;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    /// Any run of white space.
    Space,
    /// Each of these characters, outside quotes.
    Each(char),
}

impl Separator {
    /// The separator of a row of numbers.
    pub(super) fn of_row(line: &Line) -> Self {
        let words = Self::Space.cells(line.text);
        let numbers = words
            .iter()
            .filter(|word| !word.ends_with(',') && number::parse(word).is_some());
        match [';', '|']
            .into_iter()
            .find(|&mark| line.text.contains(mark))
        {
            Some(mark) => Self::Each(mark),
            // Any comma among three numbers is a decimal one.
            None if numbers.count() >= 3 || !line.text.contains(',') => Self::Space,
            None => Self::Each(','),
        }
    }

    /// The cells without quotes or white space, and without the empty ones at the end.
    pub(super) fn cells(self, text: &str) -> Vec<&str> {
        let mut is_quoted = false;
        let separates = |character: char| {
            is_quoted ^= character == '"';
            !is_quoted
                && match self {
                    Self::Space => character.is_whitespace(),
                    Self::Each(separator) => character == separator,
                }
        };
        let cells = text
            .split(separates)
            .filter(|cell| self != Self::Space || !cell.is_empty());
        let mut cells: Vec<&str> = cells
            .map(|cell| cell.trim().trim_matches(['"', '\'']).trim())
            .collect();
        while cells.last() == Some(&"") {
            cells.pop();
        }
        cells
    }

    /// The cells of a row that should have `count`: without a remark after those, and with the
    /// empty ones among them whose separators are there.
    pub(super) fn row_cells<'a>(self, line: &Line<'a>, count: usize) -> Vec<&'a str> {
        let mut cells = self.cells(line.untrimmed);
        if let Some(remark) = cells
            .iter()
            .skip(count)
            .position(|cell| cell.starts_with('#'))
        {
            cells.truncate(count + remark);
        }
        if let Self::Each(separator) = self
            && (1..count).contains(&cells.len())
        {
            cells.resize(count.min(line.untrimmed.split(separator).count()), "");
        }
        cells
    }
}

pub(super) fn count_numbers(cells: &[&str]) -> usize {
    let numbers = cells.iter().filter_map(|cell| number::parse(cell));
    numbers.count()
}

/// The cells of a line by its own separator, without a comment.
pub(super) fn own_cells<'a>(line: &Line<'a>) -> Vec<&'a str> {
    let line = line.split_comment().0;
    Separator::of_row(&line).cells(line.text)
}

pub(super) fn is_numeric_row(line: &Line) -> bool {
    let cells = own_cells(line);
    cells.len() >= 3 && count_numbers(&cells) == cells.len()
}

/// A line without the mark that makes it a comment, if it has one.
pub(super) fn comment<'a>(line: &Line<'a>) -> Option<Line<'a>> {
    ["#", "%", "//", "!"]
        .iter()
        .find_map(|mark| line.after(mark))
}

/// A spreadsheet's `#N/A` or `#VALUE!` in the first cell does not make its row a comment.
pub(super) fn is_comment(line: &Line, separator: Separator, width: usize) -> bool {
    comment(line).is_some_and(|rest| {
        let cells = separator.cells(line.text);
        let is_row = cells.len() == width && count_numbers(&cells) >= 2;
        let is_error = |cell: &str| cell.len() > 1 && !cell.contains(char::is_lowercase);
        !(is_row
            && is_error(cells[0])
            && !rest
                .text
                .starts_with(|c: char| c.is_numeric() || "+-.".contains(c)))
    })
}

/// A line that names the columns.
pub(in crate::layouts) struct Header<'a> {
    pub line: Line<'a>,
    pub columns: Columns,
    pub(super) separator: Separator,
    /// The unit after each name, or nothing.
    pub units: Vec<&'a str>,
}

impl<'a> Header<'a> {
    /// Whether this is rather a sentence, such as "centres x y z and radii", above a row in the
    /// usual order.
    pub(super) fn is_sentence_above(&self, row: &Line) -> bool {
        let width = Separator::of_row(row).cells(row.text).len();
        let Columns {
            count,
            position: [x, y, z],
            size,
            ..
        } = self.columns;
        let is_usual_order = y == x + 1 && z == x + 2 && size.is_none_or(|size| size > z);
        self.separator == Separator::Space && width == 4 && count > width && is_usual_order
    }

    pub(in crate::layouts) fn parse(line: &Line<'a>) -> Option<Self> {
        let text = comment(line).map_or(line.untrimmed, |rest| rest.text);
        if let Some(names) = text.strip_prefix("format ") {
            // YADE's export starts with "#format x_y_z_r".
            return Some(Self {
                line: *line,
                columns: Columns::named(&Vec::from_iter(names.split('_')))?,
                separator: Separator::Space,
                units: Vec::new(),
            });
        }
        // A comment may introduce the names, as in "# columns: x y z r".
        let text = text.split_once(": ").map_or(text, |(_, names)| names);
        let marked = [';', '|', ',', '\t']
            .into_iter()
            .filter(|&mark| text.contains(mark));
        marked
            .map(Separator::Each)
            .chain([Separator::Space])
            .find_map(|separator| {
                let (mut names, mut units) = (Vec::new(), Vec::new());
                for cell in separator.cells(text) {
                    let (name, unit) = name_and_unit(cell);
                    match units.last_mut() {
                        Some(last) if name.is_empty() && separator == Separator::Space => {
                            *last = unit
                        }
                        _ => {
                            names.push(name);
                            units.push(unit);
                        }
                    }
                }
                let columns = Columns::named(&names)?;
                Some(Self {
                    line: *line,
                    columns,
                    separator,
                    units,
                })
            })
    }
}
