//! The data file of LAMMPS: a header of values and their keywords, and then named sections.

use crate::columns::{self, Columns};
use crate::error::{Result, quote};
use crate::file_box::FileBox;
use crate::limits;
use crate::number;
use crate::raw::RawFrame;
use crate::text::{Line, Lines};

/// The columns of each atom style. Three image flags may follow.
const STYLES: [(&str, &str); 9] = [
    ("granular", "id type diameter density x y z"),
    ("sphere", "id type diameter density x y z"),
    ("bpm/sphere", "id molecule type diameter density x y z"),
    ("atomic", "id type x y z"),
    ("charge", "id type q x y z"),
    ("molecular", "id molecule type x y z"),
    ("bond", "id molecule type x y z"),
    ("angle", "id molecule type x y z"),
    ("full", "id molecule type q x y z"),
];

pub(super) fn matches(head: &[Line]) -> bool {
    head.iter().any(|line| {
        let keyword = keyword(line);
        keyword == "xlo xhi" || keyword == "avec"
    })
}

/// The words that follow a line's numbers, in lower case.
fn keyword(line: &Line) -> String {
    let mut words = line.split_comment().0.words();
    words.retain(|word| number::parse(word).is_none());
    words.join(" ").to_lowercase()
}

pub(super) fn read(mut lines: Lines) -> Result<RawFrame> {
    const WHAT: &str = "a bound of the box";
    let (mut count, mut has_masses) = (None, false);
    let (mut vectors, mut origin) = ([[0.0; 3]; 3], [0.0; 3]);
    let heading = loop {
        let line = lines.expect("the Atoms section")?;
        let keyword = keyword(&line);
        let axis_among = |names: [&str; 3]| names.iter().position(|&name| name == keyword);
        if keyword == "atoms" {
            if line.after("Atoms").is_some() {
                break line;
            }
            let claimed = number::whole(&line, line.words()[0], "the number of atoms")?;
            count = Some(limits::checked_count(claimed, Some(line.number))?);
        } else if let Some(axis) = axis_among(["xlo xhi", "ylo yhi", "zlo zhi"]) {
            let [low, high] = number::leading(&line, WHAT)?;
            vectors[axis][axis] = high - low;
            origin[axis] = low;
        } else if let Some(axis) = axis_among(["avec", "bvec", "cvec"]) {
            vectors[axis] = number::leading(&line, WHAT)?;
        } else if keyword == "abc origin" {
            origin = number::leading(&line, WHAT)?;
        } else if keyword == "xy xz yz" {
            [vectors[1][0], vectors[2][0], vectors[2][1]] = number::leading(&line, WHAT)?;
        }
        has_masses |= keyword == "masses";
    };
    let count = count.ok_or_else(|| {
        heading.problem("the header does not count the atoms; add a line such as \"100 atoms\"")
    })?;
    let width = columns::next_width(&lines, None)
        .ok_or_else(|| lines.truncated("before the first atom"))?;
    let columns = style_columns(&heading, width, has_masses)?;
    let mut frame = columns.frame(heading.number);
    frame.size_hint.clear();
    if heading.split_comment().1.is_empty() && columns.size.is_some() {
        frame
            .notes
            .push("The Atoms section names no style, and is read as the style sphere.".to_owned());
    }
    frame.file_box = Some(FileBox::of_vectors(vectors).starting_at(origin));
    frame.rows = columns.rows(&mut lines, count)?;
    columns::refuse_more_rows(&lines, count)?;
    Ok(frame)
}

fn style_columns(heading: &Line, width: usize, has_masses: bool) -> Result<Columns> {
    let named = heading.split_comment().1.split_whitespace().next();
    let style = match (named, width) {
        (Some(style), _) => style,
        (None, 5 | 8) => "atomic",
        // The style full is as wide, but needs the Masses section that sphere forbids.
        (None, 7 | 10) if !has_masses => "sphere",
        (None, _) => {
            let message = "the atom style is ambiguous; name it, as in \"Atoms # sphere\"";
            return Err(heading.problem(message));
        }
    };
    let Some((_, names)) = STYLES
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(style))
    else {
        return Err(heading.problem(format!(
            "the atom style {} is not supported; write the style sphere, or a dump with radii",
            quote(style)
        )));
    };
    let mut columns = Columns::fixed(names);
    if width == columns.count + 3 {
        columns.count = width;
    }
    Ok(columns)
}
