//! The radii within the size classes of a user's packing, in a list whose length does not grow
//! with N.

use super::species::Mixture;
use crate::SizeBin;

/// A class of more spheres than this is cut into so many slices of equal count.
const MOST_SLICES: usize = 64;

impl Mixture {
    /// The same mixture, with the radii of a sample's `slice_radii` as its
    /// [`size_bins`](Self::size_bins).
    #[doc(hidden)]
    pub fn with_slice_radii(self, radii: &[f64]) -> Self {
        let bin = |((species, count), &radius)| SizeBin {
            radius,
            count,
            species,
        };
        Self {
            slices: Some(self.slice_counts().zip(radii).map(bin).collect()),
            ..self
        }
    }

    /// The class of each slice and its number of spheres, from the smallest radius up.
    pub(crate) fn slice_counts(&self) -> impl Iterator<Item = (usize, usize)> {
        (self.counts.iter().enumerate()).flat_map(|(class, &count)| {
            let slices = count.min(MOST_SLICES);
            let start = move |slice: usize| count * slice / slices;
            (0..slices).map(move |slice| (class, start(slice + 1) - start(slice)))
        })
    }
}
