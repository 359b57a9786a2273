//! The keys of a campaign. Validation, the flags, the OpenAPI schema and the dashboard's form all
//! come from one table of them.

mod table;

use std::ops::Bound::{self, Excluded, Included, Unbounded};

pub use super::spelling::nearest;
use crate::Dimension;
pub use table::KEYS;

/// One key of a campaign.
#[derive(Debug, Clone, Copy)]
pub struct Key {
    pub name: &'static str,
    pub section: Section,
    pub kind: Kind,
    pub count: Count,
    /// For the form, in the markup of the plots.
    pub label: &'static str,
    pub about: &'static str,
    /// A value, or words. Empty if leaving the key out needs no explaining.
    pub default: &'static str,
    /// The lowest and the highest value, in SI.
    pub range: (Bound<f64>, Bound<f64>),
    /// Whether the form shows it without being asked.
    pub is_common: bool,
}

/// What a key is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Composition,
    Sizes,
    Charge,
    Units,
    Packer,
    Model,
    Campaign,
}

/// What one value of a key is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Number,
    Whole,
    /// A number with a unit, as text.
    Amount(Dimension),
    Choice(&'static [&'static str]),
    /// True unless it is turned off.
    Switch,
    Text,
    /// The text of a CSV file, or lists under its headings.
    Table,
    /// A list of objects with the keys of a state point.
    Points,
}

/// How many values a key takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Count {
    One,
    /// One, or a list.
    Several,
}

impl Section {
    pub fn title(self) -> &'static str {
        match self {
            Self::Composition => "State points",
            Self::Sizes => "Size distribution",
            Self::Charge => "Charged spheres",
            Self::Units => "Units and measurements",
            Self::Packer => "Packings",
            Self::Model => "Model",
            Self::Campaign => "Campaign",
        }
    }
}

impl Key {
    pub fn named(name: &str) -> Option<&'static Self> {
        KEYS.iter().find(|key| key.name == name)
    }

    /// The same, or a list that only theory has.
    pub fn of_any_request(name: &str) -> Option<&'static Self> {
        const DISTANCES: &Key = &Key::new(Section::Units, "r", "", Kind::Number).several();
        Self::named(name).or((name == DISTANCES.name).then_some(DISTANCES))
    }

    /// The names of the keys that pass a test.
    pub(super) fn names(test: impl Fn(&Self) -> bool) -> Vec<&'static str> {
        KEYS.iter()
            .filter(|key| test(key))
            .map(|key| key.name)
            .collect()
    }

    /// Whether each of `points` may have it.
    pub(super) fn is_of_point(&self) -> bool {
        use Section::*;
        matches!(self.section, Composition | Sizes | Charge | Units) && self.kind != Kind::Points
    }

    /// Whether it says which packings to make, so that uploaded ones cannot have it.
    pub(super) fn decides_packings(&self) -> bool {
        use Section::*;
        matches!(self.section, Composition | Sizes | Charge | Packer)
    }

    /// Whether a range such as `0.1:0.6:0.05` may stand for values of its list.
    pub fn takes_ranges(&self) -> bool {
        self.count == Count::Several
            && matches!(self.kind, Kind::Number | Kind::Whole | Kind::Amount(_))
    }

    const fn new(section: Section, name: &'static str, label: &'static str, kind: Kind) -> Self {
        Self {
            name,
            section,
            kind,
            count: Count::One,
            label,
            about: "",
            default: "",
            range: (Unbounded, Unbounded),
            is_common: false,
        }
    }

    const fn about(self, about: &'static str) -> Self {
        Self { about, ..self }
    }

    const fn by_default(self, default: &'static str) -> Self {
        Self { default, ..self }
    }

    const fn several(self) -> Self {
        let count = Count::Several;
        Self { count, ..self }
    }

    const fn common(self) -> Self {
        let is_common = true;
        Self { is_common, ..self }
    }

    const fn at_least(mut self, lowest: f64) -> Self {
        self.range.0 = Included(lowest);
        self
    }

    const fn above(mut self, limit: f64) -> Self {
        self.range.0 = Excluded(limit);
        self
    }

    const fn at_most(mut self, highest: f64) -> Self {
        self.range.1 = Included(highest);
        self
    }

    const fn below(mut self, limit: f64) -> Self {
        self.range.1 = Excluded(limit);
        self
    }
}
