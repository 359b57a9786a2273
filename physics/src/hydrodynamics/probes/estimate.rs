//! A mean with its error, and the random numbers behind it.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::hydrodynamics::operator::bodies::Bodies;

/// A mean and its standard error.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Estimate {
    pub mean: f64,
    pub error: f64,
}

impl Estimate {
    /// From two or more independent values.
    pub(super) fn of(values: &[f64]) -> Self {
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        Self {
            mean,
            error: (squares / (count * (count - 1.0))).sqrt(),
        }
    }
}

/// The random numbers for one purpose. They depend on the packing, so that the noise of a campaign's
/// configurations is independent.
pub(crate) fn stream(bodies: &Bodies, seed: u64, purpose: crate::Quantity) -> ChaCha8Rng {
    let coordinates = bodies.all.iter().flat_map(|sphere| sphere.position);
    let mix = |hash: u64, x: f64| {
        (hash.rotate_left(29) ^ x.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    let key = [seed, purpose as u64, coordinates.fold(0, mix), 0].map(u64::to_le_bytes);
    ChaCha8Rng::from_seed(std::array::from_fn(|byte| key[byte / 8][byte % 8]))
}

pub(super) fn sign(random: &mut impl rand::Rng) -> f64 {
    if random.next_u32() & 1 == 0 {
        1.0
    } else {
        -1.0
    }
}
