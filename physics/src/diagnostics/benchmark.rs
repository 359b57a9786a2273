//! The measurements behind `stokesd bench`. Times are processor seconds of the calling thread, so
//! BLAS must be set to one thread.

use nalgebra::DMatrix;

pub use crate::diagnostics::stopwatch::StageSeconds;
use crate::diagnostics::stopwatch::{library_seconds, time};
pub use crate::hydrodynamics::operator::timing::time_kernels;
pub use crate::hydrodynamics::pair::time_pair_tables;
use crate::numerics::lapack;
use crate::numerics::storage::{Pages, Storage};
use crate::{Mixture, Model, PackError, Packing, Protocol, SolveError, Solver, pack};

/// The order of the yardstick: the far-field matrix of 800 spheres in Stokesian Dynamics.
pub const YARDSTICK_ORDER: usize = 8800;

/// Entries of a dense, diagonally dominant, symmetric matrix.
fn test_entry(row: usize, column: usize) -> f64 {
    1.0 / (1 + row.abs_diff(column)).pow(2) as f64 + f64::from(row == column)
}

/// One `dpotrf` of order [`YARDSTICK_ORDER`].
pub fn time_yardstick() -> Result<f64, SolveError> {
    let mut storage = Storage::default();
    let mut matrix = storage.square(YARDSTICK_ORDER, Pages::Huge)?;
    for column in 0..YARDSTICK_ORDER {
        for (offset, entry) in matrix.lower_column(column).iter_mut().enumerate() {
            *entry = test_entry(column + offset, column);
        }
    }
    let mut seconds = 0.0;
    time(&mut seconds, || lapack::potrf(matrix.view_mut()))
        .map_err(|_| SolveError::Indefinite("test"))?;
    Ok(seconds)
}

/// The general inversions of orders 12N and 6N that conventional Stokesian Dynamics performs.
pub fn time_general_inversions(particles: usize) -> Result<f64, SolveError> {
    let mut seconds = 0.0;
    for order in [12 * particles, 6 * particles] {
        let matrix = DMatrix::from_fn(order, order, test_entry);
        let invert = || nalgebra_lapack::LU::new(matrix).inverse();
        time(&mut seconds, || lapack::on_one_thread(invert))
            .ok_or(SolveError::Indefinite("test"))?;
    }
    Ok(seconds)
}

/// Makes packing number `index` with the default protocol.
pub fn time_packing(mixture: &Mixture, index: u64) -> Result<(Packing, f64), PackError> {
    let mut seconds = 0.0;
    let packed = time(&mut seconds, || {
        pack(mixture, &Protocol::default_for(mixture.phi()), 1, index)
    })?;
    Ok((packed.packing, seconds))
}

/// Every property and curve of the outcome of [`time_packing`].
pub fn time_sample(
    solver: &mut Solver,
    (packing, packing_seconds): (Packing, f64),
    model: &Model,
) -> Result<StageSeconds, SolveError> {
    solver.seconds = StageSeconds::default();
    let (mut total, library_before) = (packing_seconds, library_seconds());
    time(&mut total, || solver.sample(&packing, model))?;
    Ok(StageSeconds {
        packing: packing_seconds,
        total,
        library: library_seconds() - library_before,
        ..solver.seconds
    })
}
