//! Numbers as text, with the digits that they deserve.

use stokesd_common::numbers;

use crate::Measured;

/// An input, without the digits that only rounding put there.
pub fn short(value: f64) -> String {
    rounded(value, 5)
}

pub fn short_list(values: impl Iterator<Item = f64>) -> String {
    values.map(short).collect::<Vec<_>>().join(", ")
}

/// To so many significant digits.
pub fn rounded(value: f64, digits: usize) -> String {
    numbers::rounded(value, digits).to_string()
}

/// A number rounded to this many digits, with an exponent only if it is very large or small.
pub fn significant(number: f64, digits: usize) -> String {
    let rounded = numbers::rounded(number, digits);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// A mean to the second digit of its standard error, or to six digits if it has none to speak of.
pub fn with_errors(value: Measured) -> String {
    let magnitude = |x: f64| x.abs().max(1e-300).log10().floor() as i32;
    let finest = magnitude(value.mean) - 5;
    let error = value
        .stderr
        .or(value.probe_error.filter(|&error| error > 0.0));
    let last_digit = error.map_or(finest, |error| (magnitude(error) - 1).max(finest));
    let decimals = (-last_digit).clamp(0, 15) as usize;
    let decimals = if value.mean == 0.0 {
        decimals.min(3)
    } else {
        decimals
    };
    let mut text = format!("{:.decimals$}", value.mean);
    if let Some(error) = error {
        text += &format!(" ± {error:.decimals$}");
    }
    if let Some(error) = value.truncation_error {
        text += &format!(" [{error:.decimals$}]");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mean_shows_the_digits_that_its_error_supports() {
        let show = |mean, error| with_errors(Measured::new(mean, error));
        assert_eq!(show(0.466_561, Some(0.002_175)), "0.4666 ± 0.0022");
        assert_eq!(show(-1234.56, Some(120.3)), "-1235 ± 120");
        assert_eq!(show(5.777_420_66, None), "5.77742");
        assert_eq!(show(2.0, Some(0.0)), "2.00000 ± 0.00000");
    }
}
