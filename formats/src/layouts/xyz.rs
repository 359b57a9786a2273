//! Extended XYZ: a count, a line of `key=value` pairs, and one row per sphere, for each frame.

use std::array::from_fn;

use super::head::skip_titles;
use super::table::{self, Header};
use crate::collector::Collector;
use crate::columns::{self, Columns};
use crate::error::{Result, quote};
use crate::file_box::FileBox;
use crate::raw::RawFrame;
use crate::text::{Line, Lines, MAX_LINE_BYTES};
use crate::{ReadOptions, limits, number};

fn is_count(line: &Line) -> bool {
    line.text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn is_extended(line: &Line) -> bool {
    let pairs = pairs(line.text);
    pairs
        .iter()
        .any(|(key, _)| key == "lattice" || key == "properties")
}

/// How many lines of title stand above the first frame, if this is XYZ.
pub(super) fn start(head: &[Line]) -> Option<usize> {
    if let Some(header) = head
        .iter()
        .position(is_extended)
        .filter(|&header| header > 0)
        && head[header - 1].words().len() == 1
    {
        return Some(header - 1);
    }
    // Plain XYZ, unless it is a table under its count. There the first column is a coordinate.
    let (count, rest) = head.split_first()?;
    let row = rest
        .iter()
        .find(|line| line.number > count.number + 1)?
        .words();
    let is_symbol = number::parse(row[0]).is_none();
    // Line 2 is free text, so it belongs to a table only if it fits the rows below.
    let is_table = match Header::parse(&rest[0]) {
        Some(_) if rest[0].number > count.number + 1 => true,
        Some(header) => !(is_symbol && header.columns.position.contains(&0)),
        None => {
            let has_comment = rest[0].number == count.number + 1;
            let fits = !is_symbol && rest[0].words().len() == row.len();
            has_comment && fits && table::matches(&rest[..1])
        }
    };
    let is_species = is_symbol || row[0].parse::<u32>().is_ok();
    (is_count(count) && row.len() >= 4 && is_species && !is_table).then_some(0)
}

pub(super) fn read(mut lines: Lines, frames: &mut Collector) -> Result<()> {
    skip_titles(&mut lines, start);
    let options = frames.options;
    while let Some(line) = lines.next() {
        if line.words().len() > 1 {
            return Err(line.problem(
                "a frame should start here with its number of spheres; correct the count of the \
                 frame above, or remove this line",
            ));
        }
        let count = number::whole(&line, line.text, "the number of spheres")?;
        let count = limits::checked_count(count, Some(line.number))?;
        let has_comment = |next: &Line| next.number == line.number + 1 || is_extended(next);
        let header = match lines.peek().filter(has_comment) {
            Some(_) => lines.expect("the header")?,
            None => Line { text: "", ..line },
        };
        if frames
            .offer(|| read_frame(header, lines.clone(), count, options))?
            .is_break()
        {
            break;
        }
        columns::skip_rows(&mut lines, count);
    }
    Ok(())
}

fn read_frame(
    header: Line,
    mut lines: Lines,
    count: usize,
    options: &ReadOptions,
) -> Result<RawFrame> {
    let pairs = pairs(header.text);
    let value = |wanted: &str| {
        pairs
            .iter()
            .find(|(key, _)| key == wanted)
            .map(|pair| pair.1)
    };
    if count == 0 {
        return Ok(RawFrame::default());
    }
    let width = columns::next_width(&lines, options.columns.as_ref()).unwrap_or(4);
    let columns = Columns::chosen(options, width, || match value("properties") {
        Some(properties) => named_columns(&header, properties),
        None => Ok(plain_columns(width)),
    })?;
    let mut frame = columns.frame(header.number);
    if let Some(lattice) = value("lattice") {
        let entries: [f64; 9] = numbers(&header, "Lattice", lattice)?;
        let origin = value("origin").and_then(|origin| numbers(&header, "Origin", origin).ok());
        let vectors = from_fn(|row| from_fn(|axis| entries[3 * row + axis]));
        frame.file_box = Some(FileBox::of_vectors(vectors).starting_at(origin.unwrap_or_default()));
    }
    let flags = value("pbc").unwrap_or_default().split([' ', ',']);
    let flags = flags.filter(|flag| !flag.is_empty()).cycle();
    for (is_wall, flag) in frame.walls.iter_mut().zip(flags) {
        *is_wall = flag.starts_with(['F', 'f', '0']);
    }
    frame.rows = columns.rows(&mut lines, count)?;
    Ok(frame)
}

/// The `key=value` pairs of a header, with keys in lower case and values without their quotes.
fn pairs(mut text: &str) -> Vec<(String, &str)> {
    let mut pairs = Vec::new();
    while let Some((before, after)) = text.split_once('=') {
        let key = before.split_whitespace().next_back().unwrap_or_default();
        let after = after.trim_start();
        let delimiters = [
            ("\"", "\""),
            ("'", "'"),
            ("{", "}"),
            ("[[", "]]"),
            ("[", "]"),
        ];
        let quoted = delimiters.into_iter().find_map(|(open, close)| {
            let inside = after.strip_prefix(open)?;
            let mut ends = inside.match_indices(close).map(|(end, _)| end);
            let end = ends.find(|&end| !inside[..end].ends_with('\\'));
            Some(end.map_or((inside, ""), |end| {
                (&inside[..end], &inside[end + close.len()..])
            }))
        });
        let bare = || after.split_once(char::is_whitespace).unwrap_or((after, ""));
        let (value, rest) = quoted.unwrap_or_else(bare);
        pairs.push((key.to_lowercase(), value));
        text = rest;
    }
    pairs
}

/// The `N` numbers in the value of a key.
fn numbers<const N: usize>(header: &Line, key: &str, value: &str) -> Result<[f64; N]> {
    let words = value.split(|c: char| c.is_whitespace() || c == '[' || c == ']');
    let mut words: Vec<&str> = (words
        .map(|word| word.trim_matches(','))
        .filter(|word| !word.is_empty()))
    .collect();
    if words.len() != N {
        words = words.iter().flat_map(|word| word.split(',')).collect();
    }
    if words.len() != N {
        let message = format!("{key} has {} numbers; give {N}", words.len());
        return Err(header.problem(message));
    }
    let mut entries = [0.0; N];
    for (entry, word) in entries.iter_mut().zip(words) {
        *entry = number::finite(header, word, &format!("an entry of {key}"))?;
    }
    Ok(entries)
}

/// The columns of `name:type:width:…`.
fn named_columns(header: &Line, properties: &str) -> Result<Columns> {
    let malformed = || {
        header.problem(format!(
            "Properties is {}; write it as in species:S:1:pos:R:3:radius:R:1",
            quote(properties)
        ))
    };
    let mut names = Vec::new();
    for property in properties.split(':').collect::<Vec<_>>().chunks(3) {
        let &[name, _, width] = property else {
            return Err(malformed());
        };
        let fits = |width: &usize| *width < MAX_LINE_BYTES - names.len();
        match (
            name.to_lowercase().as_str(),
            width.parse().ok().filter(fits),
        ) {
            (_, None) => return Err(malformed()),
            ("pos" | "position" | "positions", Some(3)) => {
                names.extend(["x", "y", "z"].map(String::from))
            }
            // Z is the atomic number, and not a coordinate.
            ("z", Some(1)) => names.push("element".to_owned()),
            (_, Some(width @ ..=3)) => names.extend(columns::component_names(name, width)),
            (_, Some(width)) => names.resize(names.len() + width, String::new()),
        }
        if names.len() >= MAX_LINE_BYTES {
            return Err(malformed());
        }
    }
    Columns::named(&names).ok_or_else(malformed)
}

/// Without `Properties`, a row is a species and a position. A single further number is its size.
fn plain_columns(count: usize) -> Columns {
    let mut names = vec!["type", "x", "y", "z"];
    names.resize(count.max(4), if count == 5 { "radius" } else { "" });
    Columns::fixed(&names.join(" ")).unlabelled()
}
