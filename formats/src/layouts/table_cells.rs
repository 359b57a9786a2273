//! Cutting a line of a table into cells.

use crate::columns::Columns;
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
    pub fn of_row(line: &Line) -> Self {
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
    pub fn cells(self, text: &str) -> Vec<&str> {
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
}

/// A line without the mark that makes it a comment, if it has one.
pub(super) fn comment<'a>(line: &Line<'a>) -> Option<Line<'a>> {
    ["#", "%", "//", "!"]
        .iter()
        .find_map(|mark| line.after(mark))
}

/// A line that names the columns.
pub(super) struct Header<'a> {
    pub line: Line<'a>,
    pub columns: Columns,
    pub separator: Separator,
    /// What stands in brackets after each name.
    pub units: Vec<&'a str>,
}

impl<'a> Header<'a> {
    pub fn parse(line: &Line<'a>) -> Option<Self> {
        let text = comment(line).map_or(line.untrimmed, |rest| rest.text);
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
                    let (name, unit) = cell.split_once(['(', '[', '/']).unwrap_or((cell, ""));
                    let unit = unit.trim_end_matches([')', ']']).trim();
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
