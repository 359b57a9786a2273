//! Extended XYZ: a count, a line of `key=value` pairs, and one row per sphere, for each frame.

use std::fmt::Write;

use stokesd_physics::{MAX_SPECIES, Packing};

use super::table_cells::Header;
use super::{HEAD_LINES, Sink, table};
use crate::columns::Columns;
use crate::error::{Result, quote};
use crate::frame::{self, RawFrame, Sizes};
use crate::number;
use crate::text::{Line, Lines, MAX_LINE_BYTES};

/// ASE wants a chemical symbol for each species.
const SYMBOLS: [&str; MAX_SPECIES] = ["H", "He", "Li", "Be", "B", "C", "N", "O"];

/// A packing as one frame, at full precision. `info` joins the header as `key="value"`.
pub fn write_xyz(packing: &Packing, info: &[(&str, String)]) -> String {
    let (count, edge) = (packing.radii().len(), packing.edge());
    let mut text = format!(
        "{count}\nLattice=\"{edge:?} 0 0 0 {edge:?} 0 0 0 {edge:?}\" \
         Properties=species:S:1:pos:R:3:radius:R:1 pbc=\"T T T\""
    );
    // Writing to a string cannot fail.
    for (key, value) in info {
        let value = value.replace(|c: char| c == '"' || c == '\\' || c.is_control(), " ");
        let _ = write!(text, " {key}=\"{value}\"");
    }
    let spheres = packing
        .species()
        .iter()
        .zip(packing.positions())
        .zip(packing.radii());
    for ((&species, [x, y, z]), radius) in spheres {
        let _ = write!(text, "\n{} {x:?} {y:?} {z:?} {radius:?}", SYMBOLS[species]);
    }
    text + "\n"
}

fn is_count(line: &Line) -> bool {
    line.text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_extended(line: &Line) -> bool {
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
    let is_species = row[0].parse::<u32>().is_ok() || number::parse(row[0]).is_none();
    let has_comment = rest[0].number == count.number + 1;
    let is_table = Header::parse(&rest[0]).is_some() || (has_comment && table::matches(&rest[..1]));
    (is_count(count) && row.len() >= 4 && is_species && !is_table).then_some(0)
}

pub(super) fn read(mut lines: Lines, sink: Sink) -> Result<()> {
    let head: Vec<Line> = lines.clone().take(HEAD_LINES).collect();
    lines
        .by_ref()
        .take(start(&head).unwrap_or(0))
        .for_each(drop);
    while let Some(line) = lines.next() {
        if line.words().len() > 1 {
            return Err(line.problem(
                "a frame should start here with its number of spheres; correct the count of the \
                 frame above, or remove this line",
            ));
        }
        if sink(read_frame(&line, &mut lines)?)?.is_break() {
            break;
        }
    }
    Ok(())
}

fn read_frame(first: &Line, lines: &mut Lines) -> Result<RawFrame> {
    let count = number::whole(first, first.text, "the number of spheres")?;
    let count = frame::checked_count(count, Some(first.number))?;
    let has_comment = |line: &Line| line.number == first.number + 1 || is_extended(line);
    let header = match lines.peek().filter(has_comment) {
        Some(_) => lines.expect("the header")?,
        None => Line { text: "", ..*first },
    };
    let pairs = pairs(header.text);
    let value = |wanted: &str| {
        pairs
            .iter()
            .find(|(key, _)| key == wanted)
            .map(|pair| pair.1)
    };
    let columns = match value("properties") {
        Some(properties) => named_columns(&header, properties)?,
        None => plain_columns(
            lines
                .peek()
                .map_or(4, |row| row.split_comment().0.words().len()),
        ),
    };
    let mut frame = columns.frame(header.number);
    frame.edge = value("lattice")
        .map(|lattice| edge(&header, lattice))
        .transpose()?;
    if value("pbc").is_some_and(|flags| flags.contains(['F', 'f', '0'])) {
        frame.note_walls();
    }
    frame.rows = columns.rows(lines, count)?;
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

fn edge(header: &Line, lattice: &str) -> Result<f64> {
    let words = lattice.split(|c: char| c.is_whitespace() || c == '[' || c == ']');
    let mut words: Vec<&str> = (words
        .map(|word| word.trim_matches(','))
        .filter(|word| !word.is_empty()))
    .collect();
    if words.len() != 9 {
        words = words.iter().flat_map(|word| word.split(',')).collect();
    }
    if words.len() != 9 {
        let message = format!(
            "Lattice has {} numbers; give 9, as in \"10 0 0 0 10 0 0 0 10\"",
            words.len()
        );
        return Err(header.problem(message));
    }
    let mut vectors = [[0.0; 3]; 3];
    for (entry, word) in vectors.as_flattened_mut().iter_mut().zip(words) {
        *entry = number::finite(header, word, "an entry of Lattice")?;
    }
    frame::cube_edge(vectors, Some(header.number))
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
            ("pos" | "position" | "positions", Some(3)) => names.extend(["x", "y", "z"]),
            // Z is the atomic number, and not a coordinate.
            ("z", Some(1)) => names.push("element"),
            (_, Some(1)) => names.push(name),
            (_, Some(width)) => names.extend(std::iter::repeat_n("", width)),
        }
        if names.len() >= MAX_LINE_BYTES {
            return Err(malformed());
        }
    }
    Columns::named(&names).ok_or_else(malformed)
}

/// Without `Properties`, a row is a species and a position. A single further number is its size.
fn plain_columns(count: usize) -> Columns {
    Columns {
        count: count.max(4),
        size: (count == 5).then_some(4),
        sizes: Sizes::Unlabelled,
        ..Columns::fixed("type x y z")
    }
}
