//! Numbers as people type them, and what a comma inside one may have meant.

use std::fmt::Display;

/// The minus sign, and the dashes that word processors put in its place.
const MINUS_SIGNS: [char; 4] = ['\u{2212}', '\u{2013}', '\u{2010}', '\u{2011}'];
/// What stands between thousands, apart from a comma or a point.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];

/// The finite number that a text starts with, and the rest.
pub fn split(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let is_numeric =
        |c: char| c.is_ascii_digit() || "+-.eE".contains(c) || MINUS_SIGNS.contains(&c);
    let end = text.find(|c| !is_numeric(c)).unwrap_or(text.len());
    let number: f64 = text[..end].replace(MINUS_SIGNS, "-").parse().ok()?;
    number.is_finite().then(|| (number, text[end..].trim()))
}

/// Reads `0.08`, `8%` and `−300`.
pub fn parse(text: &str) -> Option<f64> {
    match split(text)? {
        (number, "") => Some(number),
        // In decimal, since 0.7 / 100 is not the 0.007 whose samples it is to share.
        (percent, "%") => format!("{percent}e-2").parse().ok(),
        _ => None,
    }
}

/// Reads a cell of a file, where a comma is a decimal one: `1.5`, `1,5`, `1.5D-3` and `−1.5`.
/// NaN and infinity count as numbers here.
pub fn parse_cell(cell: &str) -> Option<f64> {
    cell.parse().ok().or_else(|| {
        let plain = cell.chars().map(|character| match character {
            ',' => '.',
            'd' | 'D' => 'e',
            minus if MINUS_SIGNS.contains(&minus) => '-',
            other => other,
        });
        plain.collect::<String>().parse().ok()
    })
}

/// The float nearest to the value's first so many significant digits. Scaling by a power of ten
/// would miss it by a bit.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.0$e}", digits - 1).parse().unwrap_or(value)
}

/// The refusal of a text, with its right spelling if a comma inside a number may be the cause.
pub fn refusal(text: &str, fault: impl Display) -> String {
    match &respellings(text)[..] {
        [] => fault.to_string(),
        spellings => format!("{fault}; write {}", spellings.join(" or ")),
    }
}

/// What the text would be if its commas stood inside numbers: `1200` and `1.200` for `1,200`.
/// There is none for a text such as `0.1,0.2` or `1, 200`.
pub fn respellings(text: &str) -> Vec<String> {
    let text = text.trim();
    let mut spellings = vec![
        respelled(text, |run| ungrouped(run).or_else(|| with_points(run))),
        respelled(text, |run| with_points(run).or_else(|| ungrouped(run))),
    ];
    spellings.dedup();
    spellings.retain(|spelling| spelling != text);
    spellings
}

/// The text with each run of digits and marks rewritten.
fn respelled(mut text: &str, rewrite: impl Fn(&str) -> Option<String>) -> String {
    let mut spelling = String::new();
    while let Some(start) = text.find(|c: char| c.is_ascii_digit()) {
        let (before, rest) = text.split_at(start);
        let (run, after) = rest.split_at(run_length(rest));
        spelling += before;
        // Digits after `.`, `e-` or `cm` start no number.
        let stem = before.trim_end_matches(['+', '-']);
        let is_inner = stem.ends_with(|c: char| c.is_alphabetic() || c == '.');
        spelling += rewrite(run).filter(|_| !is_inner).as_deref().unwrap_or(run);
        text = after;
    }
    spelling + text
}

fn run_length(text: &str) -> usize {
    let ends = |&(place, mark): &(usize, char)| {
        let after = text[place + mark.len_utf8()..].bytes();
        match after.take(4).take_while(u8::is_ascii_digit).count() {
            _ if mark.is_ascii_digit() => false,
            1.. if mark == ',' || mark == '.' => false,
            3 => !GROUP_MARKS.contains(&mark),
            _ => true,
        }
    };
    (text.char_indices().find(ends)).map_or(text.len(), |(place, _)| place)
}

/// `0.5` for `0,5`, and `0.1, 0.2` for `0,1,0,2`.
fn with_points(run: &str) -> Option<String> {
    let parts = Vec::from_iter(run.split(','));
    let (pairs, odd) = parts.as_chunks();
    let are_pairs = odd.is_empty() && parts.iter().all(|part| is_digits(part));
    let numbers = pairs.iter().map(|[whole, rest]| format!("{whole}.{rest}"));
    (are_pairs && (pairs.len() == 1 || pairs.iter().all(|[whole, _]| *whole == "0")))
        .then(|| Vec::from_iter(numbers).join(", "))
}

/// `1200` for `1,200` or `1 200`, and `1200.5` for `1,200.5` or `1.200,5`.
fn ungrouped(run: &str) -> Option<String> {
    let mark = run.chars().find(|c| !c.is_ascii_digit())?;
    let decimal = run.split_once(|c| c != mark && (c == '.' || c == ','));
    match decimal {
        // A single point is a decimal one.
        None if mark == '.' && run.matches('.').count() == 1 => None,
        None => without_groups(run, mark),
        Some((whole, rest)) if is_digits(rest) => {
            Some(format!("{}.{rest}", without_groups(whole, mark)?))
        }
        Some(_) => None,
    }
}

/// The digits of a whole number, if this mark could stand between its thousands.
pub fn without_groups(number: &str, mark: char) -> Option<String> {
    let (first, rest) = number.split_once(mark)?;
    let leads = is_digits(first) && first.len() <= 3 && !first.starts_with('0');
    let is_group = |group: &str| is_digits(group) && group.len() == 3;
    (leads && rest.split(mark).all(is_group)).then(|| number.replace(mark, ""))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_comma_inside_a_number_gets_each_spelling_that_it_may_stand_for() {
        for (text, spellings) in [
            ("0,5", "0.5"),
            ("0,890 cP", "0.890 cP"),
            ("−1,200", "−1200|−1.200"),
            ("1,000,000", "1000000"),
            ("1.000.000", "1000000"),
            ("1\u{202f}200", "1200"),
            ("1,200.5", "1200.5"),
            ("1.200,5", "1200.5"),
            ("1,5e-3", "1.5e-3"),
            ("0,1:0,6:0,05", "0.1:0.6:0.05"),
            ("1,5; 2,5", "1.5; 2.5"),
            ("0,1,0,25", "0.1, 0.25"),
            ("1, 200", ""),
            ("0.1,0.2", ""),
            ("0,0.125", ""),
            ("1,2,4", ""),
            ("1e-3,5", ""),
            ("1.200", ""),
        ] {
            assert_eq!(respellings(text).join("|"), spellings, "{text}");
        }
    }

    proptest! {
        #[test]
        fn a_percentage_is_the_float_of_its_fraction(tenths in 0..1000) {
            let percent = format!("{}.{} %", tenths / 10, tenths % 10);
            prop_assert_eq!(parse(&percent), format!("0.{tenths:03}").parse().ok());
        }

        #[test]
        fn a_respelling_keeps_every_digit(text in "[0-9,. ’−e%;:\u{202f}]{0,12}") {
            let digits = |text: &str| text.replace(|c: char| !c.is_ascii_digit(), "");
            for spelling in respellings(&text) {
                prop_assert_eq!(digits(&spelling), digits(&text));
            }
        }
    }
}
