//! A property against φ or y₁, with one series for each composition and species.

use super::groups::{Group, groups};
use super::scalar::Values;
use super::{Against, COLOURS, Scalar, View, finished, is_near_range, key, theory_line};
use crate::plot::{Axis, Datum, Plot, Series, Style};
use crate::{Approximation, CampaignResults, DivergenceFit, PointResult, Property, approximations};

/// Beyond this many groups, the legend is cut short and theory is left out.
const MOST_NAMED_GROUPS: usize = 12;
/// The steps of a line.
const STEPS: u32 = 32;
/// Positive values that span more than this factor get a logarithmic axis, if they diverge.
const WIDE_SPAN: f64 = 25.0;

impl Scalar {
    /// The figure across a campaign's points.
    pub fn plot(self, results: &CampaignResults, view: &View) -> Plot {
        let groups = groups(&results.points, view);
        let sweep = Sweep {
            scalar: self,
            view,
            groups: &groups,
        };
        let markers = sweep.markers();
        // While points come in, the axis holds them all and stays put.
        let is_live = !results.campaign.state.is_final();
        let points = (groups.iter().flat_map(|group| group.points.iter().copied()))
            .filter(|point| is_live || point.configurations > 0);
        let mut plot = Plot::new(
            self.title(),
            sweep.x_axis(points.clone()),
            sweep.y_axis(&markers),
        );
        if let [group] = &groups[..] {
            plot.heading = group.label.clone();
        }
        if markers.iter().any(|series| !series.values.is_empty()) {
            let mut lines = Lines::default();
            if view.theory && !view.ratio && groups.len() <= MOST_NAMED_GROUPS {
                sweep.add_theory(&mut lines);
                sweep.add_fits(&mut lines, &results.divergence_fits);
            }
            let line_keys = lines.keys();
            plot.series = [lines.series, markers, sweep.keys(), line_keys].concat();
        }
        finished(plot, &results.campaign, points, view)
    }
}

fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[a, b], x| {
        [a.min(x), b.max(x)]
    })
}

fn steps([first, last]: [f64; 2]) -> impl Iterator<Item = f64> {
    (0..=STEPS).map(move |step| first + (last - first) * f64::from(step) / f64::from(STEPS))
}

/// Lines in the colours of their data, with one pattern of dashes for each method.
#[derive(Default)]
struct Lines {
    series: Vec<Series>,
    methods: Vec<String>,
}

impl Lines {
    fn add(&mut self, method: &str, colour: usize, within: bool, values: Vec<Datum>) {
        if values.len() < 2 {
            return;
        }
        let dashes = self
            .methods
            .iter()
            .take_while(|known| *known != method)
            .count();
        if dashes == self.methods.len() {
            self.methods.push(method.to_owned());
        }
        self.series
            .push(theory_line(colour, dashes, within, values));
    }

    fn keys(&self) -> Vec<Series> {
        let entry = |(dashes, method)| key(method, Style::Line(dashes));
        let mut keys: Vec<Series> = self.methods.iter().enumerate().map(entry).collect();
        if self.series.iter().any(|line| line.faint) {
            keys.push(Series {
                faint: true,
                ..key("beyond its range", Style::Line(0))
            });
        }
        keys
    }
}

struct Sweep<'a> {
    scalar: Scalar,
    view: &'a View,
    groups: &'a [Group<'a>],
}

impl Sweep<'_> {
    fn x(&self, point: &PointResult) -> f64 {
        match self.view.against {
            Against::Phi => point.phi,
            Against::Y1 => point.realised_y1,
        }
    }

    fn x_axis<'p>(&self, points: impl Iterator<Item = &'p PointResult>) -> Axis {
        let label = match self.view.against {
            Against::Phi => "*φ*",
            Against::Y1 => "*y*_{1}",
        };
        let [first, last] = extent(points.map(|point| self.x(point)));
        let margin = if last > first {
            0.06 * (last - first)
        } else {
            0.05
        };
        let floor = if first > 0.0 { 0.0 } else { -margin };
        Axis {
            range: Some([(first - margin).max(floor), last + margin]),
            ..Axis::linear(label)
        }
    }

    fn y_axis(&self, markers: &[Series]) -> Axis {
        let [symbol, mut scale] = self.scalar.symbol();
        if self.view.ratio {
            scale = " over that of equal spheres";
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
            Against::Phi => group.points[0].radii.len(),
            Against::Y1 => 2,
        }
    }

    fn most_species(&self) -> usize {
        self.groups
            .iter()
            .map(|group| self.species(group))
            .max()
            .unwrap_or(1)
    }

    /// Groups differ in colour and species in shape. Whichever is not needed helps the other.
    fn colour_and_shape(&self, group: usize, species: usize) -> (usize, usize) {
        let colour = if self.groups.len() == 1 {
            species
        } else {
            group
        };
        (
            colour,
            if self.most_species() == 1 {
                group + group / COLOURS
            } else {
                species
            },
        )
    }

    fn has_raw(&self) -> bool {
        self.view.raw && !self.view.ratio && self.scalar.is_corrected()
    }

    fn markers(&self) -> Vec<Series> {
        let main = if self.view.ratio {
            Values::Ratio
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
                all.extend(
                    (0..self.species(group)).map(|species| self.series(index, species, values)),
                );
            }
        }
        all
    }

    fn series(&self, index: usize, species: usize, values: Values) -> Series {
        let group = &self.groups[index];
        let datum = |point: &&PointResult| {
            let found = self.scalar.of(point, values)?;
            let only_large = self.view.against == Against::Y1 && point.y1 == 0.0;
            let absent = usize::from(only_large && self.scalar.is_per_species());
            let value = *found.get(species.checked_sub(absent)?)?;
            let value = if only_large {
                self.scalar.in_small_radii(value, point.lambda)
            } else {
                value
            };
            Some(Datum::measured(self.x(point), value))
        };
        let mut label = group.label.clone();
        if self.species(group) > 1 {
            label += &format!(", species {}", species + 1);
        }
        let (colour, shape) = self.colour_and_shape(index, species);
        let style = if values == Values::Raw {
            label += ", finite box";
            Style::Open(shape)
        } else {
            Style::Filled(shape)
        };
        let data = group.points.iter().filter_map(datum).collect();
        Series {
            in_legend: false,
            ..Series::new(label, Some(colour), style, data)
        }
    }

    /// The legend names colours and shapes separately, which takes fewer entries than each series.
    fn keys(&self) -> Vec<Series> {
        let (several, mut keys) = (self.groups.len() > 1, Vec::new());
        let named = if several { MOST_NAMED_GROUPS } else { 0 };
        for (index, group) in self.groups.iter().enumerate().take(named) {
            let (colour, shape) = self.colour_and_shape(index, 0);
            keys.push(Series {
                colour: Some(colour),
                ..key(&group.label, Style::Filled(shape))
            });
        }
        if self.groups.len() > MOST_NAMED_GROUPS {
            keys.push(key(
                format!("and {} more", self.groups.len() - named),
                Style::Remark,
            ));
        }
        for species in (0..self.most_species()).filter(|_| self.most_species() > 1) {
            let entry = key(format!("*α* = {}", species + 1), Style::Filled(species));
            keys.push(Series {
                colour: (!several).then_some(species),
                ..entry
            });
        }
        if self.has_raw() {
            keys.push(key("finite box", Style::Open(0)));
        }
        keys
    }

    fn add_theory(&self, lines: &mut Lines) {
        for (index, group) in self.groups.iter().enumerate() {
            let steps = self.theory_along(group);
            let methods = steps.first().map_or(&[][..], |step| &step.methods);
            for (place, method) in methods.iter().enumerate() {
                // Methods hold from the dilute limit up to some φ.
                let is_valid = |step: &&Step| step.methods[place].validity.within;
                let is_near = |step: &&Step| is_near_range(&method.validity, step.phi);
                let valid = steps.iter().take_while(is_valid).count();
                let near = steps.iter().take_while(is_near).count();
                for (within, part) in [(true, 0..valid), (false, valid.saturating_sub(1)..near)] {
                    for species in 0..method.values.len() {
                        let datum =
                            |step: &Step| Datum::exact(step.x, step.methods[place].values[species]);
                        let values = steps[part.clone()].iter().map(datum).collect();
                        lines.add(
                            &method.title,
                            self.colour_and_shape(index, species).0,
                            within,
                            values,
                        );
                    }
                }
            }
        }
    }

    /// From one end of the group to the other.
    fn theory_along(&self, group: &Group) -> Vec<Step> {
        let Some(point) = group.points.iter().max_by_key(|point| point.radii.len()) else {
            return Vec::new();
        };
        let applies = |method: &Approximation| {
            method.property == self.scalar.key()
                && (point.radii.len() == 1 || method.validity.max_size_ratio > 1.0)
        };
        let is_sweepable = self.view.against == Against::Phi || point.radii.len() == 2;
        if !is_sweepable || !point.theory.iter().any(applies) {
            return Vec::new();
        }
        let phis = extent(group.points.iter().map(|point| point.phi));
        let range = match (self.view.against, phis) {
            (Against::Y1, _) => [1e-3, 1.0 - 1e-3],
            (Against::Phi, [first, last]) if first < last => phis,
            (Against::Phi, [only, _]) => [(only - 0.05).max(only / 2.0), only + 0.05],
        };
        let step = |x: f64| {
            let (phi, shares) = match self.view.against {
                Against::Phi => (x, point.realised_shares.clone()),
                Against::Y1 => (point.phi, vec![x, 1.0 - x]),
            };
            let fractions: Vec<f64> = shares.iter().map(|share| share * phi).collect();
            let mut methods = approximations(&point.radii, &fractions, &point.densities).ok()?;
            methods.retain(applies);
            Some(Step { x, phi, methods })
        };
        steps(range).map_while(step).collect()
    }

    fn add_fits(&self, lines: &mut Lines, fits: &[DivergenceFit]) {
        for fit in fits {
            let law = match (self.scalar, self.view.against) {
                (Scalar::Property(Property::ShearViscosity), Against::Phi) => fit.shear_viscosity,
                (Scalar::Property(Property::BulkViscosity), Against::Phi) => fit.bulk_viscosity,
                _ => return,
            };
            let datum = |phi: f64| {
                Datum::exact(
                    phi,
                    law.c.mean - law.b.mean * (1.0 - phi / fit.phi_m.mean).ln(),
                )
            };
            for (index, group) in self.groups.iter().enumerate() {
                let fitted = group
                    .points
                    .iter()
                    .filter(|point| fit.points.contains(&point.index));
                let [first, last] = extent(fitted.map(|point| point.phi));
                if first < last {
                    let values = steps([first, last]).map(datum).collect();
                    lines.add(
                        "logarithmic fit",
                        self.colour_and_shape(index, 0).0,
                        true,
                        values,
                    );
                }
            }
        }
    }
}

/// The approximations of one scalar at one place on the axis.
struct Step {
    x: f64,
    phi: f64,
    methods: Vec<Approximation>,
}
