//! The columns of a table's text, as spreadsheets and instruments write it.

use super::column::{Column, Heading, MOST_ROWS, is_unit, number};
use crate::spec::wording::shorten;

const MOST_COLUMNS: usize = 200;
/// The first words of a row that sums up the others.
const TOTALS: [&str; 3] = ["total", "totals", "sum"];
/// What a spreadsheet writes for a formula that failed. Such a row is no comment.
const FAILED_FORMULAS: [&str; 7] = [
    "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!",
];

pub(super) fn read(text: &str, is_known: fn(&Heading) -> bool) -> Result<Vec<Column>, String> {
    let text = String::from_iter(text.replace("\r\n", "\n").chars().map(narrow));
    let lines = (1..).zip(text.split(['\n', '\r']));
    let lines = Vec::from_iter(lines.filter(|(_, line)| line.contains(char::is_alphanumeric)));
    let top = heading_line(&lines, is_known)
        .ok_or("the table needs a line of headings, and then rows of numbers")?;
    let (mut headings, separator) = (headings(lines[top].1), separator(lines[top].1));
    if headings.len() > MOST_COLUMNS {
        return Err(format!(
            "has more than {MOST_COLUMNS} columns; keep those that are needed"
        ));
    }
    let rows = lines[top + 1..].iter();
    let mut rows = (rows.filter(|(_, line)| !is_comment(line))).peekable();
    if let Some((_, units)) = rows.next_if(|(_, line)| is_row_of_units(line)) {
        for (heading, unit) in headings.iter_mut().zip(cells(units, separator)) {
            *heading += &format!(" {unit}");
        }
    }
    let mut columns = Vec::from_iter(headings.iter().map(|heading| Column {
        heading: Heading::new(heading),
        cells: Vec::new(),
    }));
    let is_total =
        |line: &str| Heading::new(line).starts_with_any(&TOTALS) && !starts_with_number(line);
    for (place, line) in rows.filter(|(_, line)| !is_total(line)).take(MOST_ROWS + 1) {
        let mut row = row(line, separator, columns.len());
        // Remarks may hold anything, but a number too many is a piece of another.
        let is_long = row.len() > columns.len() && number(&row[columns.len() - 1]).is_some();
        // Between spaces, nothing shows which cell is missing.
        if is_long || (row.len() < columns.len() && separator == ' ') {
            return Err(format!(
                "line {place}, \"{}\", has {} cells for {} headings; give one for each, with a \
                 decimal point and nothing between thousands",
                shorten(line.trim()),
                row.len(),
                columns.len()
            ));
        }
        row.resize(columns.len(), String::new());
        for (column, cell) in columns.iter_mut().zip(row) {
            column.cells.push((format!("line {place}"), cell));
        }
    }
    Ok(columns)
}

/// The last line of known headings above the first numbers that follow such a line. Without any,
/// the line above the first numbers, for a refusal to quote.
fn heading_line(lines: &[(usize, &str)], is_known: fn(&Heading) -> bool) -> Option<usize> {
    let has_headings = |(_, line): &(usize, &str)| {
        let known = headings(line)
            .into_iter()
            .filter(|cell| is_known(&Heading::new(cell)));
        known.count() >= 2 && !starts_with_number(line)
    };
    let start = lines.iter().position(has_headings).unwrap_or(0);
    let titles = (lines[start..].iter()).take_while(|(_, line)| !starts_with_number(line));
    let above = &lines[..start + titles.count()];
    (above.iter().rposition(has_headings)).or(above.len().checked_sub(1))
}

/// The ASCII character for a full-width one, as East Asian keyboards type them.
fn narrow(character: char) -> char {
    match character {
        '！'..='～' => char::from((u32::from(character) - 0xfee0) as u8),
        other => other,
    }
}

fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with('#') && !FAILED_FORMULAS.iter().any(|word| line.starts_with(word))
}

fn starts_with_number(line: &str) -> bool {
    let cells = cells(line, separator(line));
    let first = cells.iter().find(|cell| !cell.is_empty());
    first.is_some_and(|cell| number(cell).is_some())
}

fn is_row_of_units(line: &str) -> bool {
    let cells = cells(line, separator(line));
    cells.iter().all(|cell| number(cell).is_none())
        && (cells.iter()).any(|cell| is_unit(cell.trim_matches(['(', ')', '[', ']'])))
}

fn headings(line: &str) -> Vec<String> {
    let mut headings: Vec<String> = Vec::new();
    let line = line.trim_start_matches(['#', ' ', '\u{feff}']);
    for cell in cells(line, separator(line)) {
        match headings.last_mut() {
            // Between spaces, a unit belongs to the heading before it.
            Some(heading) if cell.starts_with(['(', '[']) => heading.push_str(&cell),
            _ => headings.push(cell),
        }
    }
    headings
}

/// A row may be indented, or have a separator of its own. The reading that fits the headings best
/// counts, so that `0,15 5` is two numbers under headings with spaces between them.
fn row(line: &str, usual: char, width: usize) -> Vec<String> {
    let readings = [
        cells(line.trim(), usual),
        cells(line, usual),
        cells(line, separator(line)),
    ];
    let fit = |cells: &Vec<String>| {
        let numbers = cells.iter().filter(|cell| number(cell).is_some());
        (cells.len() == width, numbers.count())
    };
    readings.into_iter().max_by_key(fit).unwrap_or_default()
}

fn separator(line: &str) -> char {
    let mut marks = [';', '\t', '|', ','].into_iter();
    let unquoted = String::from_iter(line.trim().split('"').step_by(2));
    let in_quotes = || line.trim().matches('"').count() == 2 && unquoted.is_empty();
    // A spreadsheet puts a whole line in quotes if it took that line for one cell.
    let searched = if in_quotes() { line } else { &unquoted };
    marks.find(|&mark| searched.contains(mark)).unwrap_or(' ')
}

fn cells(line: &str, separator: char) -> Vec<String> {
    let line = line.trim_end();
    let whole = (line
        .strip_prefix('"')
        .and_then(|line| line.strip_suffix('"')))
    .filter(|inside| !inside.contains('"'));
    let mut is_quoted = false;
    let parts = whole.unwrap_or(line).split(|c: char| {
        is_quoted ^= c == '"';
        !is_quoted && (c == separator || (separator == ' ' && c.is_whitespace()))
    });
    let cells = parts.map(|cell| cell.trim().trim_matches('"').trim().to_owned());
    let mut cells = Vec::from_iter(cells.filter(|cell| separator != ' ' || !cell.is_empty()));
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}
