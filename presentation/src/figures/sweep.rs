//! A property against φ, y₁, λ or another swept key, with one series for each composition and species.

use stokesd_analysis::{Against, PointResult, SizeMeans};

use super::groups::Group;
use super::labels::{extent, power_of_ten};
use super::lines::key;
use super::scalar::Values;
use super::{Scalar, View};
use crate::plot::{Axis, Colour, Datum, Series, Style};

/// Positive values that span more than this factor get a logarithmic axis, if they diverge.
const WIDE_SPAN: f64 = 25.0;

pub(super) struct Sweep<'a> {
    pub scalar: Scalar,
    pub view: &'a View,
    pub groups: &'a [Group<'a>],
}

impl Sweep<'_> {
    fn x(&self, point: &PointResult) -> f64 {
        self.view.against.of(point).unwrap_or(f64::NAN)
    }

    pub(super) fn x_axis<'p>(&self, points: impl Iterator<Item = &'p PointResult>) -> Axis {
        let label = match self.view.against.names() {
            [_, _, symbol, ""] => symbol.to_owned(),
            [_, _, symbol, unit] => format!("{symbol} ({unit})"),
        };
        let [first, last] = extent(points.map(|point| self.x(point)));
        if self.view.against == Against::Salt && first > 0.0 && last > WIDE_SPAN * first {
            return Axis::logarithmic(label);
        }
        let margin = if last > first {
            0.06 * (last - first)
        } else {
            0.05
        };
        let floor = if first > 0.0 { 0.0 } else { first - margin };
        Axis {
            range: Some([(first - margin).max(floor), last + margin]),
            ..Axis::linear(label)
        }
    }

    /// It scales values in SI to a power of ten.
    pub(super) fn y_axis(&self, markers: &mut [Series]) -> Axis {
        let [mut symbol, mut scale] = self.scalar.symbol().map(str::to_owned);
        if self.view.averages {
            symbol = format!("⟨{}⟩", symbol.replace(",*α*", ""));
            scale = scale.replace(",*α*", "") + "(⟨*a*⟩)";
        }
        if let Some(species) = self.only_species() {
            [symbol, scale] = [symbol, scale].map(|text| text.replace("*α*", &species.to_string()));
        }
        if self.view.ratio {
            scale = " over that of equal spheres".to_owned();
        } else if self.view.si {
            let sizes = markers
                .iter()
                .flat_map(|series| &series.values)
                .map(|datum| datum.y.abs());
            let factor;
            (factor, scale) = power_of_ten(extent(sizes)[1], self.scalar.unit());
            for datum in markers.iter_mut().flat_map(|series| &mut series.values) {
                (datum.y, datum.error) =
                    (factor * datum.y, datum.error.map(|error| factor * error));
            }
        }
        let data = markers.iter().flat_map(|series| &series.values);
        let [least, most] = extent(data.map(|datum| datum.y));
        Axis {
            logarithmic: self.scalar.diverges() && least > 0.0 && most > WIDE_SPAN * least,
            ..Axis::linear(format!("{symbol}{scale}"))
        }
    }

    /// The number of series in a group.
    fn species(&self, group: &Group) -> usize {
        match self.view.against {
            _ if !self.scalar.is_per_species() => 1,
            _ if self.view.averages => SizeMeans::WEIGHTINGS.len(),
            Against::Y1 | Against::Lambda => 2,
            _ => (group.points.iter().map(|point| point.radii.len())).fold(1, usize::max),
        }
    }

    fn most_species(&self) -> usize {
        self.groups
            .iter()
            .map(|group| self.species(group))
            .max()
            .unwrap_or(1)
    }

    fn only_species(&self) -> Option<usize> {
        (self.view.species).filter(|_| self.scalar.is_per_species() && !self.view.averages)
    }

    pub(super) fn shows(&self, species: usize) -> bool {
        self.only_species().is_none_or(|only| only == species + 1)
    }

    /// Whether shapes are needed to tell species apart, since filled and open will not do.
    fn has_shapes_by_species(&self) -> bool {
        let (most, several) = (self.most_species(), self.groups.len() > 1);
        self.only_species().is_none() && most > 1 && (!several || most > 2 || self.has_raw())
    }

    /// Groups run from dark to light, and differ in shape too where that is free.
    pub(super) fn look(&self, group: usize, species: usize) -> (Colour, Style) {
        let colour = match self.groups.len() {
            1 => Colour::ranked(species, self.most_species()),
            count => Colour::ranked(group, count),
        };
        let style = match species {
            _ if self.has_shapes_by_species() => Style::Filled(species),
            1 if self.only_species().is_none() => Style::Open(group),
            _ => Style::Filled(group),
        };
        (colour, style)
    }

    fn has_raw(&self) -> bool {
        self.view.raw
            && !(self.view.ratio || self.view.si || self.view.averages)
            && self.scalar.is_corrected()
    }

    pub(super) fn markers(&self) -> Vec<Series> {
        let main = if self.view.ratio {
            Values::Ratio
        } else if self.view.averages {
            Values::Means
        } else {
            Values::Corrected
        };
        let mut all = Vec::new();
        for values in self
            .has_raw()
            .then_some(Values::Raw)
            .into_iter()
            .chain([main])
        {
            for (index, group) in self.groups.iter().enumerate() {
                // Equal spheres are the reference for any species.
                let count = self.species(group);
                let shown = (0..count).filter(|&species| count == 1 || self.shows(species));
                let mut own =
                    Vec::from_iter(shown.map(|species| self.series(index, species, values)));
                // An open symbol would hide a filled one of the same value.
                own.sort_by_key(|series| matches!(series.style, Style::Filled(_)));
                all.extend(own);
            }
        }
        all
    }

    fn series(&self, index: usize, species: usize, values: Values) -> Series {
        let group = &self.groups[index];
        let datum = |point: &&PointResult| {
            let found = match self.view.si {
                true => self.scalar.in_si(point, self.view)?,
                false => self.scalar.of(point, values)?,
            };
            let only_large = self.view.against == Against::Y1 && point.y1 == 0.0;
            let absent = usize::from(only_large && self.scalar.is_per_species());
            // Every class and every mean of a distribution starts from equal spheres.
            let is_limit = found.len() == 1 && self.view.against != Against::Y1;
            let value = *found.get(if is_limit {
                0
            } else {
                species.checked_sub(absent)?
            })?;
            let value = if only_large && !self.view.si {
                self.scalar.in_small_radii(value, point.lambda)
            } else {
                value
            };
            Some(Datum::measured(self.x(point), value))
        };
        let mut label = group.label.clone();
        if self.view.averages {
            label += &format!(", by {}", SizeMeans::WEIGHTINGS[species]);
        } else if self.species(group) > 1 {
            label += &format!(", species {}", species + 1);
        }
        let (colour, mut style) = self.look(index, species);
        if let (Values::Raw, Style::Filled(shape)) = (values, style) {
            label += ", finite box";
            style = Style::Open(shape);
        }
        let data = group.points.iter().filter_map(datum).collect();
        Series {
            in_legend: false,
            ..Series::new(label, colour, style, data)
        }
    }

    /// The legend names colours and shapes separately, which takes fewer entries than each series.
    pub(super) fn keys(&self) -> Vec<Series> {
        let (several, mut keys) = (self.groups.len() > 1, Vec::new());
        for (index, group) in self.groups.iter().enumerate().filter(|_| several) {
            let (colour, style) = self.look(index, 0);
            keys.push(Series {
                colour,
                ..key(&group.label, style)
            });
        }
        let has_species = self.most_species() > 1 && self.only_species().is_none();
        for species in (0..self.most_species()).filter(|_| has_species) {
            let name = match self.view.averages {
                true => format!("by {}", SizeMeans::WEIGHTINGS[species]),
                false => format!("*α* = {}", species + 1),
            };
            let (colour, style) = self.look(0, species);
            let colour = if several { Colour::Ink } else { colour };
            keys.push(Series {
                colour,
                ..key(name, style)
            });
        }
        if self.has_raw() {
            keys.push(key("finite box", Style::Open(0)));
        }
        keys
    }
}
