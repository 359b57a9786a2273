//! A choice of whole numbers, such as `1,3,5-8`.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::Deserialize;

/// Some series or points, by their numbers.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Choice(Vec<RangeInclusive<usize>>);

impl Choice {
    pub fn contains(&self, number: usize) -> bool {
        self.0.iter().any(|run| run.contains(&number))
    }

    /// Whether it names only numbers of this range.
    pub fn is_within(&self, all: std::ops::Range<usize>) -> bool {
        (self.0.iter()).all(|run| all.contains(run.start()) && all.contains(run.end()))
    }
}

impl FromIterator<usize> for Choice {
    fn from_iter<I: IntoIterator<Item = usize>>(numbers: I) -> Self {
        let mut numbers = Vec::from_iter(numbers);
        numbers.sort_unstable();
        let runs = numbers.chunk_by(|a, b| b - a <= 1);
        Self(runs.map(|run| run[0]..=run[run.len() - 1]).collect())
    }
}

impl FromStr for Choice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let run = |part: &str| {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let run = first.trim().parse().ok()?..=last.trim().parse().ok()?;
            (!run.is_empty()).then_some(run)
        };
        let runs: Option<_> = text.split(',').map(run).collect();
        runs.map(Self)
            .ok_or_else(|| format!("{text:?} is no list of whole numbers such as 1,3,5-8"))
    }
}

impl TryFrom<String> for Choice {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let run = |run: &RangeInclusive<usize>| match (run.start(), run.end()) {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}-{last}"),
        };
        formatter.write_str(&Vec::from_iter(self.0.iter().map(run)).join(","))
    }
}
