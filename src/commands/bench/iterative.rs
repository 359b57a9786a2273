//! Converged configurations in both solvers, and large permeabilities.

use std::time::Instant;

use stokesd_physics::{FarField, Mixture, Model, Packing, Quantity, Solver, SolverKind, benchmark};

use super::report::{Converged, Permeability};
use super::timing::{configuration, measuring_memory};
use crate::output;

const PHI: f64 = 0.45;
/// The dense solver is timed up to this many unknowns, which take about half a minute.
const MOST_DENSE_UNKNOWNS: usize = 17_000;

fn converged(mixture: &Mixture, solver: SolverKind) -> Model {
    let mut model = Model::new(FarField::converged(mixture.radii(), mixture.phi()));
    model.solver = solver;
    model
}

/// Every property and curve, with the truncation error.
pub(super) fn configurations() -> anyhow::Result<Vec<Converged>> {
    let sizes = [25, 50, 100, 200, 400, 800, 1600].map(|particles| (2.0, PHI, particles));
    let mut all = Vec::new();
    for (lambda, phi, particles) in sizes.into_iter().chain([(4.0, 0.6, 800)]) {
        let mixture = Mixture::from_shares(&[1.0, lambda], &[0.5, 0.5], phi, particles)?;
        for solver in [SolverKind::Dense, SolverKind::Iterative] {
            let model = converged(&mixture, solver);
            if solver.is_dense() && model.unknowns(&mixture) > MOST_DENSE_UNKNOWNS {
                continue;
            }
            output::note(format!(
                "Timing converged, {solver:?}, λ = {lambda}, N = {particles}"
            ));
            let timed = configuration(&mixture, &model)?;
            all.push(Converged {
                lambda,
                phi,
                particles,
                solver,
                seconds: timed.seconds.total,
                peak_memory_bytes: timed.peak_memory_bytes,
            });
        }
    }
    Ok(all)
}

/// The converged permeability of equal spheres at φ = 0.45.
pub(super) fn generated_permeability(
    particles: usize,
    threads: usize,
) -> anyhow::Result<Permeability> {
    output::note(format!("Packing {particles} spheres"));
    let (packing, seconds) = benchmark::time_packing(&Mixture::new(&[1.0], &[particles], PHI)?, 0)?;
    Ok(Permeability {
        packing_seconds: Some(seconds),
        ..permeability(&packing, threads)?
    })
}

pub(super) fn permeability(packing: &Packing, threads: usize) -> anyhow::Result<Permeability> {
    let mixture = packing.mixture();
    output::note(format!(
        "Timing the permeability of {} spheres",
        mixture.particles()
    ));
    let mut model = converged(mixture, SolverKind::Iterative);
    model.properties = [Quantity::Drag].into_iter().collect();
    let wall_seconds = |threads| {
        let start = Instant::now();
        let mut solver = Solver::new(threads);
        solver.set_single_spheres(false);
        solver.solve(packing, &model, &[])?;
        anyhow::Ok(start.elapsed().as_secs_f64())
    };
    let (seconds, peak_memory_bytes) = measuring_memory(|| wall_seconds(1))?;
    let shared = (threads > 1).then(|| wall_seconds(threads)).transpose()?;
    Ok(Permeability {
        particles: mixture.particles(),
        phi: mixture.phi(),
        packing_seconds: None,
        seconds,
        peak_memory_bytes,
        threads,
        speedup: shared.map(|shared| seconds / shared),
    })
}
