//! The limits of a request.

/// The most state points in one campaign.
pub const MAX_POINTS: usize = 10_000;

/// The most configurations of one state point.
pub(super) const MAX_CONFIGURATIONS: u32 = 1_000_000;

/// The size limit of a campaign request.
pub const MAX_REQUEST_BYTES: usize = 1 << 20;

/// A species with fewer spheres than this gives poor averages.
pub const MIN_PER_SPECIES: usize = 10;

pub(super) const MAX_NAME_CHARS: usize = 200;

pub(super) const MAX_PRIORITY: i64 = 1_000_000;
