//! The constant tables behind a near pair: how its modes turn to its axis, and how they couple there.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use crate::MAX_ORDER;
use crate::hydrodynamics::modes::harmonics::{self, SolidHarmonics};
use crate::hydrodynamics::operator::axial::{self, FAMILIES, Latitude};
use crate::numerics::cache::Cache;
use crate::numerics::columns::{Numbers, Single};
use crate::numerics::gauss_legendre;
use crate::numerics::lanes::Lanes;

/// Numbers that are each a short weighted sum of some basic ones.
#[derive(Default)]
pub(super) struct Sums {
    terms: Vec<(usize, f64)>,
    ends: Vec<usize>,
}

impl Sums {
    fn push(&mut self, terms: impl Iterator<Item = (usize, f64)>) {
        self.terms
            .extend(terms.filter(|(_, weight)| weight.abs() > 1e-11));
        self.ends.push(self.terms.len());
    }

    /// Calls `keep` with every sum in turn, in single precision.
    #[inline(always)]
    pub(super) fn for_each(&self, basis: &[Single], mut keep: impl FnMut(Single)) {
        let mut start = 0;
        for &end in &self.ends {
            let mut sum = Single::ZERO;
            for &(index, weight) in &self.terms[start..end] {
                sum.add_scaled(weight as f32, basis[index]);
            }
            keep(sum);
            start = end;
        }
    }

    /// Appends every sum to `results`.
    #[inline(always)]
    pub(super) fn evaluate(&self, basis: &[Lanes], results: &mut Vec<Lanes>) {
        let mut start = 0;
        for &end in &self.ends {
            let mut sum = Lanes::ZERO;
            for &(index, weight) in &self.terms[start..end] {
                sum += basis[index] * weight;
            }
            results.push(sum);
            start = end;
        }
    }
}

/// The entries of the tilts of every degree up to this one.
pub(super) const fn tilt_entries(order: usize) -> usize {
    order * (2 * order * order + 6 * order + 7) / 3
}

/// The matrices that turn the harmonics of degree n to axes that are tilted by θ about y: that of
/// the cosines and then that of the sines, by rows. The basis is cos kθ at 2k and sin kθ at 2k + 1.
///
/// About y, a turn is as simple as one about z, so the matrix is JᵀZ(θ)J, where J takes the
/// harmonics to the axes (z, x, y).
pub(super) fn tilt(n: usize) -> Arc<Sums> {
    static TABLES: Cache<usize, Arc<Sums>> = Cache::new(MAX_ORDER);
    TABLES.get_or_build(n, || {
        let (solid, size, degree) = (SolidHarmonics::new(n), 2 * n + 1, n as i32);
        let mut j = vec![vec![0.0; size]; size];
        for (z, weight) in gauss_legendre(n + 1) {
            for step in 0..size {
                let (sin, cos) = libm::sincos(TAU * step as f64 / size as f64);
                let [x, y] = [cos, sin].map(|part| part * (1.0 - z * z).sqrt());
                let [new, old] = [[z, x, y], [x, y, z]].map(|point| solid.at(point));
                let first = harmonics::index(n, -degree);
                for (row, new) in j.iter_mut().zip(&new[first..]) {
                    for (entry, old) in row.iter_mut().zip(&old[first..]) {
                        *entry += weight * TAU / size as f64 * new * old;
                    }
                }
            }
        }
        let j = |k: i32, m: i32| j[(k + degree) as usize][(m + degree) as usize];
        let mut sums = Sums::default();
        for orders in [
            Vec::from_iter(0..=degree),
            (1..=degree).map(|m| -m).collect(),
        ] {
            for (&a, &b) in orders
                .iter()
                .flat_map(|a| orders.iter().map(move |b| (a, b)))
            {
                let turned = (1..=degree).flat_map(|k| {
                    let cos = j(k, a) * j(k, b) + j(-k, a) * j(-k, b);
                    let sin = j(k, a) * j(-k, b) - j(-k, a) * j(k, b);
                    [(2 * k as usize, cos), (2 * k as usize + 1, sin)]
                });
                sums.push(turned.chain([(0, j(0, a) * j(0, b))]));
            }
        }
        Arc::new(sums)
    })
}

/// The mobility of a receiver at r ẑ from a source, as sums of ∫ j_d(ka) j_d′(ka′) j_l(kr) dk.
///
/// The weight of one is (2/π)(2l + 1) i^(l + d − d′) ∮ P_l(k̂·ẑ) Y·(I − k̂k̂)·Y′ dΩ. The entries run
/// by m, then the receiver's degree, then the source's, and then as in [`axial::entries`].
pub(super) struct Coupling {
    /// The d, d′ and l of each integral.
    pub integrals: Vec<[usize; 3]>,
    pub entries: Sums,
}

/// The m, n and n′ of each block of a [`Coupling`].
pub(super) fn blocks([p, q]: [usize; 2]) -> impl Iterator<Item = [usize; 3]> {
    let of =
        move |m: usize| (m.max(1)..=p).flat_map(move |n| (m.max(1)..=q).map(move |k| [m, n, k]));
    (0..=p.min(q)).flat_map(of)
}

pub(super) fn coupling(orders: [usize; 2]) -> Arc<Coupling> {
    static TABLES: Cache<[usize; 2], Arc<Coupling>> = Cache::new(64);
    TABLES.get_or_build(orders, || Arc::new(tabulate(orders)))
}

fn tabulate([p, q]: [usize; 2]) -> Coupling {
    let solid = SolidHarmonics::new(p.max(q));
    let circles: Vec<_> = (gauss_legendre(p + q + 2).into_iter())
        .map(|(z, weight)| {
            (
                Latitude::new(&solid, p.max(q), z),
                legendre(p + q, z),
                TAU * weight,
            )
        })
        .collect();
    let (mut entries, mut places) = (Sums::default(), BTreeMap::new());
    for [m, n, k] in blocks([p, q]) {
        for (row, column) in axial::entries(m) {
            let overlap = |circle: &Latitude| {
                let one = circle.components(FAMILIES[row], n, m);
                let other = circle.components(FAMILIES[column], k, m);
                one[1] * other[1] + one[2] * other[2]
            };
            let overlaps: Vec<f64> = circles
                .iter()
                .map(|(circle, _, weight)| weight * overlap(circle))
                .collect();
            let (d, e) = (n + row - 1, k + column - 1);
            let degrees = (n.abs_diff(k)..=n + k).filter(|l| (l + d + e) % 2 == 0);
            entries.push(degrees.map(|l| {
                let terms = circles
                    .iter()
                    .zip(&overlaps)
                    .map(|((_, p, _), overlap)| p[l] * overlap);
                let sign = if (l + d + 3 * e) % 4 == 0 { 1.0 } else { -1.0 };
                let next = places.len();
                let place = *places.entry([d, e, l]).or_insert(next);
                (
                    place,
                    sign * 2.0 / PI * (2 * l + 1) as f64 * terms.sum::<f64>(),
                )
            }));
        }
    }
    // In sorted order, integrals that share their first two factors stand together.
    let mut ranks = vec![0; places.len()];
    places
        .values()
        .zip(0..)
        .for_each(|(&place, rank)| ranks[place] = rank);
    entries
        .terms
        .iter_mut()
        .for_each(|(place, _)| *place = ranks[*place]);
    Coupling {
        integrals: places.into_keys().collect(),
        entries,
    }
}

fn legendre(degree: usize, z: f64) -> Vec<f64> {
    let mut values = vec![1.0, z];
    for l in 1..degree {
        values
            .push(((2 * l + 1) as f64 * z * values[l] - l as f64 * values[l - 1]) / (l + 1) as f64);
    }
    values
}
