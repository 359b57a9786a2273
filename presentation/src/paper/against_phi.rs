//! Panels against φ, for λ = 1, 2 and 4 at y₁ = 0.5.

use super::study::{Study, box_sizes, heading, symbols};
use super::theory::{Prediction, add_line, principal_peak};
use crate::figures::{Curve, Lines, Scalar, Values, key, realised_y1};
use crate::plot::{Axis, Colour, Datum, Plot, Series, Style};
use stokesd_analysis::{DivergenceFit, Measured, PointResult, Property};

const LAMBDAS: [f64; 3] = [1.0, 2.0, 4.0];
pub(super) const PAIRWISE: &str = "pairwise_additive";

/// What such a panel shows.
#[derive(Clone)]
pub(super) struct AgainstPhi {
    pub scalar: Scalar,
    /// From 0. With two, each mixture has a series for each.
    pub species: &'static [usize],
    pub x: Axis,
    pub y: Axis,
    /// The span of φ that is drawn.
    pub span: [f64; 2],
    pub widest_ratio: f64,
    /// What is drawn, from φ and the property. It must be linear in the property.
    pub shown: fn(f64, f64) -> f64,
    pub methods: &'static [&'static str],
}

/// One composition and species, with its look and its points in each layer.
struct Track<'a> {
    lambda: f64,
    species: usize,
    label: String,
    colour: Colour,
    shape: usize,
    layers: Vec<Vec<&'a PointResult>>,
}

impl AgainstPhi {
    pub(super) fn new(
        scalar: Scalar,
        species: &'static [usize],
        methods: &'static [&'static str],
    ) -> Self {
        let label = scalar.symbol().concat();
        let label = match species {
            [only] => label.replace("*α*", &(only + 1).to_string()),
            _ => label,
        };
        Self {
            scalar,
            species,
            x: Axis::linear("*φ*"),
            y: Axis::linear(label),
            span: [0.0, 0.67],
            widest_ratio: 4.0,
            shown: |_, value| value,
            methods,
        }
    }

    /// The same near close packing, where no approximation holds.
    pub(super) fn dense(&self, from: f64) -> Self {
        Self {
            span: [from, 0.665],
            methods: &[],
            ..self.clone()
        }
    }

    pub(super) fn plot(&self, study: &Study, panel: &str) -> Plot {
        self.plot_with(study, panel, |_, _, _| {})
    }

    /// With the fits of B ln(1/ε) + C, against φ or against ε.
    pub(super) fn plot_with_fits(&self, study: &Study, panel: &str, against_gap: bool) -> Plot {
        let place = |phi: f64, fit: &DivergenceFit| {
            if against_gap {
                1.0 - phi / fit.phi_m.mean
            } else {
                phi
            }
        };
        let mut plot = self.plot_with(study, panel, |track, lines, markers| {
            for (index, layer) in study.layers.iter().enumerate() {
                let (fit, data) = (layer.fit(track.lambda), &mut markers[index].values);
                let Some(fit) = fit else {
                    data.retain(|_| !against_gap);
                    continue;
                };
                let law = match self.scalar {
                    Scalar::Property(Property::ShearViscosity) => fit.shear_viscosity,
                    _ => fit.bulk_viscosity,
                };
                let densest = data.last().map_or(0.6, |datum| datum.x).min(fit.phi_m.mean);
                let datum = |step: u8| {
                    let phi = 0.6 + (densest - 0.6) * f64::from(step) / 32.0;
                    let value = law.c.mean - law.b.mean * (1.0 - phi / fit.phi_m.mean).ln();
                    Datum::exact(place(phi, fit), (self.shown)(phi, value))
                };
                lines.add(
                    &format!("logarithmic fit, {}", layer.name),
                    track.colour,
                    true,
                    (0..=32).map(datum).collect(),
                );
                data.iter_mut()
                    .for_each(|datum| datum.x = place(datum.x, fit));
            }
        });
        if against_gap {
            plot.x = Axis::logarithmic("*ε* = 1 − *φ*/*φ*_{m}");
        }
        plot
    }

    /// `amend` gets each track with its markers in each layer.
    fn plot_with(
        &self,
        study: &Study,
        panel: &str,
        amend: impl Fn(&Track, &mut Lines, &mut [Series]),
    ) -> Plot {
        let tracks = self.tracks(study);
        let (mut lines, mut markers, mut keys) = (Lines::default(), Vec::new(), Vec::new());
        for method in self.methods {
            for track in &tracks {
                add_line(&mut lines, track.colour, &self.theory(study, track, method));
            }
        }
        for track in &tracks {
            let series = |(index, points): (usize, &Vec<&PointResult>)| {
                let data = points
                    .iter()
                    .filter_map(|point| self.datum(point, track.species));
                let label = format!("{}, {}", track.label, study.layers[index].name);
                Series {
                    in_legend: false,
                    ..Series::new(
                        label,
                        track.colour,
                        symbols(index, track.shape),
                        data.collect(),
                    )
                }
            };
            let mut own = Vec::from_iter(track.layers.iter().enumerate().map(series));
            amend(track, &mut lines, &mut own);
            markers.extend(own);
            keys.push(Series {
                colour: track.colour,
                ..key(&track.label, Style::Filled(track.shape))
            });
        }
        // Open symbols would hide the filled ones that they agree with.
        markers.sort_by_key(|series| matches!(series.style, Style::Filled(_)));
        let x = Axis {
            range: Some(self.span),
            ..self.x.clone()
        };
        let mut plot = Plot::new("", x, self.y.clone());
        let points = tracks
            .iter()
            .flat_map(|track| track.layers.iter().flatten().copied());
        plot.heading = heading(panel, [box_sizes(points)]);
        let (layer_keys, line_keys) = (study.layer_keys(&markers, Style::Open(0)), lines.keys());
        plot.series = [lines.series, markers, keys, layer_keys, line_keys].concat();
        plot
    }

    fn tracks<'a>(&self, study: &Study<'a>) -> Vec<Track<'a>> {
        let mut tracks = Vec::new();
        for (rank, lambda) in LAMBDAS.into_iter().enumerate() {
            let mut layers =
                Vec::from_iter(study.layers.iter().map(|layer| layer.along_phi(lambda)));
            for points in &mut layers {
                points.retain(|point| (self.span[0]..=self.span[1]).contains(&point.phi));
            }
            if lambda > self.widest_ratio || layers.iter().all(Vec::is_empty) {
                continue;
            }
            let count = if lambda == 1.0 { 1 } else { self.species.len() };
            for (place, &species) in self.species.iter().enumerate().take(count) {
                let mut label = format!("*λ* = {lambda}");
                if lambda > 1.0 {
                    label += &format!(", {}", realised_y1(layers.iter().flatten().copied()));
                }
                if count > 1 {
                    label += &format!(", *α* = {}", species + 1);
                }
                let (colour, shape) = (Colour::ranked(rank, LAMBDAS.len()), rank + 2 * place);
                tracks.push(Track {
                    lambda,
                    species,
                    label,
                    colour,
                    shape,
                    layers: layers.clone(),
                });
            }
        }
        tracks
    }

    fn datum(&self, point: &PointResult, species: usize) -> Option<Datum> {
        let values = self.scalar.of(point, Values::Corrected)?;
        let value = values.get(species).or(values.first())?;
        let shown = |value| (self.shown)(point.phi, value);
        let error = value
            .stderr
            .map(|error| shown(value.mean + error) - shown(value.mean));
        Some(Datum::measured(
            point.phi,
            Measured::new(shown(value.mean), error),
        ))
    }

    fn theory(&self, study: &Study, track: &Track, method: &str) -> Vec<(f64, Prediction)> {
        let Some(points) = track.layers.iter().find(|points| !points.is_empty()) else {
            return Vec::new();
        };
        if (self.scalar, method) == (Scalar::PeakHeight, PAIRWISE) {
            return points
                .iter()
                .filter_map(|point| Some((point.phi, pairwise_peak(point)?)))
                .collect();
        }
        let step = |phi: f64| {
            let state = [track.lambda, phi, points[0].realised_y1];
            let own = study
                .theory
                .predict(method, (self.scalar, track.species), state)?;
            Some((
                phi,
                Prediction {
                    value: (self.shown)(phi, own.value),
                    ..own
                },
            ))
        };
        let hundredths = (1..=65).map(|step| f64::from(step) / 100.0);
        let phis = [0.001, 0.004].into_iter().chain(hundredths);
        phis.filter(|phi| (self.span[0]..=self.span[1]).contains(phi))
            .filter_map(step)
            .collect()
    }
}

/// The peak of a point's pairwise-additive H_NN, over Σ x_α μ₀,α.
fn pairwise_peak(point: &PointResult) -> Option<Prediction> {
    let (curve, validity) = Curve::Hydrodynamic.theory_data(point.curves.as_ref()?, "NN")?;
    let peak = point.peak?;
    Some(Prediction {
        title: Curve::Hydrodynamic.theory_title().to_owned(),
        value: principal_peak(&curve)?.y * peak.scaled_height.mean / peak.height.mean,
        within: validity.within,
    })
}
