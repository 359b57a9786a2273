//! What a user's packings need beyond generated ones: their radii and their structure are known
//! only from the samples.

mod radii;
mod structure;
mod warnings;

pub(crate) use radii::{measured_sauter_radius, with_measured_radii};
pub(crate) use structure::OwnStructure;
pub(crate) use warnings::of_samples as warnings;
