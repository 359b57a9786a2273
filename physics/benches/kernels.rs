//! One product with the far-field mobility, in microseconds for each sphere.

use std::error::Error;

use stokesd_physics::benchmark::{time_kernels, time_packing};
use stokesd_physics::{Distribution, FarField, Mixture, Model, SolverKind};

fn main() -> Result<(), Box<dyn Error>> {
    println!("| packing | 4 columns: mesh | near pairs | 16 columns: mesh | near pairs |");
    for (name, mixture) in [
        (
            "10,000 equal spheres",
            Mixture::new(&[1.0], &[10_000], 0.45)?,
        ),
        (
            "800, λ = 2",
            Mixture::from_shares(&[1.0, 2.0], &[0.5; 2], 0.45, 800)?,
        ),
        (
            "800, λ = 4, φ = 0.6",
            Mixture::from_shares(&[1.0, 4.0], &[0.5; 2], 0.6, 800)?,
        ),
        (
            "800, σ = 0.2",
            Mixture::from_distribution(Distribution::Lognormal(0.2), 0.45, 800)?,
        ),
    ] {
        let mut model = Model::new(FarField::converged(mixture.radii(), mixture.phi()));
        model.solver = SolverKind::Iterative;
        let seconds = time_kernels(&time_packing(&mixture, 0)?.0, &model, 5)?;
        let cell = |seconds: &f64| format!("{:.1}", 1e6 * seconds / mixture.particles() as f64);
        let cells = Vec::from_iter(seconds.as_flattened().iter().map(cell));
        println!("| {name} | {} |", cells.join(" | "));
    }
    Ok(())
}
