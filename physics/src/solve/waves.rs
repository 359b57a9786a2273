//! H_αβ(q) and S_αβ(q).

use multiversion::multiversion;
use nalgebra::{DMatrix, DMatrixView};

use crate::lanes::{LANES, Lanes, dot};
use crate::lapack::{self, Op, Real, Side};
use crate::species_pairs;
use crate::spheres::{Sphere, Spheres};
use crate::wave_grid::Wave;

/// Wave vectors per matrix product: enough to run at full speed, in little memory.
const BATCH: usize = 256;

/// By species α and β.
type Matrix = Vec<Vec<f64>>;

/// One species' positions, in units of the box edge, and the phases of a wave on them.
struct Phases {
    positions: Vec<[Lanes; 3]>,
    count: usize,
    /// cos q·x and sin q·x.
    parts: [Vec<[f64; LANES]>; 2],
}

impl Phases {
    fn new(members: &[Sphere], edge: f64) -> Self {
        let gather = |chunk| {
            [0, 1, 2]
                .map(|axis| Lanes::gather(chunk, |sphere: &Sphere| sphere.position[axis] / edge))
        };
        let positions: Vec<_> = members.chunks(LANES).map(gather).collect();
        let parts = [(); 2].map(|()| vec![[0.0; LANES]; positions.len()]);
        Self {
            positions,
            count: members.len(),
            parts,
        }
    }

    fn at(&mut self, wave: Wave) -> [&[f64]; 2] {
        fill_phases(self, wave);
        self.parts
            .each_ref()
            .map(|part| &part.as_flattened()[..self.count])
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn fill_phases(phases: &mut Phases, wave: Wave) {
    for (chunk, &[x, y, z]) in phases.positions.iter().enumerate() {
        let [cos, sin] = (x * wave[0] + y * wave[1] + z * wave[2]).cos_sin_turns();
        (phases.parts[0][chunk], phases.parts[1][chunk]) = (cos.0, sin.0);
    }
}

/// S_αβ = Re n_α* n_β with n_α = Σ exp(iq·x)/√N_α, by wave, α and β.
pub(super) fn structure_factor(spheres: &Spheres, waves: &[Wave]) -> Vec<Matrix> {
    let mut phases: Vec<Phases> = spheres
        .species
        .iter()
        .map(|range| Phases::new(&spheres.all[range.clone()], spheres.edge))
        .collect();
    let norms: Vec<Vec<f64>> = phases
        .iter()
        .map(|species| vec![(species.count as f64).sqrt().recip(); species.count])
        .collect();
    let at_wave = |&wave: &Wave| {
        let densities: Vec<[f64; 2]> = phases
            .iter_mut()
            .zip(&norms)
            .map(|(phases, norm)| phases.at(wave).map(|part| dot(part, norm)))
            .collect();
        symmetric(densities.len(), |a, b| dot(&densities[a], &densities[b]))
    };
    waves.iter().map(at_wave).collect()
}

/// H_αβ/μ₀,₁ by wave, α and β, from the K in μᵗᵗ = KᵀK.
///
/// H_αβ = Re (K f_α)†(K f_β), where f_α is the force q̂ exp(iq·x)/√N_α on species α. K is lower
/// triangular, so K f_α starts at the species' first row.
pub(super) fn hydrodynamic_function<T: Real>(
    root: DMatrixView<T>,
    spheres: &Spheres,
    waves: &[Wave],
) -> Vec<Matrix> {
    let columns = 2 * BATCH.min(waves.len());
    let mut responses: Vec<DMatrix<T>> = spheres
        .species
        .iter()
        .map(|range| DMatrix::zeros(root.nrows() - 3 * range.start, columns))
        .collect();
    let mut values = Vec::with_capacity(waves.len());
    for batch in waves.chunks(BATCH) {
        for (range, response) in spheres.species.iter().zip(&mut responses) {
            write_forces(&spheres.all[range.clone()], spheres.edge, batch, response);
            let block = root.view_range(3 * range.start.., 3 * range.start..);
            lapack::trmm(
                T::one(),
                Side::Left,
                (block, Op::Plain),
                response.columns_mut(0, 2 * batch.len()),
            );
        }
        values.extend((0..batch.len()).map(|wave| {
            let product = |a: usize, b: usize| {
                let shared_rows = responses[b].nrows();
                let tail = |species: usize, column: usize| {
                    let end = (column + 1) * responses[species].nrows();
                    &responses[species].as_slice()[end - shared_rows..end]
                };
                (2 * wave..2 * wave + 2)
                    .map(|column| dot(tail(a, column), tail(b, column)))
                    .sum()
            };
            symmetric(responses.len(), product)
        }));
    }
    values
}

/// Writes the real and the imaginary part of each wave's force as two columns.
fn write_forces<T: Real>(members: &[Sphere], edge: f64, waves: &[Wave], forces: &mut DMatrix<T>) {
    let mut phases = Phases::new(members, edge);
    // The rows are scaled by the root of each sphere's lone resistance.
    let scales: Vec<f64> = members
        .iter()
        .map(|sphere| (members.len() as f64 * sphere.radius).sqrt().recip())
        .collect();
    let rows = forces.nrows();
    for (&wave, columns) in waves
        .iter()
        .zip(forces.as_mut_slice().chunks_exact_mut(2 * rows))
    {
        let length = dot(&wave, &wave).sqrt();
        let direction = wave.map(|n| n / length);
        for (part, column) in phases
            .at(wave)
            .into_iter()
            .zip(columns.chunks_exact_mut(rows))
        {
            let (own, later_species) = column.split_at_mut(3 * members.len());
            later_species.fill(T::zero());
            for ((force, phase), scale) in
                own.as_chunks_mut::<3>().0.iter_mut().zip(part).zip(&scales)
            {
                *force = direction.map(|component| T::nearest(component * phase * scale));
            }
        }
    }
}

fn symmetric(species: usize, entry: impl Fn(usize, usize) -> f64) -> Matrix {
    let mut matrix = vec![vec![0.0; species]; species];
    for (a, b) in species_pairs(species) {
        matrix[a][b] = entry(a, b);
        matrix[b][a] = matrix[a][b];
    }
    matrix
}

/// Averages the matrices of each shell's waves into curves: by pair of species, and then by shell.
pub(super) fn shell_means(by_wave: &[Matrix], shells: &[Vec<Wave>]) -> Vec<Vec<f64>> {
    let curve = |(a, b): (usize, usize)| {
        let mut values = by_wave.iter().map(|matrix| matrix[a][b]);
        shells
            .iter()
            .map(|shell| values.by_ref().take(shell.len()).sum::<f64>() / shell.len() as f64)
            .collect()
    };
    species_pairs(by_wave.first().map_or(0, Vec::len))
        .map(curve)
        .collect()
}
