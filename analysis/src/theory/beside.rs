//! Theory beside a campaign's points, at their realised composition.
//!
//! Results are asked for again and again while samples come in, and theory does not change, so
//! it is remembered.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};
use stokesd_common::{MAX_POINTS, StatePoint};
use stokesd_physics::theory::PairwiseAdditive;
use stokesd_physics::{PairError, species_pairs};
use utoipa::ToSchema;

use super::approximation::{Suspension, approximations};
use super::prediction::{Approximation, Validity};
use super::{Bed, spread};
use crate::pair_weights::{number_weights, pair_keys, pair_weights, scattering_weights};

/// Theory on a point's own `q` and `r`, with the keys of its measured curves.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct TheoryCurves {
    /// Pairwise-additive H(q)/μ₀,₁.
    pub hydrodynamic_function: BTreeMap<String, Vec<f64>>,
    /// Percus–Yevick S(q).
    pub structure_factor: BTreeMap<String, Vec<f64>>,
    /// Percus–Yevick g(r). Empty for a distribution.
    pub radial_distribution: BTreeMap<String, Vec<f64>>,
    /// The range of each of the three, by its name.
    pub validity: BTreeMap<String, Validity>,
}

pub(crate) fn point_approximations(point: &StatePoint) -> Result<Vec<Approximation>, PairError> {
    static KNOWN: Memo<Vec<Approximation>> = Memo::new(2 * MAX_POINTS);
    let (radii, fractions) = (point.mixture().radii(), point.mixture().volume_fractions());
    let mut all = KNOWN.get(&[radii, &fractions, &point.densities], 1, || {
        approximations(radii, &fractions, &point.densities)
    })?;
    Bed::of(point.mixture()).replace_laws(&mut all);
    Ok(all)
}

impl TheoryCurves {
    pub(crate) fn new(point: &StatePoint, q: &[f64], r: &[f64]) -> Result<Self, PairError> {
        /// About 60 MB: a thousand points of two species, twice over.
        static KNOWN: Memo<TheoryCurves> = Memo::new(3_000_000);
        let (radii, fractions) = (point.mixture().radii(), point.mixture().volume_fractions());
        let values = (species_pairs(radii.len()).count() + 2) * (2 * q.len() + r.len());
        KNOWN.get(&[radii, &fractions, &point.contrasts, q, r], values, || {
            Self::compute(point, q, r)
        })
    }

    fn compute(point: &StatePoint, q: &[f64], r: &[f64]) -> Result<Self, PairError> {
        let mixture = point.mixture();
        let suspension = Suspension {
            radii: mixture.radii(),
            volume_fractions: &mixture.volume_fractions(),
            densities: &point.densities,
        };
        let structure = suspension.structure();
        let pairwise = PairwiseAdditive::new(&structure)?;

        let pairs = || species_pairs(mixture.species());
        let with_sums = |mut values: Vec<f64>, sums: &[Vec<f64>]| {
            for weights in sums {
                values.push(
                    weights
                        .iter()
                        .zip(&values)
                        .map(|(w, value)| w * value)
                        .sum(),
                );
            }
            values
        };
        let at_wave = |(matrix, &q): (Vec<Vec<f64>>, &f64)| {
            let sums = [
                number_weights(mixture),
                scattering_weights(mixture, &point.contrasts, q),
            ];
            with_sums(
                pairs().map(|(alpha, beta)| matrix[alpha][beta]).collect(),
                &sums,
            )
        };
        let (g, total) = (
            pairwise.radial_distribution(),
            [pair_weights(&mixture.number_fractions())],
        );
        let at_distance = |&r: &f64| {
            with_sums(
                pairs()
                    .map(|(alpha, beta)| g.value(alpha, beta, r))
                    .collect(),
                &total,
            )
        };
        let keyed = |rows: Vec<Vec<f64>>, sums: &[&str]| {
            let keys = pair_keys(mixture.species()).chain(sums.iter().map(|&key| key.to_owned()));
            let column =
                |(index, key): (usize, _)| (key, rows.iter().map(|row| row[index]).collect());
            keys.enumerate().map(column).collect()
        };

        if mixture.distribution().is_some() {
            let row = |(matrix, measurable): spread::Values| {
                let values = pairs().map(|(alpha, beta)| matrix[alpha][beta]).collect();
                [
                    with_sums(values, &[number_weights(mixture)]),
                    vec![measurable],
                ]
                .concat()
            };
            let curves =
                |values: Vec<_>| keyed(values.into_iter().map(row).collect(), &["NN", "M"]);
            return Ok(Self {
                hydrodynamic_function: curves(spread::hydrodynamic_function(
                    mixture, &pairwise, q,
                )?),
                structure_factor: curves(spread::structure_factor(mixture, q)),
                radial_distribution: BTreeMap::new(),
                validity: suspension.curve_validity(),
            });
        }
        let h = pairwise.hydrodynamic_function(q)?.into_iter();
        let s = q.iter().map(|&q| structure.structure_factor(q));
        Ok(Self {
            hydrodynamic_function: keyed(h.zip(q).map(at_wave).collect(), &["NN", "M"]),
            structure_factor: keyed(s.zip(q).map(at_wave).collect(), &["NN", "M"]),
            radial_distribution: keyed(r.iter().map(at_distance).collect(), &["total"]),
            validity: suspension.curve_validity(),
        })
    }
}

type Bits = Vec<Vec<u64>>;

/// Results by the bits of their inputs. It forgets them all when their sizes pass its capacity.
struct Memo<V> {
    capacity: usize,
    /// The sum of the sizes, and the results.
    known: Mutex<(usize, BTreeMap<Bits, V>)>,
}

impl<V: Clone> Memo<V> {
    const fn new(capacity: usize) -> Self {
        Self {
            capacity,
            known: Mutex::new((0, BTreeMap::new())),
        }
    }

    fn get(
        &self,
        inputs: &[&[f64]],
        size: usize,
        compute: impl FnOnce() -> Result<V, PairError>,
    ) -> Result<V, PairError> {
        let bits = |numbers: &&[f64]| numbers.iter().map(|number| number.to_bits()).collect();
        let key: Bits = inputs.iter().map(bits).collect();
        let lock = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(value) = lock().1.get(&key) {
            return Ok(value.clone());
        }
        // The lock is not held meanwhile, so one slow point stalls no other request.
        let value = compute()?;
        let (used, values) = &mut *lock();
        *used += size;
        if *used > self.capacity {
            values.clear();
            *used = size;
        }
        values.insert(key, value.clone());
        Ok(value)
    }
}
