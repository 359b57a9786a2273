//! H(q), S(q) and g(r), by pair of species and as experiments see them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use stokesd_common::StatePoint;
use stokesd_physics::species_pairs;
use utoipa::ToSchema;

use crate::accumulator::{curve_count, is_joint};
use crate::finite_size::{Correction, FiniteSize};
use crate::moments::{Group, Linear};
use crate::pair_weights::{number_weights, pair_keys, scattering_weights};
use crate::{Accumulator, Measured, MeasuredList, TheoryCurves};

/// A point's curves. Their keys are the pairs of species (`11`, `12`, `22`, …), `NN` for the
/// number–number sum, `M` for the measurable one at the campaign's contrasts, and `total` for g(r).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Curves {
    /// q·a₁.
    pub q: Vec<f64>,
    /// H(q)/μ₀,₁, corrected for the size of the box.
    pub hydrodynamic_function: BTreeMap<String, MeasuredList>,
    /// H(q)/μ₀,₁ in the finite box.
    pub raw_hydrodynamic_function: BTreeMap<String, MeasuredList>,
    /// S(q), as measured.
    pub structure_factor: BTreeMap<String, MeasuredList>,
    /// r/a₁, at the middle of each bin.
    pub r: Vec<f64>,
    /// g(r), as measured.
    pub radial_distribution: BTreeMap<String, MeasuredList>,
    /// The same curves from theory. Null for charged spheres, or if a warning says why.
    pub theory: Option<TheoryCurves>,
}

impl Curves {
    pub(crate) fn new(point: &StatePoint, accumulator: &Accumulator, finite: &FiniteSize) -> Self {
        let mixture = point.mixture();
        let (count, pairs) = (accumulator.count, species_pairs(mixture.species()).count());
        let numbers: Terms = number_weights(mixture).into_iter().enumerate().collect();
        let [mut corrected, mut raw, mut structure] = [(); 3].map(|()| vec![Vec::new(); pairs + 2]);
        for (index, shell) in Shell::all(point, accumulator, finite).enumerate() {
            let sums = [numbers.clone(), shell.measurable.clone()];
            let combinations = (0..pairs).map(|pair| vec![(pair, 1.0)]).chain(sums);
            for (curve, terms) in combinations.enumerate() {
                let probe_error = accumulator.curve_probe_error(index, &terms);
                let probed = |value: Linear| Measured {
                    probe_error,
                    ..shell.h.measure(&value)
                };
                structure[curve].push(shell.structure(&terms));
                raw[curve].push(probed(shell.raw(&terms)));
                corrected[curve].push(probed(shell.corrected(&terms)));
            }
        }
        let bins = accumulator.distances.len();
        let radial = (0..=pairs).map(|curve| {
            let bin = |bin| accumulator.radial.group(curve * bins + bin, count).plain(0);
            (0..bins).map(bin).collect()
        });
        let keyed = |curves: Vec<Vec<Measured>>, sums: &[&str]| {
            let keys = pair_keys(mixture.species()).chain(sums.iter().map(|&key| key.to_owned()));
            keys.zip(curves.into_iter().map(MeasuredList::from_iter))
                .collect()
        };
        Self {
            q: accumulator.wavenumbers.clone(),
            hydrodynamic_function: keyed(corrected, &["NN", "M"]),
            raw_hydrodynamic_function: keyed(raw, &["NN", "M"]),
            structure_factor: keyed(structure, &["NN", "M"]),
            r: accumulator.distances.clone(),
            radial_distribution: keyed(radial.collect(), &["total"]),
            theory: finite
                .has_theory()
                .then(|| {
                    TheoryCurves::new(point, &accumulator.wavenumbers, &accumulator.distances).ok()
                })
                .flatten(),
        }
    }
}

/// What an instrument measures, on the scales of [`Curves`].
pub(crate) struct Measurable {
    pub q: Vec<f64>,
    /// The corrected H_M, S_M, and H_M/S_M.
    pub values: Vec<[Measured; 3]>,
}

impl Measurable {
    pub(crate) fn new(point: &StatePoint, accumulator: &Accumulator, finite: &FiniteSize) -> Self {
        let values = |shell: Shell| {
            let corrected = shell.corrected(&shell.measurable);
            let (h, s) = (
                shell.h.measure(&corrected),
                shell.structure(&shell.measurable),
            );
            let ratio = match is_joint(point.mixture()) {
                true => shell
                    .h
                    .measure(&corrected.over(&shell.joint_structure(&shell.measurable))),
                // H rises with S, so taking them as independent overstates the error a little.
                false => h.over(s),
            };
            [h, s, ratio]
        };
        Self {
            q: accumulator.wavenumbers.clone(),
            values: Shell::all(point, accumulator, finite).map(values).collect(),
        }
    }
}

/// A weighted sum of an accumulator's curves.
type Terms = Vec<(usize, f64)>;

/// The means at one wavenumber.
struct Shell<'a> {
    h: Group<'a>,
    s: Group<'a>,
    curves: usize,
    correction: Correction<'a>,
    measurable: Terms,
}

impl<'a> Shell<'a> {
    fn all(
        point: &'a StatePoint,
        accumulator: &'a Accumulator,
        finite: &'a FiniteSize,
    ) -> impl Iterator<Item = Self> {
        let (mixture, curves) = (point.mixture(), curve_count(point.mixture()));
        (accumulator.wavenumbers.iter().enumerate()).map(move |(index, &q)| Self {
            h: accumulator.hydrodynamic.group(index, accumulator.count),
            s: accumulator.structure.group(index, accumulator.count),
            curves,
            correction: finite.at(q),
            measurable: match mixture.distribution() {
                Some(_) => vec![(curves - 1, 1.0)],
                None => scattering_weights(mixture, &point.contrasts, q)
                    .into_iter()
                    .enumerate()
                    .collect(),
            },
        })
    }

    fn raw(&self, terms: &Terms) -> Linear {
        Linear::weighted(self.h.means, terms.iter().copied())
    }

    fn corrected(&self, terms: &Terms) -> Linear {
        let correction = self.correction.of(terms, || self.joint_structure(terms));
        let fluidity = Linear::inverse(self.h.means, self.curves);
        self.raw(terms).plus(1.0, &correction.times(&fluidity))
    }

    fn structure(&self, terms: &Terms) -> Measured {
        self.s
            .measure(&Linear::weighted(self.s.means, terms.iter().copied()))
    }

    /// S in the group of H, where that holds it.
    fn joint_structure(&self, terms: &Terms) -> Linear {
        let shifted = terms
            .iter()
            .map(|&(curve, weight)| (self.curves + 1 + curve, weight));
        Linear::weighted(self.h.means, shifted)
    }
}
