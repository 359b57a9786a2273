//! Times and amounts of memory, as people read and write them.

use std::fmt::Display;
use std::time::Duration;

use stokesd_common::{Dimension, numbers};

/// A time in its largest fitting unit.
pub fn time(seconds: f64) -> String {
    match seconds {
        ..9.95 => format!("{seconds:.1} s"),
        ..120.0 => format!("{seconds:.0} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{:.1} h", seconds / 3600.0),
        _ => format!("{:.1} days", seconds / 86_400.0),
    }
}

pub fn memory(bytes: u64) -> String {
    match bytes as f64 / 1e6 {
        megabytes @ ..999.5 => format!("{megabytes:.0} MB"),
        megabytes => format!("{:.1} GB", megabytes / 1e3),
    }
}

/// "1 worker", "2 workers".
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Reads `500M` or `8G`, in powers of 1024 as Slurm does.
pub fn parse_memory(text: &str) -> Result<u64, String> {
    let units = [("M", 20), ("G", 30), ("T", 40)];
    let bytes = numbers::split(text).and_then(|(amount, unit)| {
        let unit = unit.to_ascii_uppercase();
        let unit = unit.trim_end_matches('B').trim_end_matches('I');
        let (_, shift) = units.iter().find(|(known, _)| *known == unit)?;
        Some(amount * (1u64 << shift) as f64)
    });
    let bytes = bytes.filter(|bytes| (1e6..1e16).contains(bytes));
    let fault = "expected an amount with its unit, such as 500M or 8G";
    (bytes.map(|bytes| bytes as u64)).ok_or_else(|| numbers::refusal(text, fault))
}

/// Reads `mm` or `2.5 um`, in metres.
pub fn parse_length_unit(text: &str) -> Result<f64, String> {
    let metres = Dimension::Length
        .parse(text)
        .or_else(|_| Dimension::Length.unit(text).map(|to_si| to_si(1.0)));
    let fault = "expected a unit such as mm, or a length such as \"2.5 um\"";
    (metres.ok().filter(|metres| (1e-12..1e6).contains(metres)))
        .ok_or_else(|| numbers::refusal(text, fault))
}

/// Reads `0.01`, `1%` or `−3`.
pub fn parse_number(text: &str) -> Result<f64, String> {
    numbers::parse(text).ok_or_else(|| numbers::refusal(text, "expected a finite number"))
}

/// Another reader of numbers, whose refusals also give the right spelling of `0,5`.
pub fn with_spelling<T, E: Display>(
    parse: fn(&str) -> Result<T, E>,
) -> impl Fn(&str) -> Result<T, String> + Clone {
    move |text| parse(text).map_err(|fault| numbers::refusal(text, fault))
}

pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = numbers::parse(text).filter(|seconds| (0.0..=1e9).contains(seconds));
    (seconds.map(Duration::from_secs_f64))
        .ok_or_else(|| numbers::refusal(text, "expected a number of seconds"))
}

pub fn parse_wall_time(text: &str) -> Result<Duration, &'static str> {
    let time = stokesd_worker::parse_slurm_time(text).filter(|time| !time.is_zero());
    time.ok_or("expected a time as Slurm writes it: minutes, 12:00:00 or 2-00:00:00")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_needs_its_unit() {
        assert_eq!(parse_memory("1.5GiB"), Ok(3 << 29));
        assert_eq!(parse_memory("500m"), Ok(500 << 20));
        for text in ["500", "-1G", "NaNG", "0G", "G", "infT"] {
            assert!(parse_memory(text).is_err(), "{text}");
        }
    }
}
