//! What is kept of a state point's samples.

use serde::{Deserialize, Serialize};
use stokesd_common::StatePoint;
use stokesd_physics::{
    Convergence, Mixture, Model, RadialGrid, Sample, SampleError, SizeAverages, WaveGrid,
    species_pairs,
};

use crate::moments::{Counted, Group, Moments, packed};
use crate::pair_weights::{number_weights, pair_weights};
use crate::peak_search;

/// The layout of a stored accumulator. One of another layout does not deserialise, and the
/// coordinator rebuilds it from the samples.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Layout {
    #[serde(rename = "1")]
    First,
}

/// Running means of one mixture's samples, with the covariances that errors need.
///
/// Its size does not grow with the number of samples. It holds nothing of the density ratios or
/// contrasts, so any of those can be applied afterwards.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Accumulator {
    layout: Layout,
    pub(crate) count: u64,
    mixture: Mixture,
    /// The grids are kept, so that old results stay readable if a later version moves them.
    #[serde(with = "packed")]
    pub(crate) wavenumbers: Vec<f64>,
    #[serde(with = "packed")]
    pub(crate) distances: Vec<f64>,
    /// One group: `Properties::values`, then any size averages, then any S_αβ(0).
    pub(crate) scalars: Moments,
    /// The same numbers at the lower order, each by itself.
    pub(crate) lower_order: Option<Moments>,
    /// For each q: H of every curve, then η_s, on which its correction depends. For a distribution
    /// or charged spheres, S of every curve follows.
    pub(crate) hydrodynamic: Moments,
    /// For each q: S of every curve. The curves are the pairs, and M of a distribution.
    pub(crate) structure: Moments,
    /// Each by itself: g of every pair at every r, then the total g at every r.
    pub(crate) radial: Moments,
    /// One group: H_NN at every q where its peak can lie, then η_s, then S_NN of charged spheres.
    pub(crate) near_peak: Moments,
    /// Each by itself: the contact value of every pair, then Q₆, then any `Equilibration`.
    pub(crate) packing: Moments,
    pub(crate) highest_q6: f64,
    /// Samples whose Q₆ passed [`crystal_q6`].
    pub(crate) ordered: u64,
    pub(crate) packing_retries: u64,
    pub(crate) double_fallbacks: u64,
    /// Each by itself: the squared probe errors of the scalars, then of H of every pair at every q.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    probe_variances: Option<Moments>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) convergence: Vec<Convergence>,
    /// One group: the permeability tensor, row by row.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) permeability_tensor: Option<Moments>,
    /// Without curves, for each of the first q: S of every pair.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) long_waves: Option<Counted>,
    /// Each by itself: the radii within the size classes of a user's packings.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) slice_radii: Option<Counted>,
    /// Each by itself: the unresolved films, 1 for a lattice, and how far each of
    /// `Properties::values` moves at the coarse order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) truncation_signs: Option<Counted>,
    /// One group: both viscosities, and the bulk viscosity at the fluid's rate at every level.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) fluid_rate: Option<Counted>,
}

impl Accumulator {
    pub fn new(mixture: &Mixture) -> Self {
        let wavenumbers = WaveGrid::new(mixture).wavenumbers();
        let distances = RadialGrid::new(mixture).distances();
        let species = mixture.species();
        let pairs = species_pairs(species).count();
        let (curves, charged) = (
            curve_count(mixture),
            usize::from(mixture.repulsion().is_some()),
        );
        let near_peak = peak_search::search_range(mixture, &wavenumbers).len();
        Self {
            layout: Layout::First,
            count: 0,
            mixture: mixture.clone(),
            scalars: Moments::new(1, crate::averages::Places::new(mixture).len),
            lower_order: None,
            hydrodynamic: Moments::new(
                wavenumbers.len(),
                curves + 1 + curves * usize::from(is_joint(mixture)),
            ),
            structure: Moments::new(wavenumbers.len(), curves),
            radial: Moments::new((pairs + 1) * distances.len(), 1),
            near_peak: Moments::new(1, near_peak + 1 + charged * near_peak),
            packing: Moments::new(pairs + 1 + charged * 3, 1),
            wavenumbers,
            distances,
            highest_q6: 0.0,
            ordered: 0,
            packing_retries: 0,
            double_fallbacks: 0,
            probe_variances: None,
            convergence: Vec::new(),
            permeability_tensor: None,
            long_waves: None,
            slice_radii: None,
            truncation_signs: None,
            fluid_rate: None,
        }
    }

    /// The number of samples folded in.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Folds in the next sample. The last bits of the result depend on the order, so push in the
    /// order of the configurations.
    ///
    /// A sample that does not suit the mixture and the model is refused, and changes nothing.
    pub fn try_push(&mut self, sample: &Sample, model: &Model) -> Result<(), SampleError> {
        sample.check(&self.mixture, model)?;
        self.push(sample);
        Ok(())
    }

    /// [`Self::try_push`] for a sample that has been checked.
    ///
    /// # Panics
    /// If the sample has not passed `Sample::check` for this mixture.
    pub fn push(&mut self, sample: &Sample) {
        self.count += 1;
        let count = self.count;
        let means = sample.size_averages.iter().flat_map(SizeAverages::values);
        let more = Vec::from_iter(means.chain(sample.uniform_structure_factor.iter().copied()));
        self.scalars.push(
            count,
            sample.properties.values().chain(more.iter().copied()),
        );
        if let Some(lower) = &sample.lower_order {
            let empty = || Moments::new(self.scalars.means().len(), 1);
            self.lower_order
                .get_or_insert_with(empty)
                .push(count, lower.values().chain(more.iter().copied()));
        }
        self.push_truncation_signs(sample);
        if !sample.hydrodynamic_function.is_empty() {
            self.push_curves(sample);
        }
        if let Some(errors) = &sample.probe_error {
            let curves = sample.hydrodynamic_function_error.iter().flatten().copied();
            let variances: Vec<f64> = errors
                .values()
                .chain(more.iter().map(|_| 0.0))
                .chain(curves)
                .map(|x| x * x)
                .collect();
            let moments = self
                .probe_variances
                .get_or_insert_with(|| Moments::new(variances.len(), 1));
            moments.push(count, variances.into_iter());
        }
        if let Some(tensor) = sample.permeability_tensor {
            let moments = self
                .permeability_tensor
                .get_or_insert_with(|| Moments::new(1, 9));
            moments.push(count, tensor.into_iter().flatten());
        }
        let long_waves = &sample.long_wave_structure_factor;
        let shells = 0..long_waves.first().map_or(0, Vec::len);
        let by_shell = Vec::from_iter(shells.flat_map(|q| at(long_waves, q)));
        Counted::push(&mut self.long_waves, long_waves.len(), &by_shell);
        Counted::push(&mut self.slice_radii, 1, &sample.slice_radii);
        for &convergence in &sample.convergence {
            convergence.merge_into(&mut self.convergence);
        }
        let run = sample
            .equilibration
            .iter()
            .flat_map(|run| [run.energy, run.drift, run.displacement]);
        self.packing.push(
            count,
            sample
                .contact_values
                .iter()
                .copied()
                .chain([sample.q6])
                .chain(run),
        );
        self.highest_q6 = self.highest_q6.max(sample.q6);
        self.ordered += u64::from(sample.q6 > crystal_q6(&self.mixture));
        self.packing_retries += u64::from(sample.packing_retries);
        self.double_fallbacks += u64::from(sample.fell_back_to_double);
    }

    /// The viscosities at the fluid's rate, if the point shows that and every sample has it.
    pub(crate) fn at_fluid_rate(&self, point: &StatePoint) -> Option<Group<'_>> {
        let complete = |all: &&Counted| point.at_fluid_rate && all.count == self.count;
        self.fluid_rate.as_ref().filter(complete)?.groups().next()
    }

    /// What probes leave in a weighted sum of scalars, whose errors are taken as independent.
    pub(crate) fn probe_error(&self, terms: impl Iterator<Item = (usize, f64)>) -> Option<f64> {
        let variances = self.probe_variances.as_ref()?.means();
        let parts = terms.map(|(place, weight)| Some(weight * weight * variances.get(place)?));
        Some((parts.sum::<Option<f64>>()? / self.count as f64).sqrt())
    }

    /// The same for a weighted sum over pairs of species of H, at one point of the grid.
    pub(crate) fn curve_probe_error(&self, index: usize, terms: &[(usize, f64)]) -> Option<f64> {
        let place = |pair| self.scalars.means().len() + pair * self.wavenumbers.len() + index;
        self.probe_error(terms.iter().map(|&(pair, weight)| (place(pair), weight)))
    }

    fn push_curves(&mut self, sample: &Sample) {
        fn total(curves: &[Vec<f64>], weights: &[f64], index: usize) -> f64 {
            at(curves, index)
                .zip(weights)
                .map(|(value, weight)| value * weight)
                .sum()
        }
        let (count, viscosity) = (self.count, sample.properties.shear_viscosity);
        let (h, s, g) = (
            &sample.hydrodynamic_function,
            &sample.structure_factor,
            &sample.radial_distribution,
        );
        let waves = 0..self.wavenumbers.len();
        let joined = if is_joint(&self.mixture) { &s[..] } else { &[] };
        let with_viscosity = waves
            .clone()
            .flat_map(|q| at(h, q).chain([viscosity]).chain(at(joined, q)));
        self.hydrodynamic.push(count, with_viscosity);
        self.structure.push(count, waves.flat_map(|q| at(s, q)));

        let weights = pair_weights(&self.mixture.number_fractions());
        let total_g = (0..self.distances.len()).map(|r| total(g, &weights, r));
        self.radial
            .push(count, g.iter().flatten().copied().chain(total_g));

        let weights = number_weights(&self.mixture);
        let near_peak = 0..peak_search::search_range(&self.mixture, &self.wavenumbers).len();
        let number_h = near_peak.clone().map(|q| total(h, &weights, q));
        let is_charged = self.mixture.repulsion().is_some();
        let number_s = near_peak
            .filter(|_| is_charged)
            .map(|q| total(s, &weights, q));
        self.near_peak
            .push(count, number_h.chain([viscosity]).chain(number_s));
    }

    /// Whether the arrangement of the spheres was measured, which a single solve leaves out.
    pub(crate) fn has_arrangement(&self) -> bool {
        self.highest_q6 > 0.0
    }

    /// The mean S_NN at each q.
    pub(crate) fn number_structure_factor(&self) -> Vec<f64> {
        let weights = number_weights(&self.mixture);
        let at = |means: &[f64]| means.iter().zip(&weights).map(|(s, w)| s * w).sum();
        self.structure
            .means()
            .chunks(curve_count(&self.mixture))
            .map(at)
            .collect()
    }
}

/// Every curve's value at one point of their grid.
fn at(curves: &[Vec<f64>], index: usize) -> impl Iterator<Item = f64> {
    curves.iter().map(move |curve| curve[index])
}

/// How many curves of H, and of S, a sample has.
pub(crate) fn curve_count(mixture: &Mixture) -> usize {
    species_pairs(mixture.species()).count() + usize::from(mixture.distribution().is_some())
}

/// Whether the covariance of H and S is kept.
pub(crate) fn is_joint(mixture: &Mixture) -> bool {
    mixture.distribution().is_some() || mixture.repulsion().is_some()
}

/// The Q₆ above which a packing counts as partly crystalline. A fluid's is near 1/√(5N), and an fcc
/// crystal's is 0.575.
pub(crate) fn crystal_q6(mixture: &Mixture) -> f64 {
    (3.0 / (5.0 * mixture.particles() as f64).sqrt()).max(0.1)
}
