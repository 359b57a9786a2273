//! Numbers as programs and people write them.

pub(crate) use stokesd_common::numbers::parse_cell as parse;

use crate::error::{Result, quote};
use crate::text::Line;

/// The finite number that `word` must be. `what` names it in a message.
pub(crate) fn finite(line: &Line, word: &str, what: &str) -> Result<f64> {
    let cause = match parse(word) {
        Some(number) if number.is_finite() => return Ok(number),
        Some(_) => format!("is {}, not a finite number", quote(word)),
        None if word.is_empty() => "is missing".to_owned(),
        None => format!("is {}, not a number", quote(word)),
    };
    Err(line.problem(format!(
        "{what} {cause}; correct this line or export the file again"
    )))
}

/// The first `N` words of a line, as finite numbers.
pub(crate) fn leading<const N: usize>(line: &Line, what: &str) -> Result<[f64; N]> {
    let mut words = line.text.split_whitespace();
    let mut numbers = [0.0; N];
    for number in &mut numbers {
        *number = finite(line, words.next().unwrap_or_default(), what)?;
    }
    Ok(numbers)
}

/// A count or an identifier.
pub(crate) fn whole(line: &Line, word: &str, what: &str) -> Result<u64> {
    let from_float = || parse(word).filter(|x| *x >= 0.0 && x.fract() == 0.0);
    let number = word.parse().ok().or_else(|| from_float().map(|x| x as u64));
    number.ok_or_else(|| {
        line.problem(format!(
            "{what} is {}, not a whole number; correct this line or export the file again",
            quote(word)
        ))
    })
}

/// How many words a line has, if all of them are numbers.
pub(crate) fn count_if_all(line: &Line) -> Option<usize> {
    let words = line.text.split_whitespace();
    words
        .map(parse)
        .try_fold(0, |count, number| number.map(|_| count + 1))
}
