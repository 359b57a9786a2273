//! The Kaiser–Bessel window, which spreads a point over five nodes along each axis.

use std::f64::consts::PI;

use nalgebra::{SMatrix, SVector};

use crate::numerics::columns::{COLUMNS, Numbers, Single};

pub(super) const WIDTH: usize = 5;
const TERMS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Window {
    /// β.
    shape: f64,
    /// The weights of the five nodes, as polynomials in the point's place between two of them.
    weights: [Single; TERMS],
}

/// I₀(β√(1 − (2x/W)²)), scaled to an integral of 1.
fn value(shape: f64, x: f64) -> f64 {
    let quarter_square = shape * shape / 4.0 * (1.0 - (2.0 * x / WIDTH as f64).powi(2)).max(0.0);
    let terms = (1..40).scan(1.0, |term, k| {
        *term *= quarter_square / f64::from(k * k);
        Some(*term)
    });
    (1.0 + terms.sum::<f64>()) * shape / (WIDTH as f64 * libm::sinh(shape))
}

impl Window {
    pub(super) fn new(oversampling: f64) -> Self {
        let shape = PI * WIDTH as f64 * (1.0 - 0.5 / oversampling);
        let place = |row: usize| libm::cos(PI * (row as f64 + 0.5) / TERMS as f64);
        let powers =
            SMatrix::<f64, TERMS, TERMS>::from_fn(|row, power| place(row).powi(power as i32));
        let inverse = powers.try_inverse().expect("the places differ");
        let fits: [_; COLUMNS] = std::array::from_fn(|node| {
            let distance = |row| node as f64 + 0.5 - (WIDTH as f64 + place(row)) / 2.0;
            inverse * SVector::<f64, TERMS>::from_fn(|row, _| value(shape, distance(row)))
        });
        let weights = std::array::from_fn(|power| Single::from_fn(|node| fits[node][power] as f32));
        Self { shape, weights }
    }

    /// The window's transform, at this phase from one node to the next.
    pub(super) fn transform(&self, phase: f64) -> f64 {
        let s = (self.shape.powi(2) - (phase * WIDTH as f64 / 2.0).powi(2)).sqrt();
        libm::sinh(s) / s * self.shape / libm::sinh(self.shape)
    }

    /// The first node that a point reaches, and the weights from there on.
    #[inline(always)]
    pub(super) fn at(&self, x: f32) -> (i32, Single) {
        let start = x - WIDTH as f32 / 2.0;
        let whole = start.floor();
        let place = Single::splat(2.0 * (start - whole) - 1.0);
        let mut weights = self.weights[TERMS - 1];
        for &term in self.weights[..TERMS - 1].iter().rev() {
            weights = term.plus_product(weights, place);
        }
        (whole as i32 + 1, weights)
    }

    /// The same for sixteen points, with the weights by node.
    #[inline(always)]
    pub(super) fn at_each(&self, x: Single) -> (Single, [Single; WIDTH]) {
        let (start, one) = (x - Single::splat(WIDTH as f32 / 2.0), Single::splat(1.0));
        let whole = Single::from_fn(|k| start[k].floor());
        let place = (start - whole) * 2.0 - one;
        // The window is even, so the last nodes mirror the first.
        let (square, mut weights) = (place * place, [Single::ZERO; WIDTH]);
        for node in 0..WIDTH.div_ceil(2) {
            let mut parts = [Single::ZERO; 2];
            for power in (0..TERMS).rev() {
                parts[power % 2] =
                    Single::splat(self.weights[power][node]).plus_product(parts[power % 2], square);
            }
            weights[WIDTH - 1 - node] = parts[0].plus_product(-place, parts[1]);
            weights[node] = parts[0].plus_product(place, parts[1]);
        }
        (whole + one, weights)
    }
}
