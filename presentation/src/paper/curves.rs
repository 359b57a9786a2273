//! Panels of H(q), S(q) and g(r). A second model is drawn as lines, since symbols would crowd.

use super::study::{Layer, Study, box_sizes, heading, spheres};
use crate::figures::{Curve, key, point_label, realised_y1, theory_line};
use crate::plot::{Axis, Colour, Datum, Plot, Series, Style};
use stokesd_analysis::PointResult;

const SOLID: usize = 0;
const DASHED: usize = 1;
/// The paper draws the pairwise-additive H up to here, to show how it fails.
const DENSEST_THEORY: f64 = 0.4;
/// Each H₁₂ stands this far above the last, since they all swing about zero.
const SHIFT: f64 = 0.1;

/// The panel as it fills up.
struct Panel<'s, 'a> {
    study: &'s Study<'a>,
    curve: Curve,
    lines: Vec<Series>,
    measured: Vec<Series>,
    keys: Vec<Series>,
    points: Vec<&'a PointResult>,
}

/// One curve: which, how it looks, and how it is moved.
struct Trace<'t> {
    pair: &'t str,
    label: String,
    colour: Colour,
    shape: usize,
    /// The radius that is the unit of length and of mobility.
    unit: f64,
    shift: f64,
}

impl Trace<'_> {
    fn place(&self, data: Vec<Datum>) -> Vec<Datum> {
        let place = |datum: Datum| Datum {
            x: datum.x * self.unit,
            y: datum.y * self.unit + self.shift,
            error: datum.error.map(|error| error * self.unit),
        };
        data.into_iter().map(place).collect()
    }
}

impl<'s, 'a> Panel<'s, 'a> {
    fn new(study: &'s Study<'a>, curve: Curve) -> Self {
        let (lines, measured, keys, points) = Default::default();
        Self {
            study,
            curve,
            lines,
            measured,
            keys,
            points,
        }
    }

    /// `points` has one entry for each layer.
    fn add(&mut self, trace: &Trace, points: &[Option<&'a PointResult>], with_theory: bool) {
        let mut theory = None;
        for (index, (layer, point)) in self.study.layers.iter().zip(points).enumerate() {
            let Some((point, curves)) =
                point.and_then(|point| Some((point, point.curves.as_ref()?)))
            else {
                continue;
            };
            let data = trace.place(self.curve.data(curves, trace.pair, false));
            let style = if index == 0 {
                Style::Filled(trace.shape)
            } else {
                Style::Line(SOLID)
            };
            let label = format!("{}, {}", trace.label, layer.name);
            (self.measured).push(Series {
                in_legend: false,
                ..Series::new(label, trace.colour, style, data)
            });
            self.points.push(point);
            theory = theory.or_else(|| self.curve.theory_data(curves, trace.pair));
        }
        if points.iter().any(Option::is_some) {
            (self.keys).push(Series {
                colour: trace.colour,
                ..key(&trace.label, Style::Filled(trace.shape))
            });
        }
        if let Some((line, validity)) = theory.filter(|_| with_theory) {
            (self.lines).push(theory_line(
                trace.colour,
                DASHED,
                validity.within,
                trace.place(line),
            ));
        }
    }

    fn finish(mut self, [x, y]: [Axis; 2], panel: &str, state: Option<String>) -> Plot {
        self.keys
            .extend(self.study.layer_keys(&self.measured, Style::Line(SOLID)));
        if !self.lines.is_empty() {
            self.keys
                .push(key(self.curve.theory_title(), Style::Line(DASHED)));
        }
        if self.lines.iter().any(|line| line.faint) {
            self.keys.push(Series {
                faint: true,
                ..key("beyond its range", Style::Line(DASHED))
            });
        }
        let mut plot = Plot::new("", x, y);
        plot.heading = heading(panel, [state, box_sizes(self.points)]);
        plot.series = [self.lines, self.measured, self.keys].concat();
        plot
    }
}

fn in_each_layer<'a>(
    study: &Study<'a>,
    find: impl Fn(&Layer<'a>) -> Option<&'a PointResult>,
) -> Vec<Option<&'a PointResult>> {
    study.layers.iter().map(find).collect()
}

/// H₂₂ is on the scale of the large spheres, so that it can be compared with H₁₁.
fn partial(pair: &str, label: String, rank: usize, count: usize) -> Trace<'_> {
    let shift = if pair == "12" {
        SHIFT * rank as f64
    } else {
        0.0
    };
    Trace {
        pair,
        label: if shift > 0.0 {
            format!("{label} (+{shift:.1})")
        } else {
            label
        },
        colour: Colour::ranked(rank, count),
        shape: rank,
        unit: if pair == "22" { 2.0 } else { 1.0 },
        shift,
    }
}

fn partial_axes(pair: &str) -> [Axis; 2] {
    let [mut x, mut y] = Curve::Hydrodynamic.axes(pair);
    if pair == "22" {
        (x.label, y.label) = ("*qa*_{2}".to_owned(), y.label.replace("0,1", "0,2"));
    }
    x.range = Some([0.0, 10.0]);
    [x, y]
}

/// g or S at λ = 4, φ = 0.4, in the largest box. No model changes it, so one is enough.
pub(super) fn structure(study: &Study, curve: Curve, name: &str) -> Plot {
    let mut points = in_each_layer(study, |layer| layer.boxes(4.0, 0.4).pop());
    points.truncate(
        points
            .iter()
            .position(Option::is_some)
            .map_or(0, |first| first + 1),
    );
    let mut panel = Panel::new(study, curve);
    for (rank, pair) in ["11", "12", "22"].into_iter().enumerate() {
        let trace = Trace {
            unit: 1.0,
            shift: 0.0,
            label: format!("*αβ* = {pair}"),
            ..partial(pair, String::new(), rank, 3)
        };
        panel.add(&trace, &points, true);
    }
    // The noisiest curve goes at the back.
    panel.measured.reverse();
    let [mut x, mut y] = curve.axes("*αβ*");
    match curve {
        // The few large spheres have errors that would dwarf the rest.
        Curve::Radial => y.range = Some([0.0, 7.0]),
        _ => x.range = Some([0.0, 8.0]),
    }
    panel.finish(
        [x, y],
        name,
        points
            .iter()
            .flatten()
            .next()
            .map(|point| point_label(point)),
    )
}

/// H at λ = 2, φ = 0.1 in each box, raw and corrected, for the model that has the most boxes.
pub(super) fn finite_size(study: &Study, pair: &str, name: &str) -> Plot {
    let layers = study
        .layers
        .iter()
        .rev()
        .map(|layer| (layer.name, layer.boxes(2.0, 0.1)));
    let (model, boxes) = layers
        .max_by_key(|(_, boxes)| boxes.len())
        .unwrap_or_default();
    let [x, y] = partial_axes(pair);
    let mut plot = Plot::new("", x, y);
    for (rank, point) in boxes.iter().enumerate() {
        let Some(curves) = &point.curves else {
            continue;
        };
        let trace = Trace {
            shift: 0.0,
            ..partial(pair, String::new(), rank, boxes.len())
        };
        let data = |raw| trace.place(Curve::Hydrodynamic.data(curves, pair, raw));
        let label = format!("*N* = {}", spheres(point));
        plot.series.insert(
            0,
            Series::new("", trace.colour, Style::Line(SOLID), data(true)),
        );
        plot.series.push(Series::new(
            label,
            trace.colour,
            Style::Filled(rank),
            data(false),
        ));
    }
    plot.series.extend([
        key(format!("corrected, {model}"), Style::Filled(0)),
        key("raw", Style::Line(SOLID)),
    ]);
    let shares = (!boxes.is_empty()).then(|| realised_y1(boxes.iter().copied()));
    plot.heading = heading(name, [Some("*φ* = 0.1, *λ* = 2".to_owned()), shares]);
    plot
}

pub(super) fn has_several_boxes(study: &Study) -> bool {
    study
        .layers
        .iter()
        .any(|layer| layer.boxes(2.0, 0.1).len() > 1)
}

/// H at λ = 2, y₁ = 0.5 for six φ.
pub(super) fn along_phi(study: &Study, pair: &str, name: &str) -> Plot {
    let phis = [0.01, 0.1, 0.2, 0.4, 0.6, 0.635];
    let mut panel = Panel::new(study, Curve::Hydrodynamic);
    for (rank, phi) in phis.into_iter().enumerate() {
        let trace = partial(pair, format!("*φ* = {phi}"), rank, phis.len());
        let points = in_each_layer(study, |layer| layer.at(2.0, phi, 0.5));
        panel.add(&trace, &points, phi <= DENSEST_THEORY);
    }
    let state = (!panel.points.is_empty())
        .then(|| format!("*λ* = 2, {}", realised_y1(panel.points.clone())));
    panel.finish(partial_axes(pair), name, state)
}

/// H at λ = 2, φ = 0.4 for five y₁, beside that of equal spheres.
pub(super) fn along_y1(study: &Study, pair: &str, name: &str) -> Plot {
    let shares = [0.1, 0.3, 0.5, 0.7, 0.9];
    let mut panel = Panel::new(study, Curve::Hydrodynamic);
    for (rank, y1) in shares.into_iter().enumerate() {
        let points = in_each_layer(study, |layer| layer.at(2.0, 0.4, y1));
        let label = realised_y1(points.iter().flatten().copied());
        panel.add(&partial(pair, label, rank, shares.len()), &points, false);
    }
    let equal = study
        .layers
        .iter()
        .find_map(|layer| Some((layer.name, layer.at(1.0, 0.4, 0.5)?.curves.as_ref()?)));
    let has_mixtures = !panel.points.is_empty();
    let mut plot = panel.finish(
        partial_axes(pair),
        name,
        Some("*φ* = 0.4, *λ* = 2".to_owned()),
    );
    if let Some((model, curves)) = equal.filter(|_| pair != "12" && has_mixtures) {
        let data = Curve::Hydrodynamic.data(curves, "11", false);
        plot.series.push(Series::new(
            format!("equal spheres, {model}"),
            Colour::Ink,
            Style::Line(DASHED),
            data,
        ));
    }
    plot
}
