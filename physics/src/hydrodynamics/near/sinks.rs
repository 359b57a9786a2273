//! What the mesh leaves out of the flow of the sinks, for the bulk viscosity.
//!
//! A sphere of radius b is an even layer of sinks, with the flow (4πb³/3) j₀(kb) i k/k². That is
//! longitudinal, so it reaches W and V, in proportion to Y_nm of the pair's axis.

use std::f64::consts::{FRAC_PI_2, PI};

use multiversion::multiversion;

use super::blocks::{Kind, Neighbours, lengths};
use crate::hydrodynamics::modes::harmonics::{self, SolidHarmonics};
use crate::hydrodynamics::modes::{Family, Mode};
use crate::hydrodynamics::operator::bodies::Bodies;
use crate::hydrodynamics::operator::layout::{Layout, row_of};
use crate::hydrodynamics::operator::screen::bessel;
use crate::numerics::lanes::{LANES, Lanes};

/// Adds the flow between pairs of one kind.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn add(
    (bodies, layout): (&Bodies, &Layout),
    kind: &Kind,
    pairs: &[Neighbours],
    flow: &mut [[f32; 3]],
) {
    let solid = SolidHarmonics::new(kind.orders[0].max(kind.orders[1]));
    let mut directions = vec![Lanes::ZERO; solid.at([0.0; 3]).len()];
    for group in pairs.chunks(LANES) {
        let [a, b, r] = lengths(bodies, group);
        let axis = [0, 1, 2].map(|k| Lanes::gather(group, |pair| pair.axis[k]) / r);
        solid.for_each(axis, |_, index, value| directions[index] = value);
        for (side, radii) in [[a, b], [b, a]].into_iter().enumerate() {
            let strengths = strengths(radii, r, kind.orders[side], &kind.nodes);
            for (n, m) in harmonics::all(kind.orders[side]).skip(1) {
                // Y_nm(−x) = (−1)ⁿ Y_nm(x).
                let sign = if side == 1 && n % 2 == 1 { -1.0 } else { 1.0 };
                let direction = directions[harmonics::index(n, m)] * sign;
                let (w, v) = (strengths[n][0] * direction, strengths[n][1] * direction);
                for (lane, pair) in group.iter().enumerate() {
                    let row = &mut flow[layout.rows(pair.spheres[side]).start + row_of(n, m)];
                    row[0] += w.0[lane] as f32;
                    row[2] += v.0[lane] as f32;
                }
            }
        }
    }
}

/// By degree, for W and V: (8b³/3) i^(d + n + 1) (k̂·Y/Y_nm) ∫ (1 − H) k j_d(ka) j₀(kb) jₙ(kr) dk,
/// over the root of the lone mobility.
#[inline(always)]
fn strengths([a, b]: [Lanes; 2], r: Lanes, order: usize, nodes: &[(f64, f64)]) -> Vec<[Lanes; 2]> {
    let mut integrals = vec![[Lanes::ZERO; 2]; order + 1];
    let mut free = Lanes::splat(FRAC_PI_2) / (r * r);
    for [w, _] in &mut integrals[1..] {
        (*w, free) = (free, free * a / r);
    }
    let [mut own, mut source, mut far] =
        [order + 2, 2, order + 1].map(|size| vec![Lanes::ZERO; size]);
    for &(k, weight) in nodes {
        for (length, values) in [(a, &mut own), (b, &mut source), (r, &mut far)] {
            bessel(length * k, values);
        }
        for (n, [w, v]) in integrals.iter_mut().enumerate().skip(1) {
            let shared = source[0] * far[n] * (-k * weight);
            *w += shared * own[n - 1];
            *v += shared * own[n + 1];
        }
    }
    let size = b * b * b * a.map(f64::sqrt) * (2.0 / PI * 4.0 * PI / 3.0);
    for (n, both) in integrals.iter_mut().enumerate().skip(1) {
        for (integral, (family, sign)) in both.iter_mut().zip([(Family::W, 1.0), (Family::V, -1.0)])
        {
            let weight = Mode { family, n, m: 0 }.radial_weight() / family.lone_mobility(n).sqrt();
            *integral = *integral * size * (weight * if n % 2 == 0 { sign } else { -sign });
        }
    }
    integrals
}
