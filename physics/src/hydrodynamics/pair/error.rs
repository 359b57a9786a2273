//! The pairs that cannot be solved.

use crate::MAX_SIZE_RATIO;

/// Why the two-sphere problem was not solved.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PairError {
    #[error("the ratio of radii must be from 1/{MAX_SIZE_RATIO} to {MAX_SIZE_RATIO}, not {0}")]
    SizeRatio(f64),
    #[error(
        "LAPACK failed on the two-sphere problem, which always has a solution; \
         check the library with `stokesd bench`"
    )]
    Lapack,
    #[error(transparent)]
    List(crate::ListError),
}

/// Passes a ratio of radii, either way up, that the tables cover.
pub(crate) fn check_ratio(ratio: f64) -> Result<(), PairError> {
    // Radii within 1e-5 of each other count as equal, so the limit has the same slack.
    let limit = MAX_SIZE_RATIO * (1.0 + 1e-5);
    if (1.0 / limit..=limit).contains(&ratio) {
        Ok(())
    } else {
        Err(PairError::SizeRatio(ratio))
    }
}
