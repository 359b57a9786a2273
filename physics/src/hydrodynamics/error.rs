//! The ways in which a solve fails.

use crate::{ModelError, PairError};

/// Why a packing could not be solved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    Pair(#[from] PairError),
    #[error("a wave vector must not be zero; sedimentation gives the limit q = 0")]
    ZeroWave,
    #[error(
        "cannot reserve memory for the matrices ({0}); use fewer spheres, a lower order or fewer jobs"
    )]
    Memory(#[from] std::io::Error),
    #[error(
        "the mean-field quadrupole makes the mobility indefinite at this size ratio and volume \
         fraction; use the explicit quadrupole or an order"
    )]
    MeanFieldBreakdown,
    #[error(
        "the {0} matrix is not positive definite; check the packing for overlaps, and LAPACK with `stokesd bench`"
    )]
    Indefinite(&'static str),
    #[error("the solve gave a number that is not finite; check LAPACK with `stokesd bench`")]
    NotFinite,
    #[error(
        "{library} with {kernels} kernels solves a known problem wrongly; update it, or select other kernels (OPENBLAS_CORETYPE)"
    )]
    WrongLapack { library: String, kernels: String },
    #[error(
        "the iterative solve for {quantity} did not converge: its residual is {residual:.1e} after \
         {iterations} steps. Use a lower order, wider gaps between the spheres, or the dense solver"
    )]
    NotConverged {
        quantity: &'static str,
        iterations: u32,
        residual: f64,
    },
    #[error("a load has entries for {found} spheres, and there are {spheres}; give one for each")]
    LoadLength { found: usize, spheres: usize },
    #[error("load {} has a number that is not finite for sphere {}", .load + 1, .sphere + 1)]
    LoadNotFinite { load: usize, sphere: usize },
    #[error("the solve was stopped")]
    Stopped,
}
