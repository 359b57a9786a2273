//! Files that look like tables, but have lines of other kinds among their spheres.

use super::cells::{comment, count_numbers, own_cells};
use crate::error::{Result, quote};
use crate::layouts::head::HEAD_LINES;
use crate::text::{Line, Lines};

/// So many headings that each count the rows below are no chance.
const ENOUGH_BLOCKS: usize = 5;
/// A longer line is no heading of a block.
const MAX_HEADING_CELLS: usize = 16;

/// Says what to do with a line that has a keyword of its own, and another width than the `first`
/// row.
pub(super) fn other_record(cells: &[&str], first: &[&str]) -> Option<String> {
    let keyword = cells.first()?;
    let is_word = keyword.starts_with(char::is_alphabetic) && count_numbers(&cells[..1]) == 0;
    (is_word && first.first() != Some(keyword) && cells.len() != first.len()).then(|| {
        format!(
            "starts with {} and has {} values, where a row has {}. A layout with several kinds of \
             line is not supported, so keep only the lines of the spheres, each with all its values",
            quote(keyword),
            cells.len(),
            first.len()
        )
    })
}

/// Refuses rows in blocks, each under a line of whole numbers that counts them. Such a line could
/// pass for a sphere.
pub(super) fn refuse_blocks(lines: &Lines) -> Result<()> {
    let mut rest = lines.clone().filter(|line| comment(line).is_none());
    for _ in 0..HEAD_LINES {
        let from_here = rest.clone();
        let Some(line) = rest.next() else { break };
        let cells = own_cells(&line);
        let Some(heading) = whole_numbers(&cells) else {
            if count_numbers(&cells) >= 3 {
                break;
            }
            continue;
        };
        if (0..heading.len()).any(|column| counts_rows(from_here.clone(), column)) {
            return Err(line.problem(
                "the rows stand in blocks, each under a line like this one that counts them. That \
                 layout is not supported; remove those lines, and put the blocks into separate \
                 files if they are separate packings",
            ));
        }
    }
    Ok(())
}

fn whole_numbers(cells: &[&str]) -> Option<Vec<usize>> {
    let numbers = cells.iter().map(|cell| cell.parse().ok());
    (cells.len() <= MAX_HEADING_CELLS).then(|| numbers.collect())?
}

/// Whether this column of the first line, and of each heading after it, counts the rows up to the
/// next.
fn counts_rows<'a>(mut lines: impl Iterator<Item = Line<'a>>, column: usize) -> bool {
    let mut counts = Vec::new();
    while counts.len() < ENOUGH_BLOCKS
        && let Some(line) = lines.next()
    {
        let heading = whole_numbers(&own_cells(&line)).unwrap_or_default();
        let Some(&count) = heading.get(column) else {
            return false;
        };
        // A sphere of a lattice may have whole numbers only, but then others share its radius.
        let is_row = |line: &Line| {
            let cells = own_cells(line);
            let is_unlike = cells.len() != heading.len() || cells[column].parse::<usize>().is_err();
            count_numbers(&cells) >= 3 && is_unlike
        };
        if lines.by_ref().take(count).take_while(is_row).count() < count {
            return false;
        }
        counts.push(count);
    }
    counts.len() > 1 && counts.iter().any(|&count| count > 1)
}
