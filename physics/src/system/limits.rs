//! The limits of a mixture, and the errors that name them.

/// The most spheres in one packing.
pub const MAX_PARTICLES: usize = 4_000_000;
/// The most species in one mixture.
pub const MAX_SPECIES: usize = 8;
/// The widest ratio of radii that the two-sphere solution covers.
pub const MAX_SIZE_RATIO: f64 = 16.0;
/// The highest volume fraction: close packing of equal spheres, rounded down.
pub const MAX_PHI: f64 = 0.74;

/// Why radii, counts and a volume fraction do not form a mixture.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MixtureError {
    #[error("a mixture needs 1 to {MAX_SPECIES} radii, and one amount for each")]
    SpeciesCount,
    #[error("radii must be positive numbers that rise from the smallest to the largest")]
    Radii,
    #[error("the size ratio {0} is above the limit of {MAX_SIZE_RATIO}")]
    SizeRatio(f64),
    #[error("the volume fraction {0} must lie between 0 and 1")]
    Phi(f64),
    #[error("volume shares must be positive numbers")]
    Shares,
    #[error("species {} gets no spheres; use more particles or a larger share", .0 + 1)]
    EmptySpecies(usize),
    #[error("the shape of the cell must be three vectors that span a volume of 1")]
    Shape,
    #[error("{0} spheres are out of range; use 1 to {MAX_PARTICLES}")]
    Particles(usize),
    #[error("the polydispersity {0} must lie from 1e-6 to 1")]
    Polydispersity(f64),
    #[error("a size table needs positive radii that rise, and a weight of 0 or more for each")]
    SizeTable,
    #[error("the radii and counts are not the size classes of the distribution")]
    Classes,
    #[error("the contact energy {0} must lie from 0 to 1e6")]
    ContactEnergy(f64),
    #[error("the screening {0} must lie from 1e-4 to 1e5")]
    Screening(f64),
}
