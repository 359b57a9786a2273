//! The radii within the size classes of a user's packing, in a list whose length does not grow
//! with N.

use super::Mixture;
use crate::system::classes::volume_mean;
use crate::{Packing, SizeBin};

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

impl Packing {
    /// The radius of each slice. Empty if the mixture already tells all the radii.
    pub(crate) fn slice_radii(&self) -> Vec<f64> {
        if self.mixture().has_size_classes() || !self.has_size_classes() {
            return Vec::new();
        }
        let mut sorted = self.radii().to_vec();
        sorted.sort_by(f64::total_cmp);
        let mut end = 0;
        let radius = |(_, count)| {
            end += count;
            volume_mean(&sorted[end - count..end])
        };
        self.mixture().slice_counts().map(radius).collect()
    }
}
