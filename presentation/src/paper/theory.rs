//! The approximations along the paper's axes.

use std::cell::RefCell;
use std::collections::HashMap;

use stokesd_physics::theory::PercusYevick;

use crate::figures::{Lines, Scalar};
use crate::plot::{Colour, Datum};
use stokesd_analysis::{Approximation, approximations};

/// The principal peak lies below this q·a₁.
const HIGHEST_Q: f64 = 5.0;

/// Many figures need the same states, so each is worked out once.
#[derive(Default)]
pub(super) struct Theory(RefCell<HashMap<[u64; 3], Vec<Approximation>>>);

/// One method's value at one state.
pub(super) struct Prediction {
    pub title: String,
    pub value: f64,
    pub within: bool,
}

impl Theory {
    /// The state is λ, φ and y₁. None where the method does not cover such a mixture.
    pub(super) fn predict(
        &self,
        method: &str,
        (scalar, species): (Scalar, usize),
        state: [f64; 3],
    ) -> Option<Prediction> {
        let [lambda, phi, y1] = state;
        let mut known = self.0.borrow_mut();
        let all = known.entry(state.map(f64::to_bits)).or_insert_with(|| {
            let all = match lambda {
                1.0 => approximations(&[1.0], &[phi], &[1.0]),
                _ => approximations(&[1.0, lambda], &[y1 * phi, (1.0 - y1) * phi], &[1.0; 2]),
            };
            all.unwrap_or_default()
        });
        let found =
            (all.iter()).find(|own| own.method == method && own.property == scalar.key())?;
        let value = *found.values.get(species).or(found.values.first())?;
        (lambda == 1.0 || found.validity.max_size_ratio > 1.0).then(|| Prediction {
            title: found.title.clone(),
            value,
            within: found.validity.within,
        })
    }
}

/// Adds a line that is pale from the last of its places that is in range.
pub(super) fn add_line(lines: &mut Lines, colour: Colour, steps: &[(f64, Prediction)]) {
    let Some((_, first)) = steps.first() else {
        return;
    };
    let valid = steps.iter().take_while(|(_, step)| step.within).count();
    for (within, part) in [
        (true, &steps[..valid]),
        (false, &steps[valid.saturating_sub(1)..]),
    ] {
        let data = part.iter().map(|(x, step)| Datum::exact(*x, step.value));
        lines.add(&first.title, colour, within, data.collect());
    }
}

/// The highest maximum of a smooth curve below q·a₁ = 5.
pub(super) fn principal_peak(curve: &[Datum]) -> Option<Datum> {
    let is_peak = |three: &&[Datum]| {
        three[1].x <= HIGHEST_Q && three[0].y < three[1].y && three[1].y >= three[2].y
    };
    (curve.windows(3).filter(is_peak).map(|three| three[1])).max_by(|a, b| a.y.total_cmp(&b.y))
}

/// q·a₁ at the principal peak of the Percus–Yevick S_NN, for λ = 2.
pub(super) fn structure_peak(phi: f64, y1: f64) -> Option<f64> {
    let structure = PercusYevick::try_new(&[1.0, 2.0], &[y1 * phi, (1.0 - y1) * phi]).ok()?;
    let small = y1 / (y1 + (1.0 - y1) / 8.0);
    let at = |step: u16| {
        let q = 0.01 * f64::from(step);
        let s = structure.structure_factor(q);
        let cross = 2.0 * (small * (1.0 - small)).sqrt() * s[0][1];
        Datum::exact(q, small * s[0][0] + cross + (1.0 - small) * s[1][1])
    };
    Some(principal_peak(&Vec::from_iter((50..=501).map(at)))?.x)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_peak_of_the_large_spheres_alone_lies_at_half_the_wavenumber() {
        let [large, small] = [1e-6, 1.0 - 1e-6].map(|y1| structure_peak(0.4, y1).unwrap());
        assert!((3.2..3.4).contains(&small) && (2.0 * large - small).abs() < 0.02);
    }
}
