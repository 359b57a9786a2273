//! What the table says of one key.

use std::ops::Bound::{self, Excluded, Included, Unbounded};

use crate::Dimension;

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
    /// Whether each of `points` may have it.
    pub(crate) fn is_of_point(&self) -> bool {
        use Section::*;
        matches!(self.section, Composition | Sizes | Charge | Units) && self.kind != Kind::Points
    }

    /// Whether it says which packings to make, so that uploaded ones cannot have it.
    pub(crate) fn decides_packings(&self) -> bool {
        use Section::*;
        matches!(self.section, Composition | Sizes | Charge | Packer)
    }

    /// Whether a range such as `0.1:0.6:0.05` may stand for values of its list.
    pub fn takes_ranges(&self) -> bool {
        self.count == Count::Several
            && matches!(self.kind, Kind::Number | Kind::Whole | Kind::Amount(_))
    }

    pub(super) const fn new(
        section: Section,
        name: &'static str,
        label: &'static str,
        kind: Kind,
    ) -> Self {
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

    pub(super) const fn about(self, about: &'static str) -> Self {
        Self { about, ..self }
    }

    pub(super) const fn by_default(self, default: &'static str) -> Self {
        Self { default, ..self }
    }

    pub(super) const fn several(self) -> Self {
        let count = Count::Several;
        Self { count, ..self }
    }

    pub(super) const fn common(self) -> Self {
        let is_common = true;
        Self { is_common, ..self }
    }

    pub(super) const fn at_least(mut self, lowest: f64) -> Self {
        self.range.0 = Included(lowest);
        self
    }

    pub(super) const fn above(mut self, limit: f64) -> Self {
        self.range.0 = Excluded(limit);
        self
    }

    pub(super) const fn at_most(mut self, highest: f64) -> Self {
        self.range.1 = Included(highest);
        self
    }

    pub(super) const fn below(mut self, limit: f64) -> Self {
        self.range.1 = Excluded(limit);
        self
    }
}
