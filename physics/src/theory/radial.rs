//! The Percus–Yevick g_αβ(r), marched outward from contact.
//!
//! With h = g − 1 and the gap x = r − a_α − a_β, the function f_αβ(x) = r·h_αβ(r) obeys
//! f_αβ(x) = Σ_γ ∫₀^{2a_γ} K_αγ(z) f_γβ(x − z) dz, with K_αγ(z) = 2πn_γ Q_αγ(a_α − a_γ + z).
//! K is quadratic, so three integrations by parts turn the convolution into a sum over the
//! repeated integrals of f, and a step costs the same however wide the kernel is.

use std::f64::consts::PI;

use nalgebra::DMatrix;

use super::PercusYevick;

/// The step, in units of the smallest radius. f is taken as linear within it.
const STEP: f64 = 0.01;
/// The march ends once |f| has stayed below this, in the same unit, for two of the largest radii.
const DECAYED: f64 = 1e-6;
/// Or after this many of the largest radii, which only φ above about 0.65 reaches.
const MAX_REACH: f64 = 400.0;

/// f and its first three repeated integrals from contact.
type Integrals = [f64; 4];

/// The Percus–Yevick radial distribution functions of a mixture.
#[derive(Debug, Clone)]
pub struct RadialDistribution {
    radii: Vec<f64>,
    step: f64,
    /// f_αβ at each step, indexed by β and then by step · species + α.
    correlations: Vec<Vec<f64>>,
}

impl PercusYevick {
    /// g_αβ(r), for every distance.
    pub fn radial_distribution(&self) -> RadialDistribution {
        RadialDistribution::march(self)
    }
}

impl RadialDistribution {
    fn march(structure: &PercusYevick) -> Self {
        let radii = structure.radii.clone();
        let step = STEP * radii.iter().copied().fold(f64::INFINITY, f64::min);
        let march = March::new(structure, step);
        let correlations = (0..radii.len()).map(|beta| march.column(beta)).collect();
        Self {
            radii,
            step,
            correlations,
        }
    }

    /// g_αβ(r), to about four digits. It is 0 inside contact, and takes its outer limit at contact.
    pub fn value(&self, alpha: usize, beta: usize, r: f64) -> f64 {
        // The march leaves g_αβ and g_βα a little apart.
        let (alpha, beta) = (alpha.min(beta), alpha.max(beta));
        let steps = (r - (self.radii[alpha] + self.radii[beta])) / self.step;
        if steps < 0.0 {
            return 0.0;
        }
        let at = |step: usize| {
            let index = step.saturating_mul(self.radii.len()).saturating_add(alpha);
            self.correlations[beta].get(index).copied().unwrap_or(0.0)
        };
        let (below, above) = (at(steps as usize), at((steps + 1.0) as usize));
        1.0 + (below + steps.fract() * (above - below)) / r
    }

    /// The gap beyond which g = 1 for every pair with this β.
    pub(super) fn reach(&self, beta: usize) -> f64 {
        (self.correlations[beta].len() / self.radii.len()) as f64 * self.step
    }

    /// The width of the finest features: half the smallest radius.
    pub(super) fn detail(&self) -> f64 {
        0.5 * self.step / STEP
    }
}

struct March<'a> {
    radii: &'a [f64],
    step: f64,
    /// K, K′ and K″ at z = 0, then their negatives at z = 2a_γ, indexed by α · species + γ.
    kernels: Vec<[f64; 6]>,
    /// Solves for the new f, which also enters its own integrals.
    implicit: DMatrix<f64>,
}

impl<'a> March<'a> {
    fn new(structure: &'a PercusYevick, step: f64) -> Self {
        let radii = &structure.radii;
        let species = radii.len();
        let kernel = |index: usize| {
            let (alpha, gamma) = (index / species, index % species);
            let (a, weight) = (radii[gamma], 2.0 * PI * structure.number_density(gamma));
            let [c0, c1, c2] = structure.baxter(alpha, gamma).map(|c| weight * c);
            let curvature = 2.0 * c2 / (a * a);
            [
                c0 - c1 + c2,
                (c1 - 2.0 * c2) / a,
                curvature,
                0.0,
                -(c1 + 2.0 * c2) / a,
                -curvature,
            ]
        };
        let kernels: Vec<[f64; 6]> = (0..species * species).map(kernel).collect();
        let unit_rise = advance([0.0; 4], 1.0 / step, step);
        let own_part = DMatrix::from_fn(species, species, |alpha, gamma| {
            f64::from(alpha == gamma) - dot(&kernels[alpha * species + gamma][..3], &unit_rise[1..])
        });
        let implicit = own_part
            .try_inverse()
            .expect("a short step is close to the identity");
        Self {
            radii,
            step,
            kernels,
            implicit,
        }
    }

    /// f_αβ for one β, indexed by step · species + α.
    fn column(&self, beta: usize) -> Vec<f64> {
        let (species, step) = (self.radii.len(), self.step);
        let largest = self.radii.iter().copied().fold(0.0, f64::max);
        let mut history: Vec<Integrals> = Vec::new();
        let mut sums = vec![0.0; species];
        let mut last_large = 0;

        // At contact the integrals from contact vanish, so nothing is implicit.
        self.convolve(&mut sums, |gamma| {
            ([0.0; 4], self.delayed(&[], gamma, beta, 0))
        });
        history.extend(sums.iter().map(|&f| [f, 0.0, 0.0, 0.0]));
        for now in 1..(MAX_REACH * largest / step) as usize {
            let previous = (now - 1) * species;
            self.convolve(&mut sums, |gamma| {
                let last = history[previous + gamma];
                (
                    advance(last, -last[0] / step, step),
                    self.delayed(&history, gamma, beta, now),
                )
            });
            for alpha in 0..species {
                let row = self.implicit.row(alpha);
                let f: f64 = row
                    .iter()
                    .zip(&sums)
                    .map(|(weight, sum)| weight * sum)
                    .sum();
                let last = history[previous + alpha];
                history.push(advance(last, (f - last[0]) / step, step));
                if f.abs() > DECAYED * step / STEP {
                    last_large = now;
                }
            }
            if (now - last_large) as f64 * step > 2.0 * largest {
                break;
            }
        }
        history.iter().map(|integrals| integrals[0]).collect()
    }

    /// Sets each α's convolution, given every γ's integrals at the two ends of the kernel.
    fn convolve(&self, sums: &mut [f64], ends: impl Fn(usize) -> (Integrals, Integrals)) {
        let species = self.radii.len();
        sums.fill(0.0);
        for gamma in 0..species {
            let (near, far) = ends(gamma);
            for (alpha, sum) in sums.iter_mut().enumerate() {
                let kernel = &self.kernels[alpha * species + gamma];
                *sum += dot(&kernel[..3], &near[1..]) + dot(&kernel[3..], &far[1..]);
            }
        }
    }

    /// The integrals of f_γβ, one diameter of γ before the step `now`.
    fn delayed(&self, history: &[Integrals], gamma: usize, beta: usize, now: usize) -> Integrals {
        let x = now as f64 * self.step - 2.0 * self.radii[gamma];
        if x <= 0.0 {
            // Inside contact h = −1.
            return advance(
                [-(self.radii[gamma] + self.radii[beta]), 0.0, 0.0, 0.0],
                -1.0,
                x,
            );
        }
        let before = (x / self.step) as usize;
        let [start, end] = [before, before + 1].map(|at| history[at * self.radii.len() + gamma]);
        advance(
            start,
            (end[0] - start[0]) / self.step,
            x - before as f64 * self.step,
        )
    }
}

/// The integrals a distance `dx` further on, where f has a constant slope.
fn advance([f, first, second, third]: Integrals, slope: f64, dx: f64) -> Integrals {
    let [half, one_third, quarter] = [0.5, 1.0 / 3.0, 0.25].map(|fraction| fraction * dx);
    [
        f + dx * slope,
        first + dx * (f + half * slope),
        second + dx * (first + half * (f + one_third * slope)),
        third + dx * (second + half * (first + one_third * (f + quarter * slope))),
    ]
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_spheres_have_wertheims_contact_value() {
        let g = PercusYevick::new(&[2.0], &[0.4]).radial_distribution();
        assert!((g.value(0, 0, 4.0) - 1.2 / 0.36).abs() < 1e-12);
        assert_eq!(g.value(0, 0, 3.999), 0.0);
        assert_eq!(g.value(0, 0, 1e300), 1.0);
    }

    #[test]
    fn the_fourier_transform_of_g_is_the_structure_factor() {
        let mixtures: [(&[f64], &[f64]); 3] = [
            (&[1.0], &[0.6]),
            (&[1.0, 1.537, 3.0], &[0.1, 0.15, 0.2]),
            (&[1.0, 16.0], &[0.2, 0.2]),
        ];
        for (radii, volume_fractions) in mixtures {
            let structure = PercusYevick::new(radii, volume_fractions);
            let g = structure.radial_distribution();
            for (alpha, beta) in
                (0..radii.len()).flat_map(|a| (0..radii.len()).map(move |b| (a, b)))
            {
                let contact = radii[alpha] + radii[beta];
                for q in [0.3, 3.6] {
                    let (sin, cos) = (q * contact).sin_cos();
                    let core = (q * contact * cos - sin) / (q * q);
                    let steps = 0..g.correlations[beta].len() / radii.len();
                    let midpoints = steps.map(|step| contact + (step as f64 + 0.5) * STEP);
                    let terms =
                        midpoints.map(|r| r * (g.value(alpha, beta, r) - 1.0) * (q * r).sin());
                    let density =
                        (structure.number_density(alpha) * structure.number_density(beta)).sqrt();
                    let found = f64::from(alpha == beta)
                        + 4.0 * PI * density * (core + STEP * terms.sum::<f64>()) / q;
                    let expected = structure.structure_factor(q)[alpha][beta];
                    assert!(
                        (found - expected).abs() < 2e-3 * expected.abs().max(1.0),
                        "{radii:?}: {found}, {expected}"
                    );
                }
            }
        }
    }
}
