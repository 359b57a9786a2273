//! A property against φ or y₁, with one series for each composition and species.

use std::collections::{BTreeMap, BTreeSet};

use super::{Against, COLOURS, View, composition, finished, key, theory_line};
use crate::plot::{Axis, Datum, Plot, Series, Style};
use crate::table::short;
use crate::theory::PEAK;
use crate::{Approximation, CampaignResults, Measured, PointResult, Property, approximations};

/// Beyond this many groups, the legend is cut short and theory is left out.
const MOST_NAMED_GROUPS: usize = 12;
/// The steps of a theory line.
const THEORY_STEPS: u32 = 32;
/// Positive values that span more than this factor get a logarithmic axis, if they diverge.
const WIDE_SPAN: f64 = 25.0;

/// A number, or one per species, that each point has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scalar {
    Property(Property),
    PeakHeight,
    PeakWavenumber,
}

/// Which of a point's values.
#[derive(Clone, Copy, PartialEq)]
enum Values {
    Corrected,
    Raw,
    Ratio,
}

impl Scalar {
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Property(property) => property.key(),
            Self::PeakHeight => PEAK,
            Self::PeakWavenumber => "peak_wavenumber",
        }
    }

    pub(super) fn is_corrected(self) -> bool {
        matches!(self, Self::Property(property) if property.is_corrected())
    }

    fn is_per_species(self) -> bool {
        matches!(self, Self::Property(property) if property.is_per_species())
    }

    fn diverges(self) -> bool {
        use Property::*;
        matches!(
            self,
            Self::Property(ShearViscosity | BulkViscosity | Drag | MeanDrag | Permeability)
        )
    }

    fn title(self) -> &'static str {
        match self {
            Self::Property(property) => property.title(),
            Self::PeakHeight => "peak of the hydrodynamic function",
            Self::PeakWavenumber => "wavenumber of the peak of the hydrodynamic function",
        }
    }

    /// The symbol, and what it is measured in.
    fn symbol(self) -> [&'static str; 2] {
        use Property::*;
        match self {
            Self::Property(TranslationalDiffusivity) => ["*d*^{t}_{s,*α*}", "/*d*^{t}_{0,*α*}"],
            Self::Property(RotationalDiffusivity) => ["*d*^{r}_{s,*α*}", "/*d*^{r}_{0,*α*}"],
            Self::Property(Sedimentation) => ["*U*_{s,*α*}", "/*U*_{0,*α*}"],
            Self::Property(ShearViscosity) => ["*η*_{s}", "/*η*_{0}"],
            Self::Property(BulkViscosity) => ["(*κ*_{s} − *κ*_{0})", "/*η*_{0}"],
            Self::Property(Drag) => ["*F*_{*α*}", ""],
            Self::Property(MeanDrag) => ["⟨*F*⟩", ""],
            Self::Property(Permeability) => ["*k*", "/*a*^{2}_{1}"],
            Self::Property(HinderedTranslational) => ["*d*^{t}_{HD,*α*}", "/*d*^{t}_{0,*α*}"],
            Self::Property(HinderedRotational) => ["*d*^{r}_{HD,*α*}", "/*d*^{r}_{0,*α*}"],
            Self::PeakHeight => ["*H*_{NN}(*q*_{m})", "/⟨*μ*_{0}⟩"],
            Self::PeakWavenumber => ["*q*_{m}", "*a*_{1}"],
        }
    }

    fn of(self, point: &PointResult, values: Values) -> Option<Vec<Measured>> {
        let set = match values {
            Values::Corrected => &point.properties,
            Values::Raw => &point.raw,
            Values::Ratio => &point.monodisperse_ratios,
        };
        Some(match (self, values) {
            (Self::Property(property), _) => set.as_ref()?.get(property),
            (Self::PeakHeight, Values::Ratio) => vec![point.peak?.monodisperse_ratio?],
            (Self::PeakHeight, _) => vec![point.peak?.scaled_height],
            (Self::PeakWavenumber, Values::Ratio) => return None,
            (Self::PeakWavenumber, _) => vec![point.peak?.q],
        })
    }

    /// At y₁ = 0 the unit of length is the large radius. This turns it into the small one.
    fn in_small_radii(self, value: Measured, lambda: f64) -> Measured {
        match self {
            Self::Property(Property::Permeability) => value.scaled(lambda * lambda),
            Self::PeakWavenumber => value.scaled(1.0 / lambda),
            _ => value,
        }
    }

    /// The figure across a campaign's points.
    pub fn plot(self, results: &CampaignResults, view: &View) -> Plot {
        let groups = groups(&results.points, view);
        let sweep = Sweep {
            scalar: self,
            view,
            groups: &groups,
        };
        let markers = sweep.markers();
        let data = || markers.iter().flat_map(|series| &series.values);
        let [least, most] = extent(data().map(|datum| datum.y));
        let [symbol, scale] = self.symbol();
        let x = match view.against {
            Against::Phi => "*φ*",
            Against::Y1 => "*y*_{1}",
        };
        let y = Axis {
            logarithmic: self.diverges() && least > 0.0 && most > WIDE_SPAN * least,
            ..Axis::linear(if view.ratio {
                format!("{symbol} over that of equal spheres")
            } else {
                format!("{symbol}{scale}")
            })
        };
        let mut plot = Plot::new(self.title(), Axis::linear(x), y);
        let has_data = data().next().is_some();
        let has_theory =
            view.theory && !view.ratio && has_data && groups.len() <= MOST_NAMED_GROUPS;
        let (lines, line_keys) = if has_theory {
            sweep.theory()
        } else {
            Default::default()
        };
        let keys = if has_data {
            sweep.keys()
        } else {
            vec![key("no values yet", Style::Remark)]
        };
        // The axis stays put while the points come in.
        let places = groups
            .iter()
            .flat_map(|group| &group.points)
            .map(|point| sweep.x(point));
        let [first, last] = extent(places);
        let margin = if last > first {
            0.06 * (last - first)
        } else {
            0.05
        };
        plot.x.range = Some([
            if first > 0.0 {
                (first - margin).max(0.0)
            } else {
                -margin
            },
            last + margin,
        ]);
        if let [group] = &groups[..] {
            plot.heading = group.label.clone();
        }
        plot.series = [lines, markers, keys, line_keys].concat();
        let points = groups.iter().flat_map(|group| group.points.iter().copied());
        finished(plot, &results.campaign, points, view)
    }
}

fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[a, b], x| {
        [a.min(x), b.max(x)]
    })
}

/// The points that differ only in the coordinate on the axis.
struct Group<'a> {
    label: String,
    points: Vec<&'a PointResult>,
}

/// What sets a point's group apart, if the view shows it. Positive numbers sort as their bits do.
fn group_key(point: &PointResult, view: &View) -> Option<Vec<u64>> {
    let is_held = |value: f64| view.at.is_none_or(|at| (value - at).abs() < 1e-9);
    let numbers = match view.against {
        Against::Phi if point.radii.len() == 1 => (!view.ratio).then(Vec::new)?,
        Against::Phi => is_held(point.y1).then(|| [&point.radii[..], &point.shares].concat())?,
        Against::Y1 => {
            let is_pair = point.lambda > 1.0 && point.radii.len() <= 2;
            (is_pair && is_held(point.lambda)).then(|| vec![point.lambda, point.phi])?
        }
    };
    Some(numbers.into_iter().map(f64::to_bits).collect())
}

fn groups<'a>(points: &'a [PointResult], view: &View) -> Vec<Group<'a>> {
    let mut by_key: BTreeMap<Vec<u64>, Vec<&PointResult>> = BTreeMap::new();
    for point in points {
        if let Some(key) = group_key(point, view) {
            by_key.entry(key).or_default().push(point);
        }
    }
    let group = |mut points: Vec<&'a PointResult>| {
        points.sort_by(|a, b| a.phi.total_cmp(&b.phi).then(a.y1.total_cmp(&b.y1)));
        points.dedup_by(|a, b| a.phi == b.phi && (view.against == Against::Phi || a.y1 == b.y1));
        let label = match view.against {
            Against::Phi => composition(points[0]),
            Against::Y1 => format!(
                "*λ* = {}, *φ* = {}",
                short(points[0].lambda),
                short(points[0].phi)
            ),
        };
        Group { label, points }
    };
    by_key.into_values().map(group).collect()
}

/// The views that show every sweep of a campaign, with few enough series in each.
pub(super) fn views(points: &[PointResult]) -> Vec<View> {
    let mut views = Vec::new();
    for against in [Against::Phi, Against::Y1] {
        let whole = View {
            against,
            ..View::default()
        };
        let is_sweep = |view: &View| {
            let is_line = |group: &Group| {
                let mixtures = group.points.iter().filter(|point| point.radii.len() > 1);
                group.points.len() > 1 && (view.at.is_none() || mixtures.count() > 0)
            };
            groups(points, view).iter().any(is_line)
        };
        if groups(points, &whole).len() <= COLOURS {
            views.extend(Some(whole).filter(is_sweep));
            continue;
        }
        let mixtures = points.iter().filter(|point| point.radii.len() > 1);
        let held = mixtures.map(|point| {
            if against == Against::Phi {
                point.y1
            } else {
                point.lambda
            }
        });
        let held: BTreeSet<u64> = held.map(f64::to_bits).collect();
        let at = |bits| View {
            at: Some(f64::from_bits(bits)),
            ..whole.clone()
        };
        // Scattered points would give a figure each.
        let is_few = held.len() <= 4 * COLOURS;
        let split = if is_few {
            held.into_iter().map(at).collect()
        } else {
            vec![whole.clone()]
        };
        views.extend(split.into_iter().filter(is_sweep));
    }
    if views.is_empty() {
        views.push(View::default());
    }
    views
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

    /// The lines of every method that applies, and their entries in the legend.
    fn theory(&self) -> (Vec<Series>, Vec<Series>) {
        let (mut lines, mut titles) = (Vec::new(), Vec::new());
        for (index, group) in self.groups.iter().enumerate() {
            let steps = self.theory_along(group);
            let methods = steps.first().map_or(&[][..], |(_, methods)| methods);
            for (place, method) in methods.iter().enumerate() {
                if !titles.contains(&method.title) {
                    titles.push(method.title.clone());
                }
                let dashes = titles
                    .iter()
                    .take_while(|title| **title != method.title)
                    .count();
                // Methods hold from the dilute limit up to some φ.
                let valid = steps
                    .iter()
                    .take_while(|(_, all)| all[place].validity.within)
                    .count();
                for species in 0..method.values.len() {
                    let (colour, _) = self.colour_and_shape(index, species);
                    for (within, part) in
                        [(true, &steps[..valid]), (false, &steps[valid.max(1) - 1..])]
                    {
                        let datum = |(x, all): &(f64, Vec<Approximation>)| {
                            Datum::exact(*x, all[place].values[species])
                        };
                        if part.len() > 1 {
                            lines.push(theory_line(
                                colour,
                                dashes,
                                within,
                                part.iter().map(datum).collect(),
                            ));
                        }
                    }
                }
            }
        }
        let entry = |(dashes, title)| key(title, Style::Line(dashes));
        let mut keys: Vec<Series> = titles.into_iter().enumerate().map(entry).collect();
        if lines.iter().any(|line| line.faint) {
            keys.push(Series {
                faint: true,
                ..key("beyond its range", Style::Line(0))
            });
        }
        (lines, keys)
    }

    /// This scalar's approximations at each step along the axis, from one end of the group to the other.
    fn theory_along(&self, group: &Group) -> Vec<(f64, Vec<Approximation>)> {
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
        let [first, last] = match (
            self.view.against,
            extent(group.points.iter().map(|point| point.phi)),
        ) {
            (Against::Y1, _) => [1e-3, 1.0 - 1e-3],
            (Against::Phi, [first, last]) if first < last => [first, last],
            (Against::Phi, [only, _]) => [(only - 0.05).max(only / 2.0), only + 0.05],
        };
        let step = |step| {
            let x = first + (last - first) * f64::from(step) / f64::from(THEORY_STEPS);
            let fractions: Vec<f64> = match self.view.against {
                Against::Phi => point
                    .realised_shares
                    .iter()
                    .map(|share| share * x)
                    .collect(),
                Against::Y1 => vec![x * point.phi, (1.0 - x) * point.phi],
            };
            let mut all = approximations(&point.radii, &fractions, &point.densities).ok()?;
            all.retain(applies);
            Some((x, all))
        };
        (0..=THEORY_STEPS).map_while(step).collect()
    }
}
