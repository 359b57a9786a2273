//! Bytes as text and text as numbered lines, however the file was saved.

use std::borrow::Cow;

use stokesd_common::numbers::parse_cell;

use crate::error::{Problem, quote};

/// No line of a packing is nearly this long. Longer ones would cost memory to split.
pub(crate) const MAX_LINE_BYTES: usize = 1 << 16;

/// Decodes UTF-8 or UTF-16 and turns every kind of line end into `\n`. Bytes of other encodings
/// become U+FFFD, which is harmless in a title and fails to parse anywhere else.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=255, 0, 1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=255, 0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes),
    };
    // Joined files have byte-order marks in the middle, and DOS ended a file with U+001A.
    const INVISIBLE: [char; 3] = ['\u{feff}', '\u{200b}', '\u{1a}'];
    const NO_BREAK_SPACE: char = '\u{a0}';
    let mut marks = INVISIBLE.into_iter().chain(['\r', NO_BREAK_SPACE]);
    if marks.any(|mark| text.contains(mark)) {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        return text
            .replace(INVISIBLE, "")
            .replace(NO_BREAK_SPACE, " ")
            .into();
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Cow<'static, str> {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    let characters = char::decode_utf16(units);
    characters
        .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

/// A line without the white space around it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Line<'a> {
    /// From 1.
    pub number: usize,
    pub text: &'a str,
    /// With that white space, where a tab can stand for an empty cell.
    pub untrimmed: &'a str,
}

impl<'a> Line<'a> {
    pub(crate) fn words(&self) -> Vec<&'a str> {
        self.text.split_whitespace().collect()
    }

    pub(crate) fn problem(&self, message: impl Into<String>) -> Problem {
        Problem::at(self.number, message)
    }

    /// The line up to a `#`, and what follows it.
    pub(crate) fn split_comment(&self) -> (Self, &'a str) {
        let (text, comment) = self.text.split_once('#').unwrap_or((self.text, ""));
        let text = text.trim_end();
        (Self { text, ..*self }, comment.trim())
    }

    /// What follows `prefix`, which may be in any letter case.
    pub(crate) fn after(&self, prefix: &str) -> Option<Self> {
        let (start, rest) = self.text.split_at_checked(prefix.len())?;
        let text = rest.trim_start();
        start
            .eq_ignore_ascii_case(prefix)
            .then_some(Self { text, ..*self })
    }
}

/// The lines that are neither blank nor the fence of a pasted code block. Clone it to look ahead.
#[derive(Clone)]
pub(crate) struct Lines<'a> {
    rest: &'a str,
    /// Whether a cell in quotes may run over several lines.
    joins_cells: bool,
    /// The number of the last line read.
    pub number: usize,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self {
            rest: text,
            joins_cells: false,
            number: 0,
        }
    }

    /// The same as the rows of a spreadsheet, in which a line end between quotes ends no row.
    pub(crate) fn as_rows(&self) -> Self {
        Self {
            joins_cells: true,
            ..*self
        }
    }

    pub(crate) fn peek(&self) -> Option<Line<'a>> {
        self.clone().next()
    }

    /// The next line, which must exist and hold `what`.
    pub(crate) fn expect(&mut self, what: &str) -> Result<Line<'a>, Problem> {
        self.next()
            .ok_or_else(|| self.truncated(&format!("before {what}")))
    }

    pub(crate) fn truncated(&self, place: &str) -> Problem {
        let message = format!("the file ends {place}; it is truncated, so export or copy it again");
        Problem::at(self.number, message)
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        loop {
            if self.rest.is_empty() {
                return None;
            }
            let number = self.number + 1;
            let mut end = line_end(self.rest, 0);
            while self.joins_cells
                && let Some(closing) = end_of_open_cell(self.rest, end)
            {
                self.number += self.rest[end..closing].matches('\n').count();
                end = line_end(self.rest, closing);
            }
            self.number += 1;
            let untrimmed = &self.rest[..end];
            self.rest = self.rest.get(end + 1..).unwrap_or_default();
            let text = untrimmed.trim();
            if !text.is_empty() && !text.starts_with("```") {
                return Some(Line {
                    number,
                    text,
                    untrimmed,
                });
            }
        }
    }
}

fn line_end(text: &str, from: usize) -> usize {
    text[from..].find('\n').map_or(text.len(), |end| from + end)
}

/// If a quoted cell is still open at `end`, the place of the quote that closes it. A quote inside a
/// cell, as in `5" bead`, opens nothing.
fn end_of_open_cell(text: &str, end: usize) -> Option<usize> {
    const EDGES: [char; 5] = [',', ';', '\t', '|', '\n'];
    let mut opening = None;
    for (place, _) in text[..end].match_indices('"') {
        opening = match opening {
            Some(_) => None,
            // A doubled quote stands for one, and leaves its cell open.
            None if place == 0
                || text[..place].ends_with(EDGES)
                || text[..place].ends_with('"') =>
            {
                Some(place)
            }
            None => None,
        };
    }
    opening?;
    let ahead = &text[end..text.floor_char_boundary(MAX_LINE_BYTES).max(end)];
    let mut quotes = ahead.match_indices('"').map(|(place, _)| end + place);
    while let Some(place) = quotes.next() {
        match text[place + 1..].chars().find(|&next| next != ' ') {
            Some('"') => drop(quotes.next()),
            next => {
                return next
                    .is_none_or(|next| EDGES.contains(&next))
                    .then_some(place);
            }
        }
    }
    None
}

/// A file cut inside its last number has all its rows. What gives it away is a number without a
/// line end that is shorter than those above it, and equal to none of them.
pub(crate) fn note_on_cut_number(text: &str) -> Option<String> {
    fn end(line: &str) -> &str {
        line.rsplit([' ', '\t', ',', ';'])
            .next()
            .unwrap_or_default()
    }
    let mut lines = text.rsplit('\n');
    let last = end(lines.next()?);
    let ends = lines.map(|line| end(line.trim_end()));
    let value = parse_cell(last)?;
    let above: Vec<&str> = ends
        .take(1000)
        .filter(|end| parse_cell(end).is_some())
        .collect();
    let is_new = above.iter().all(|end| parse_cell(end) != Some(value));
    let is_short = above
        .iter()
        .any(|end| end.starts_with(last) && end.contains('.'))
        || above
            .first_chunk::<3>()
            .is_some_and(|ends| ends.iter().all(|end| end.len() > last.len() + 3));
    (is_new && is_short).then(|| {
        format!(
            "The file ends at {} without a line end; check that this number is not truncated.",
            quote(last)
        )
    })
}
