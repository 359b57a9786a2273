//! Sentences broken into lines that fit a terminal.

use textwrap::core::Word;
use textwrap::{Options, WordSeparator, WordSplitter};

/// The columns of the narrowest common terminal, and the width where there is none to ask.
pub const USUAL_WIDTH: usize = 80;
const HANGING_INDENT: usize = 2;

/// A paragraph broken into lines at its spaces, so that a flag or an id stays whole.
pub fn wrapped(text: &str, width: usize) -> String {
    textwrap::fill(text, at_spaces(width))
}

pub(super) fn at_spaces(width: usize) -> Options<'static> {
    Options::new(width).word_splitter(WordSplitter::NoHyphenation)
}

/// The same for a report at the usual width. A line goes on indented, and an equation stays whole.
pub fn wrap(text: &str) -> String {
    let fill = |line: &str| {
        let own = line.len() - line.trim_start_matches(' ').len();
        let hanging = " ".repeat((own + HANGING_INDENT).min(USUAL_WIDTH / 2));
        let options = at_spaces(USUAL_WIDTH).word_separator(WordSeparator::Custom(phrases));
        textwrap::fill(line, options.subsequent_indent(&hanging)) + "\n"
    };
    text.lines().map(fill).collect()
}

/// The words of a line, of which `η = 1.25 ± 0.03 [0.01]` is one.
fn phrases(line: &str) -> Box<dyn Iterator<Item = Word<'_>> + '_> {
    const SIGNS: [char; 3] = ['=', '±', '≤'];
    let is_start = |&place: &usize| {
        let (before, after) = (line[..place].trim_end(), &line[place..]);
        let is_bound = before.ends_with(SIGNS) || after.starts_with(SIGNS);
        !(before.is_empty() || after.is_empty() || is_bound || after.starts_with([' ', '[']))
    };
    let starts = line.match_indices(' ').map(|(place, _)| place + 1);
    let ends = Vec::from_iter(starts.filter(is_start).chain([line.len()]));
    let mut start = 0;
    let phrase = move |end| Word::from(&line[std::mem::replace(&mut start, end)..end]);
    Box::new(ends.into_iter().map(phrase))
}

#[cfg(test)]
mod tests {
    use textwrap::core::display_width;

    use super::*;

    #[test]
    fn wrapping_loses_nothing_and_keeps_a_value_with_its_error() {
        for text in ["η = 1.25 ± 0.03, ".repeat(20), "双分散".repeat(60)] {
            let wrapped = wrap(&text);
            assert!(
                wrapped
                    .lines()
                    .all(|line| display_width(line) <= USUAL_WIDTH)
            );
            assert_eq!(wrapped.replace([' ', '\n'], ""), text.replace(' ', ""));
            assert_eq!(
                wrapped.matches("η = 1.25 ± 0.03").count(),
                text.matches('η').count()
            );
        }
    }
}
