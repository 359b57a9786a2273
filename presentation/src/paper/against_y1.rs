//! Panels against y₁, for λ = 2 at several φ.

use super::study::{Layer, Study, box_sizes, heading, symbols};
use super::theory::{Prediction, add_line, structure_peak};
use crate::figures::{Curve, Lines, Scalar, Values, key};
use crate::plot::{Axis, Colour, Datum, Plot, Series, Style};
use stokesd_analysis::PointResult;

/// A larger step in q·a₁ between neighbouring y₁ is no part of a curve.
const JUMP: f64 = 0.3;

/// What such a panel shows: a property over that of equal spheres, or the wavenumber of the peak.
#[derive(Clone, Copy)]
pub(super) struct AgainstY1 {
    pub scalar: Scalar,
    /// From 0.
    pub species: usize,
    pub label: &'static str,
    pub phis: &'static [f64],
    pub methods: &'static [&'static str],
}

impl AgainstY1 {
    pub(super) fn plot(&self, study: &Study, panel: &str) -> Plot {
        let (mut lines, mut markers, mut keys) = (Lines::default(), Vec::new(), Vec::new());
        let mut drawn = Vec::new();
        for (rank, &phi) in self.phis.iter().enumerate() {
            let (label, colour) = (
                format!("*φ* = {phi}"),
                Colour::ranked(rank, self.phis.len()),
            );
            let before = markers.len();
            for (index, layer) in study.layers.iter().enumerate() {
                let points = layer.along_y1(phi);
                let data =
                    Vec::from_iter(points.iter().filter_map(|point| self.datum(layer, point)));
                // A lone point belongs to the sweep along φ.
                if data.len() > 1 {
                    let label = format!("{label}, {}", layer.name);
                    markers.push(Series {
                        in_legend: false,
                        ..Series::new(label, colour, symbols(index, rank), data)
                    });
                    drawn.extend(points);
                }
            }
            if markers.len() > before {
                keys.push(Series {
                    colour,
                    ..key(label, Style::Filled(rank))
                });
                self.add_theory(study, phi, colour, &mut lines);
            }
        }
        markers.sort_by_key(|series| matches!(series.style, Style::Filled(_)));
        let x = Axis {
            range: Some([0.0, 1.0]),
            ..Axis::linear("*y*_{1}")
        };
        let mut plot = Plot::new("", x, Axis::linear(self.label));
        plot.heading = heading(panel, [Some("*λ* = 2".to_owned()), box_sizes(drawn)]);
        let (layer_keys, line_keys) = (study.layer_keys(&markers, Style::Open(0)), lines.keys());
        plot.series = [lines.series, markers, keys, layer_keys, line_keys].concat();
        plot
    }

    fn datum(&self, layer: &Layer, point: &PointResult) -> Option<Datum> {
        let mut value = *self
            .scalar
            .of(point, Values::Corrected)?
            .get(self.species)?;
        if self.scalar != Scalar::PeakWavenumber {
            let equal = layer.at(1.0, point.phi, point.y1)?;
            value = value.over(*self.scalar.of(equal, Values::Corrected)?.first()?);
        }
        Some(Datum::measured(point.realised_y1, value))
    }

    fn add_theory(&self, study: &Study, phi: f64, colour: Colour, lines: &mut Lines) {
        let shares = |steps: u8| {
            (0..=steps)
                .map(move |step| (f64::from(step) / f64::from(steps)).clamp(1e-3, 1.0 - 1e-3))
        };
        for method in self.methods {
            let step = |y1: f64| {
                let predict = |state| {
                    study
                        .theory
                        .predict(method, (self.scalar, self.species), state)
                };
                let (own, equal) = (predict([2.0, phi, y1])?, predict([1.0, phi, 0.5])?);
                // A ratio to a reference that has passed through zero means nothing.
                let equal = Some(equal).filter(|equal| equal.value > 0.0)?;
                Some((
                    y1,
                    Prediction {
                        value: own.value / equal.value,
                        ..own
                    },
                ))
            };
            add_line(lines, colour, &Vec::from_iter(shares(10).filter_map(step)));
        }
        if self.scalar == Scalar::PeakWavenumber {
            let points = study.layers.iter().flat_map(|layer| layer.along_y1(phi));
            let mut ranges = points
                .filter_map(|point| Curve::Structure.theory_data(point.curves.as_ref()?, "NN"));
            let within = ranges.next().is_some_and(|(_, validity)| validity.within);
            let data = shares(50).filter_map(|y1| Some(Datum::exact(y1, structure_peak(phi, y1)?)));
            // The principal peak jumps from one maximum to another.
            for branch in Vec::from_iter(data).chunk_by(|a, b| (a.y - b.y).abs() < JUMP) {
                lines.add(
                    "peak of the Percus–Yevick *S*_{NN}",
                    colour,
                    within,
                    branch.to_vec(),
                );
            }
        }
    }
}
