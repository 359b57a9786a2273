//! A sphere's modes as point forces on rings, and the transpose.

use std::f64::consts::{SQRT_2, TAU};

use crate::hydrodynamics::modes::harmonics::SolidHarmonics;
use crate::hydrodynamics::operator::axial::{
    self, FAMILIES, Latitude, add_block, add_symmetric_block,
};
use crate::hydrodynamics::operator::layout::rows_of;
use crate::numerics::columns::{COLUMNS, Numbers, Single};
use crate::numerics::gauss_legendre;
use crate::numerics::parallel::at_least;
use crate::numerics::rows::{Registers, Row, ZERO_ROW};

/// A circle of latitude on the unit sphere.
pub(crate) struct Ring {
    pub(super) z: f32,
    pub(super) radius: f32,
    /// The cosine and sine of each point's azimuth.
    pub(super) points: Vec<[f32; 2]>,
    /// The same, sixteen at a time.
    pub(super) azimuths: Vec<[Single; 2]>,
    /// How many points the rings before it have.
    first_point: usize,
    pub(super) order: usize,
    /// From the modes to the Fourier series of the ρ, φ and z components: by degree for m = 0, and
    /// by m and degree for the rest.
    symmetric: Vec<[f32; 5]>,
    blocks: Vec<[f32; 9]>,
    /// 1, cos φ, sin φ, cos 2φ, … at each point, times its weight.
    series: Vec<f32>,
}

/// The height, the weight and the number of points of each ring of a quadrature that is exact to
/// this degree. Near the poles, high azimuthal numbers have died out, and fewer points do.
pub(crate) fn rings(degree: usize) -> impl Iterator<Item = (f64, f64, usize)> {
    gauss_legendre(degree / 2 + 1)
        .into_iter()
        .map(move |(z, weight)| {
            let points = (degree as f64 - 3.0) * (1.0 - z * z).sqrt() + 4.9;
            (z, weight, (points as usize).min(degree + 1))
        })
}

/// The rings of a sphere of this order. Degree 0 is one point at the centre, for W₁ alone.
pub(super) fn surface(order: usize, degree: usize) -> Vec<Ring> {
    let solid = SolidHarmonics::new(order);
    let mut next_point = 0;
    let ring = |(z, weight, count): (f64, f64, usize)| {
        let (latitude, radius) = (Latitude::new(&solid, order, z), (1.0 - z * z).sqrt());
        let block = |m: usize, n: usize| {
            let latitude = &latitude;
            axial::entries(m).map(move |(component, family)| {
                let [r, theta, phi] = latitude.components(FAMILIES[family], n, m);
                let value = [r * radius + theta * z, phi, r * z - theta * radius][component];
                (value * if m == 0 { 1.0 } else { SQRT_2 }) as f32
            })
        };
        let symmetric: Vec<f32> = (1..=order).flat_map(|n| block(0, n)).collect();
        let others: Vec<f32> = (1..=order)
            .flat_map(|m| (m..=order).flat_map(move |n| block(m, n)))
            .collect();
        let phase = |turns: usize| libm::sincos(TAU * turns as f64 / count as f64);
        let share = weight * TAU / count as f64;
        let series = |point: usize| {
            let terms = (0..=order)
                .map(move |m| phase(m * point))
                .flat_map(|(sin, cos)| [sin, cos]);
            let terms: Vec<f64> = terms.collect();
            (0..=2 * order).map(move |row| {
                (share * terms[if row % 2 == 1 { row + 2 } else { row.max(1) }]) as f32
            })
        };
        let points = Vec::from_iter(
            (0..count)
                .map(phase)
                .map(|(sin, cos)| [cos as f32, sin as f32]),
        );
        let lanes =
            |some: &[[f32; 2]]| [0, 1].map(|part| Single::from_fn(|k| some[k % some.len()][part]));
        next_point += count;
        Ring {
            z: z as f32,
            radius: if degree == 0 { 0.0 } else { radius as f32 },
            azimuths: points.chunks(COLUMNS).map(lanes).collect(),
            points,
            first_point: next_point - count,
            order,
            symmetric: symmetric.as_chunks().0.to_vec(),
            blocks: others.as_chunks().0.to_vec(),
            series: (0..count).flat_map(series).collect(),
        }
    };
    rings(degree).map(ring).collect()
}

impl Ring {
    /// Where its points stand among those of the sphere.
    #[inline(always)]
    pub(super) fn all_points(&self) -> std::ops::Range<usize> {
        self.first_point..self.first_point + self.points.len()
    }

    /// The x, y and z of the force at each point. `series` is scratch.
    #[inline(always)]
    pub(super) fn forces(
        &self,
        registers: Registers,
        modes: &[Row],
        series: &mut Vec<Row>,
        forces: &mut [Row],
    ) {
        let series = at_least(series, 2 * self.order + 1);
        let mut sum = ZERO_ROW;
        for (block, n) in self.symmetric.iter().zip(1..) {
            add_symmetric_block::<false>(&mut sum, block, &modes[n * n - 1]);
        }
        series[0] = sum;
        let mut blocks = self.blocks.iter();
        for m in 1..=self.order {
            let mut sums = [ZERO_ROW; 2];
            for (n, block) in (m..self.order + 1).zip(&mut blocks) {
                let [cos, sin] = rows_of(n, m);
                add_block::<false>(&mut sums, block, &modes[cos], &modes[sin]);
            }
            [series[2 * m - 1], series[2 * m]] = sums;
        }
        registers.multiply::<false>(forces, (&self.series, series.len()), series);
        for (force, &[cos, sin]) in forces.iter_mut().zip(&self.points) {
            turn(force, cos, sin);
        }
    }

    /// Adds the projection of the velocities at the points, which are overwritten.
    #[inline(always)]
    pub(super) fn add_projection(
        &self,
        registers: Registers,
        velocities: &mut [Row],
        series: &mut Vec<Row>,
        modes: &mut [Row],
    ) {
        let series = at_least(series, 2 * self.order + 1);
        for (velocity, &[cos, sin]) in velocities.iter_mut().zip(&self.points) {
            turn(velocity, cos, -sin);
        }
        registers.multiply::<true>(series, (&self.series, 2 * self.order + 1), velocities);
        for (block, n) in self.symmetric.iter().zip(1..) {
            add_symmetric_block::<true>(&mut modes[n * n - 1], block, &series[0]);
        }
        let mut blocks = self.blocks.iter();
        for m in 1..=self.order {
            for (n, block) in (m..self.order + 1).zip(&mut blocks) {
                let [cos, sin] = rows_of(n, m);
                let mut sums = [modes[cos], modes[sin]];
                add_block::<true>(&mut sums, block, &series[2 * m - 1], &series[2 * m]);
                [modes[cos], modes[sin]] = sums;
            }
        }
    }
}

#[inline(always)]
fn turn(vector: &mut Row, cos: f32, sin: f32) {
    let (mut x, mut y) = (vector[0] * cos, vector[1] * cos);
    x.add_scaled(sin, -vector[1]);
    y.add_scaled(sin, vector[0]);
    (vector[0], vector[1]) = (x, y);
}
