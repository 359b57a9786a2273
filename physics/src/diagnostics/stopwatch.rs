//! Processor time of the calling thread, which other load on the node does not inflate.

use std::cell::Cell;

use rustix::time::{ClockId, clock_gettime};
use serde::Serialize;

/// Where the time of one configuration goes.
#[derive(Debug, Clone, Copy, Default, Serialize)]
#[non_exhaustive]
pub struct StageSeconds {
    pub packing: f64,
    pub assembly: f64,
    /// The far field's Cholesky factor, its check, and the inverse of its rigid block.
    pub factorisation: f64,
    pub lubrication: f64,
    /// The factor of R_FU, its inverse, and the scalar properties.
    pub mobility: f64,
    pub hydrodynamic_function: f64,
    /// S(q), g(r) and Q₆.
    pub structure: f64,
    pub total: f64,
    /// The part of the total spent in BLAS and LAPACK.
    pub library: f64,
}

thread_local! {
    static LIBRARY_SECONDS: Cell<f64> = const { Cell::new(0.0) };
}

fn thread_seconds() -> f64 {
    let now = clock_gettime(ClockId::ThreadCPUTime);
    now.tv_sec as f64 + 1e-9 * now.tv_nsec as f64
}

/// Runs `work` and adds the seconds it took to `total`.
pub(crate) fn time<R>(total: &mut f64, work: impl FnOnce() -> R) -> R {
    let start = thread_seconds();
    let result = work();
    *total += thread_seconds() - start;
    result
}

/// Runs a BLAS or LAPACK call, counting it towards [`library_seconds`].
pub(crate) fn time_library<R>(call: impl FnOnce() -> R) -> R {
    let mut total = LIBRARY_SECONDS.get();
    let result = time(&mut total, call);
    LIBRARY_SECONDS.set(total);
    result
}

/// The seconds that this thread has spent in BLAS and LAPACK.
pub(crate) fn library_seconds() -> f64 {
    LIBRARY_SECONDS.get()
}
