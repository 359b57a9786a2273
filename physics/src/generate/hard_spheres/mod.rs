//! Random packings by Lubachevsky and Stillinger's method: small spheres grow while they collide.

mod dynamics;
mod lookahead;
mod neighbours;
mod queue;
mod sphere;

use super::stream;
use crate::{Mixture, PackError, Packed, Packing, Protocol};
use dynamics::Dynamics;

/// The mean speed at kT = 1, √(8/π).
const MEAN_SPEED: f64 = 1.6;
/// The pressure is measured over this many collisions per sphere.
const PRESSURE_WINDOW: u64 = 40;

/// Ignores any repulsion.
pub(super) fn pack(
    mixture: &Mixture,
    protocol: &Protocol,
    seed: u64,
    index: u64,
) -> Result<Packed, PackError> {
    let target = mixture.phi();
    let phi_at = |scale: f64| target * scale * scale * scale;
    let spanning_scale = mixture.box_edge() / (2.0 * mixture.extreme_radii()[1]);
    if spanning_scale < 1.0 {
        let reached = phi_at(spanning_scale);
        return Err(PackError::BoxTooSmall { target, reached });
    }
    let (species, radii) = (mixture.sphere_species(), mixture.sphere_radii());
    let (mut attempts, mut reached) = (0, 0.0_f64);
    while is_worth_trying(species.len(), attempts, target - reached) {
        let uniform = stream::uniform(mixture, [seed, index, attempts.into()]);
        let mut dynamics = Dynamics::new(
            mixture,
            (&species, &radii),
            protocol.compression_rate,
            uniform,
        );
        if compress(&mut dynamics, species.len(), protocol.compression_rate) {
            relax(&mut dynamics, mixture, protocol.relaxation);
            let packing = Packing::generated(mixture, dynamics.positions(), None);
            let retries = attempts;
            return Ok(Packed { packing, retries });
        }
        reached = reached.max(phi_at(dynamics.scale()));
        attempts += 1;
    }
    Err(PackError::Jammed {
        target,
        reached,
        attempts,
    })
}

/// The density of jamming scatters as 1/√N. So small systems, which are cheap, get more attempts,
/// and a shortfall of several times that scatter is hopeless.
fn is_worth_trying(particles: usize, attempts: u32, shortfall: f64) -> bool {
    let limit = (12_800 / particles).clamp(12, 400) as u32;
    let is_near = shortfall < 0.25 / (particles as f64).sqrt();
    attempts < limit / 8 || (is_near && attempts < limit)
}

/// Grows the spheres to their final size, unless they jam first.
fn compress(dynamics: &mut Dynamics, particles: usize, rate: f64) -> bool {
    loop {
        let missing = 1.0 - dynamics.scale();
        let duration = missing / rate;
        let taken = dynamics.run(duration, PRESSURE_WINDOW / 2 * particles as u64);
        if taken >= duration {
            return true;
        }
        // Near jamming the radii can grow by about two free flights more. The margin on that
        // allows for rearrangements, and the floor bounds the time when the target is a near miss.
        let free_flight = taken / PRESSURE_WINDOW as f64;
        if free_flight < (2e-3 * missing).max(1e-10) {
            return false;
        }
    }
}

fn relax(dynamics: &mut Dynamics, mixture: &Mixture, relaxation: f64) {
    dynamics.stop_growing();
    let particles = mixture.particles() as f64;
    let spacing = mixture.mean_spacing();
    let collisions = (relaxation * particles / 2.0).ceil();
    let taken = dynamics.run(relaxation * spacing / MEAN_SPEED, collisions as u64);
    // That ended on a collision, and a pair in contact biases every average. So go on for a time
    // that no event decides: about two collisions per sphere.
    dynamics.run(2.0 * taken / relaxation.max(1.0), u64::MAX);
}
