//! H(q), S(q) or g(r) of one state point.

use std::collections::{BTreeMap, BTreeSet};

use stokesd_analysis::{
    CampaignInfo, Curves, MeasuredList, Physical, PointResult, TheoryCurves, Validity,
};

use super::finish::finished;
use super::lines::{is_near_range, key};
use super::view::MOST_CURVES;
use super::{Lines, View, ViewError, point_label};
use crate::plot::{Axis, Colour, Datum, Plot, Series, Style};

/// With more species than this, the curves of unlike pairs would drown the others.
const MOST_SPECIES_WITH_CROSS_TERMS: usize = 3;

/// One of a point's three kinds of curve.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Curve {
    Hydrodynamic,
    Structure,
    Radial,
}

impl Curve {
    pub const ALL: [Self; 3] = [Self::Hydrodynamic, Self::Structure, Self::Radial];

    /// Its name in JSON and CSV.
    pub fn key(self) -> &'static str {
        match self {
            Self::Hydrodynamic => "hydrodynamic_function",
            Self::Structure => "structure_factor",
            Self::Radial => "radial_distribution",
        }
    }

    /// Its grid, and its values by pair of species.
    pub(crate) fn of(self, curves: &Curves) -> (&[f64], &BTreeMap<String, MeasuredList>) {
        match self {
            Self::Hydrodynamic => (&curves.q, &curves.hydrodynamic_function),
            Self::Structure => (&curves.q, &curves.structure_factor),
            Self::Radial => (&curves.r, &curves.radial_distribution),
        }
    }

    pub(crate) fn theory(self, theory: &TheoryCurves) -> &BTreeMap<String, Vec<f64>> {
        match self {
            Self::Hydrodynamic => &theory.hydrodynamic_function,
            Self::Structure => &theory.structure_factor,
            Self::Radial => &theory.radial_distribution,
        }
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Hydrodynamic => "hydrodynamic function",
            Self::Structure => "structure factor",
            Self::Radial => "radial distribution",
        }
    }

    pub(crate) fn theory_title(self) -> &'static str {
        match self {
            Self::Hydrodynamic => "pairwise additive",
            _ => "Percus–Yevick",
        }
    }

    /// Its axes, with this subscript on its symbol.
    pub(crate) fn axes(self, subscript: &str) -> [Axis; 2] {
        let (x, y) = match self {
            Self::Hydrodynamic => ("*qa*_{1}", format!("*H*_{{{subscript}}}(*q*)/*μ*_{{0,1}}")),
            Self::Structure => ("*qa*_{1}", format!("*S*_{{{subscript}}}(*q*)")),
            Self::Radial => ("*r*/*a*_{1}", format!("*g*_{{{subscript}}}(*r*)")),
        };
        [Axis::linear(x), Axis::linear(y.replace("_{}", ""))]
    }

    /// One measured curve, if the point has it.
    pub(crate) fn data(self, curves: &Curves, pair: &str, raw: bool) -> Vec<Datum> {
        let (grid, corrected) = self.of(curves);
        let all = match self {
            Self::Hydrodynamic if raw => &curves.raw_hydrodynamic_function,
            _ => corrected,
        };
        let values = all.get(pair).into_iter().flat_map(MeasuredList::iter);
        self.beyond_contact(grid.iter().zip(values).map(|(&x, y)| Datum::measured(x, y)))
    }

    /// The theory of one curve, if it has any, and its range.
    pub(crate) fn theory_data(self, curves: &Curves, pair: &str) -> Option<(Vec<Datum>, Validity)> {
        let theory = curves.theory.as_ref()?;
        let values = self.of(curves).0.iter().zip(self.theory(theory).get(pair)?);
        let line = self.beyond_contact(values.map(|(&x, &y)| Datum::exact(x, y)));
        Some((line, *theory.validity.get(self.key())?))
    }

    /// g(r) is zero inside contact by definition, which needs no drawing.
    fn beyond_contact(self, data: impl Iterator<Item = Datum>) -> Vec<Datum> {
        data.skip_while(|datum| self == Self::Radial && datum.y == 0.0)
            .collect()
    }

    pub(super) fn check(self, points: &[&PointResult], view: &View) -> Result<(), ViewError> {
        if points.len() > MOST_CURVES {
            return Err(ViewError::new(
                "points",
                format!("must be at most {MOST_CURVES} in one figure"),
            ));
        }
        let measured = points.iter().filter_map(|point| point.curves.as_ref());
        let keys = BTreeSet::from_iter(
            measured.flat_map(|curves| self.of(curves).1.keys().map(String::as_str)),
        );
        match &view.pair {
            Some(pair) if !keys.contains(pair.as_str()) => Err(ViewError::new(
                "pair",
                match keys.is_empty() {
                    true => "cannot be chosen before the points have curves".to_owned(),
                    false => format!("must be one of {}", Vec::from_iter(keys).join(", ")),
                },
            )),
            _ => Ok(()),
        }
    }

    /// Puts the horizontal axis in nanometres.
    pub(super) fn put_in_si(self, series: &mut [Series], axis: &mut Axis, physical: &Physical) {
        let nanometres = physical.length_unit * 1e9;
        let (label, scale) = match self {
            Self::Radial => ("*r* (nm)", nanometres),
            _ => ("*q* (nm^{−1})", 1.0 / nanometres),
        };
        axis.label = label.to_owned();
        let data = series.iter_mut().flat_map(|series| &mut series.values);
        data.for_each(|datum| datum.x *= scale);
    }

    /// The figure for a point that has its curves. Until its first sample, it is empty.
    pub fn plot(self, campaign: &CampaignInfo, point: &PointResult, view: &View) -> Plot {
        let by_pair = point.radii.len() > 1 && !view.sums;
        let usual = if by_pair { "*αβ*" } else { "" };
        let [x, y] = self.axes(view.pair.as_deref().unwrap_or(usual));
        let mut plot = Plot::new(format!("{} of point {}", self.title(), point.index), x, y);
        plot.heading = point_label(point);
        if let Some(curves) = &point.curves {
            plot.series = self.series(curves, point, view);
        }
        if let Some(physical) = point.physical.as_ref().filter(|_| view.si) {
            self.put_in_si(&mut plot.series, &mut plot.x, physical);
        }
        finished(plot, campaign, [point].into_iter(), view)
    }

    fn series(self, curves: &Curves, point: &PointResult, view: &View) -> Vec<Series> {
        let species = point.radii.len();
        let mut drawing = Drawing::new(self, view);
        let shown = (self.of(curves).1.keys()).filter(|pair| is_shown(pair, species, view));
        for (index, pair) in shown.enumerate() {
            let look = (Colour::Category(index), index);
            drawing.add(self.label(pair, species), look, point, pair);
        }
        drawing.finish()
    }

    fn label(self, pair: &str, species: usize) -> String {
        let symbol = match self {
            Self::Hydrodynamic => "*H*",
            Self::Structure => "*S*",
            Self::Radial => "*g*",
        };
        match pair {
            _ if species == 1 => "simulation".to_owned(),
            "total" => format!("total {symbol}"),
            _ => format!("{symbol}_{{{pair}}}"),
        }
    }
}

/// Curves with their theory and their values in the finite box, as far as a view wants them.
pub(super) struct Drawing<'a> {
    curve: Curve,
    view: &'a View,
    lines: Lines,
    markers: Vec<Series>,
}

impl<'a> Drawing<'a> {
    pub(super) fn new(curve: Curve, view: &'a View) -> Self {
        let (lines, markers) = Default::default();
        Self {
            curve,
            view,
            lines,
            markers,
        }
    }

    fn has_raw(&self) -> bool {
        self.view.raw && self.curve == Curve::Hydrodynamic
    }

    pub(super) fn add(
        &mut self,
        label: String,
        (colour, shape): (Colour, usize),
        point: &PointResult,
        pair: &str,
    ) {
        let (curve, Some(curves)) = (self.curve, &point.curves) else {
            return;
        };
        if self.has_raw() {
            let (label, raw) = (
                format!("{label}, finite box"),
                curve.data(curves, pair, true),
            );
            self.markers.push(Series {
                in_legend: false,
                ..Series::new(label, colour, Style::Open(shape), raw)
            });
        }
        let data = curve.data(curves, pair, false);
        (self.markers).push(Series::new(label, colour, Style::Filled(shape), data));
        if let Some((line, validity)) = curve.theory_data(curves, pair)
            && self.view.theory
            && is_near_range(&validity, point.phi)
        {
            (self.lines).add(curve.theory_title(), colour, validity.within, line);
        }
    }

    pub(super) fn finish(self) -> Vec<Series> {
        let raw_key = self.has_raw().then(|| key("finite box", Style::Open(0)));
        let line_keys = self.lines.keys();
        [
            self.lines.series,
            self.markers,
            Vec::from_iter(raw_key),
            line_keys,
        ]
        .concat()
    }
}

fn is_shown(pair: &str, species: usize, view: &View) -> bool {
    if let Some(only) = &view.pair {
        return pair == only;
    }
    let sums = view.sums && species > 1;
    match pair.as_bytes() {
        [alpha @ b'1'..=b'9', beta] => {
            !sums && (alpha == beta || species <= MOST_SPECIES_WITH_CROSS_TERMS)
        }
        _ => sums,
    }
}
