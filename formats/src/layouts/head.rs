//! The start of a file, where its layout shows.

use crate::text::{self, Line, Lines};

/// A layout shows within this many lines that are not blank, and this many bytes.
pub(super) const HEAD_LINES: usize = 200;

const HEAD_BYTES: usize = 1 << 16;

pub(super) fn head_text(bytes: &[u8]) -> String {
    text::decode(&bytes[..bytes.len().min(HEAD_BYTES)]).into_owned()
}

/// Passes the lines above the header that `start` finds.
pub(super) fn skip_titles(lines: &mut Lines, start: fn(&[Line]) -> Option<usize>) {
    let head: Vec<Line> = lines.clone().take(HEAD_LINES).collect();
    lines.take(start(&head).unwrap_or(0)).for_each(drop);
}
