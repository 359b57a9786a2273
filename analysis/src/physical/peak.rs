//! What a scattering instrument sees at the principal maximum of S_M(q).
//!
//! Noise moves that maximum, and H_M and D change along with it. The peak is often so broad that
//! noise decides its curvature too, so the errors do not follow from derivatives. They are the
//! scatter over replicas of the curves, to which noise of the stated size is added.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stokesd_common::Conditions;
use stokesd_physics::Mixture;

use super::scattering::{InSi, ScatteringPeak};
use crate::curves::Measurable;
use crate::{Measured, peak_search};

/// So many leave the errors uncertain by 5%.
const REPLICAS: usize = 200;

pub(super) fn of_structure(
    mixture: &Mixture,
    curves: &Measurable,
    given: &Conditions,
) -> Option<ScatteringPeak> {
    let smoother = peak_search::smoother(mixture, &curves.q)?;
    let at_peak = |curves: &Measurable| {
        let structure = Vec::from_iter(curves.values.iter().map(|[_, s, _]| s.mean));
        let (q, _) = smoother.plain_peak(&structure)?;
        InSi::new(curves, given).at(q / given.length_unit)
    };
    let found = at_peak(curves)?;
    // The same seed gives the same results each time they are read.
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let replicas =
        Vec::from_iter((0..REPLICAS).filter_map(|_| at_peak(&replica(curves, &mut random)?)));
    let with_scatter = |of: fn(&ScatteringPeak) -> Measured| {
        let count = replicas.len() as f64;
        let values = || replicas.iter().map(|replica| of(replica).mean);
        let mean = values().sum::<f64>() / count;
        let squares: f64 = values().map(|value| (value - mean).powi(2)).sum();
        Measured::new(
            of(&found).mean,
            (count > 1.0).then(|| (squares / (count - 1.0)).sqrt()),
        )
    };
    Some(ScatteringPeak {
        q: found.q,
        diffusion_function: with_scatter(|at| at.diffusion_function),
        hydrodynamic_function: with_scatter(|at| at.hydrodynamic_function),
        structure_factor: with_scatter(|at| at.structure_factor),
    })
}

/// The curves with fresh noise. None if they have no errors.
fn replica(curves: &Measurable, random: &mut ChaCha8Rng) -> Option<Measurable> {
    let shaken = |[h, s, ratio]: &[Measured; 3]| {
        let (of_h, of_s, of_ratio) = (h.stderr?, s.stderr?, ratio.stderr?);
        // The error of H/S tells how H and S vary together.
        let scaled = ratio.mean * of_s;
        let shared =
            (of_h.powi(2) + scaled.powi(2) - (s.mean * of_ratio).powi(2)) / (2.0 * of_h * scaled);
        let correlation = if shared.is_finite() {
            shared.clamp(-1.0, 1.0)
        } else {
            0.0
        };
        // Box and Muller's normal numbers, at the angle that gives this correlation.
        let radius = (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt();
        let angle = TAU * random.random::<f64>();
        let h = h.mean + of_h * radius * (angle + correlation.acos()).cos();
        let s = s.mean + of_s * radius * angle.cos();
        Some([h, s, h / s].map(|mean| Measured::new(mean, None)))
    };
    Some(Measurable {
        q: curves.q.clone(),
        values: curves.values.iter().map(shaken).collect::<Option<_>>()?,
    })
}
