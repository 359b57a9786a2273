//! LF_DEM's `par_` output: comments that give the count, the box and the columns, and then, for each
//! frame, comments on the flow and rows that start with `index radius x y z`.

use crate::collector::Collector;
use crate::columns::{self, Columns};
use crate::error::{Problem, Result};
use crate::file_box::FileBox;
use crate::raw::RawFrame;
use crate::text::{Line, Lines};
use crate::{limits, number};

pub(super) fn matches(head: &[Line]) -> bool {
    entry(head, "LF_DEM version").is_some()
}

/// The value of `# key value` or `# key : value`.
fn entry<'a>(comments: &[Line<'a>], key: &str) -> Option<Line<'a>> {
    let mut texts = comments.iter().map(|line| line.after("#").unwrap_or(*line));
    let value = texts.find_map(|text| text.after(key))?;
    Some(value.after(":").unwrap_or(value))
}

/// The lines up to the next row.
fn comments<'a>(lines: &mut Lines<'a>) -> Vec<Line<'a>> {
    let is_row = |line: Line| line.words()[0].parse::<u64>().is_ok();
    std::iter::from_fn(|| {
        if is_row(lines.peek()?) {
            None
        } else {
            lines.next()
        }
    })
    .collect()
}

pub(super) fn read(mut lines: Lines, frames: &mut Collector) -> Result<()> {
    let mut above = comments(&mut lines);
    let (count, edges) = read_header(&above)?;
    loop {
        if frames
            .offer(|| read_frame(&above, lines.clone(), count, edges))?
            .is_break()
        {
            return Ok(());
        }
        columns::skip_rows(&mut lines, count);
        above = comments(&mut lines);
        if above.is_empty() && lines.peek().is_none() {
            return Ok(());
        }
    }
}

/// The number of spheres, and the edges of the box.
fn read_header(header: &[Line]) -> Result<(usize, [f64; 3])> {
    if entry(header, "2: radius").is_none() {
        return Err(Problem::new(
            "is an output of LF_DEM that holds no spheres; use the file whose name starts with par_",
        ));
    }
    let required = |key: &str| {
        let missing = || {
            Problem::new(format!(
                "the header has no line \"# {key}\"; copy the file again"
            ))
        };
        entry(header, key).ok_or_else(missing)
    };
    let line = required("np")?;
    let count = number::whole(&line, line.text, "np")?;
    let count = limits::checked_count(count, Some(line.number))?;
    let edge = |key| number::leading(&required(key)?, key).map(|[edge]| edge);
    let edges = [edge("Lx")?, edge("Ly")?, edge("Lz")?];
    if edges[1] == 0.0 {
        return Err(required("Ly")?.problem("the packing has 2 dimensions; only 3 can be solved"));
    }
    match entry(header, "flow_type").filter(|flow| flow.after("ext").is_some()) {
        Some(flow) => Err(flow.problem(
            "the file does not hold the cell of an extensional flow; export a table, and give the \
             cell with --box",
        )),
        None => Ok((count, edges)),
    }
}

fn read_frame(above: &[Line], mut lines: Lines, count: usize, edges: [f64; 3]) -> Result<RawFrame> {
    let width =
        columns::next_width(&lines, None).ok_or_else(|| lines.truncated("before the first row"))?;
    let mut columns = Columns::fixed("id radius x y z");
    columns.count = width.max(columns.count);
    let mut frame = columns.frame(lines.number);
    frame.rows = columns.rows(&mut lines, count.max(1))?;
    columns::refuse_more_rows(&lines, count)?;
    let slide = slide(above)?;
    let file_box = FileBox::tilted(edges, [0.0, super::lf_dem::shortest(slide, edges[0]), 0.0]);
    // The box is around zero unless the run has switched that off.
    let is_centred = frame.rows.iter().any(|row| row.position[2] < 0.0);
    frame.file_box = Some(if is_centred {
        file_box.centred()
    } else {
        file_box
    });
    Ok(frame)
}

/// How far shear has slid the images above the box, along x.
fn slide(above: &[Line]) -> Result<f64> {
    const WHAT: &str = "the shear displacement";
    if let Some(theta) =
        entry(above, "theta").filter(|theta| number::parse(theta.text) != Some(0.0))
    {
        return Err(theta.problem(
            "the shear is not along x, and the file does not hold its displacement along y; export \
             a table, and give the cell with --box",
        ));
    }
    if let Some(line) = entry(above, "shear disp") {
        return number::leading(&line, WHAT).map(|[slide]| slide);
    }
    // Older versions write one line of numbers, which starts with the strain.
    let last = above.last().and_then(|line| line.after("#"));
    match last.filter(|line| number::count_if_all(line).is_some()) {
        Some(line) => number::leading(&line, WHAT).map(|[_, slide]| slide),
        None => Ok(0.0),
    }
}
