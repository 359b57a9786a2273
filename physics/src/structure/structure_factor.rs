//! S(q) of one packing.

use super::bands::half_width;
use super::channels::Channels;
use super::waves::{Matrix, Phases, shell_means, symmetric};
use crate::geometry::reciprocal::{Lattice, Wave};
use crate::numerics::lanes::dot;
use crate::system::spheres::Spheres;
use crate::{Mixture, WaveGrid, species_pairs};

/// The most wave vectors in the band of one wavenumber: up to the principal peak's end, and beyond.
const MOST_WAVES: [usize; 2] = [2000, 600];
/// That end, for spheres of radius 1.
const PEAK_END: f64 = 4.5;
/// How many shells a sample without curves has S on.
pub(crate) const LONG_WAVE_SHELLS: usize = 8;

/// By curve, and then by wavenumber.
pub(crate) fn curves(spheres: &Spheres, mixture: &Mixture, grid: &WaveGrid) -> Vec<Vec<f64>> {
    let (species, shells) = (spheres.by_species(), grid.structure_shells());
    if mixture.distribution().is_none() && mixture.repulsion().is_none() {
        return on_shells(spheres, shells);
    }
    // Here S enters D(q) and the correction, and a whole band has far less noise than a shell.
    let lattice = Lattice::new(&spheres.cell);
    let at_wavenumber = |(q, shell): (f64, &Vec<Wave>)| -> Vec<f64> {
        let most = MOST_WAVES[usize::from(q * mixture.swelling() > PEAK_END)];
        let mut band = lattice.band(q, half_width(mixture, q), most);
        let share = (shell.len() as f64).recip();
        if band.is_empty() || band.iter().map(|(_, w)| w * w).sum::<f64>() > share {
            band = shell.iter().map(|&wave| (wave, share)).collect();
        }
        let of_channels = |&channels: &Channels| {
            let mut phases = channels.phases(&species, &spheres.cell, q);
            let pairs = species_pairs(channels.count(species.len()));
            let mut sums = vec![0.0; pairs.clone().count()];
            for &(wave, weight) in &band {
                let matrix = channels.merge(at_wave(&mut phases, wave));
                for (sum, (a, b)) in sums.iter_mut().zip(pairs.clone()) {
                    *sum += weight * matrix[a][b];
                }
            }
            sums
        };
        Channels::of(mixture).iter().flat_map(of_channels).collect()
    };
    let wavenumbers = grid.wavenumbers().into_iter().zip(shells);
    let rows: Vec<Vec<f64>> = wavenumbers.map(at_wavenumber).collect();
    (0..rows[0].len())
        .map(|curve| rows.iter().map(|row| row[curve]).collect())
        .collect()
}

/// S_αβ on the first shells, by pair of species.
pub(crate) fn long_waves(spheres: &Spheres, grid: &WaveGrid) -> Vec<Vec<f64>> {
    let shells = grid.structure_shells();
    on_shells(spheres, &shells[..shells.len().min(LONG_WAVE_SHELLS)])
}

/// S_αβ(0) by pair of species.
pub(crate) fn at_zero(spheres: &Spheres, mixture: &Mixture, grid: &WaveGrid) -> Vec<f64> {
    let weights = grid.weights_at_zero(mixture);
    let intercept = |curve: Vec<f64>| curve.iter().zip(&weights).map(|(s, w)| s * w).sum();
    let curves = on_shells(spheres, &grid.structure_shells()[..weights.len()]);
    curves.into_iter().map(intercept).collect()
}

fn on_shells(spheres: &Spheres, shells: &[Vec<Wave>]) -> Vec<Vec<f64>> {
    let mut phases = Channels::Species.phases(&spheres.by_species(), &spheres.cell, 0.0);
    let waves = shells.iter().flatten();
    let by_wave: Vec<Matrix> = waves.map(|&wave| at_wave(&mut phases, wave)).collect();
    shell_means(&by_wave, shells)
}

/// S_αβ = Re n_α* n_β, with n_α = Σ w exp(iq·x)/√N_α.
fn at_wave(phases: &mut [Phases], wave: Wave) -> Matrix {
    let densities: Vec<[f64; 2]> = phases.iter_mut().map(|own| own.density(wave)).collect();
    symmetric(densities.len(), |a, b| dot(&densities[a], &densities[b]))
}
