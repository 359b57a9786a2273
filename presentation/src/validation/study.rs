//! The points of the reduced study, found by their state.

use stokesd_analysis::{Curves, Measured, PointResult, Property};
use stokesd_physics::PairError;

pub(super) const FLUID_PHIS: [f64; 9] = [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45];

pub(super) const DENSE_PHIS: [f64; 4] = [0.6, 0.61, 0.62, 0.63];

pub(super) const REVERSAL_PHIS: [f64; 2] = [0.07, 0.09];

/// The finished points of the campaigns in `campaigns/validation`, with their curves.
pub(super) struct Study<'a>(pub(super) &'a [PointResult]);

/// Why no verdict can be given.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ValidationError {
    #[error("the study has no results at {0}; run the same command again to finish it")]
    Missing(String),
    #[error(transparent)]
    Theory(#[from] PairError),
}

/// Names a point of the study.
#[derive(Clone, Copy)]
pub(super) struct At {
    pub(super) lambda: f64,
    pub(super) phi: f64,
    pub(super) y1: f64,
    /// Needed only where the study has several box sizes.
    pub(super) particles: Option<usize>,
}

pub(super) fn at(lambda: f64, phi: f64) -> At {
    At {
        lambda,
        phi,
        y1: 0.5,
        particles: None,
    }
}

impl Study<'_> {
    /// Something that a point's results hold once it has samples.
    pub(super) fn read<'a, T>(
        &'a self,
        at: At,
        part: impl Fn(&'a PointResult) -> Option<T>,
    ) -> Result<T, ValidationError> {
        let matches = |point: &&PointResult| {
            [point.lambda, point.phi, point.y1] == [at.lambda, at.phi, at.y1]
                && at
                    .particles
                    .is_none_or(|count| count == point.counts.iter().sum::<usize>())
        };
        let missing = || {
            ValidationError::Missing(format!("λ = {}, φ = {}, y₁ = {}", at.lambda, at.phi, at.y1))
        };
        self.0
            .iter()
            .find(matches)
            .and_then(part)
            .ok_or_else(missing)
    }

    /// A corrected property: of the smallest species, if each has its own.
    pub(super) fn property(&self, at: At, property: Property) -> Result<Measured, ValidationError> {
        self.read(at, |point| {
            Some(point.properties.as_ref()?.get(property)[0])
        })
    }

    pub(super) fn peak(&self, at: At) -> Result<Measured, ValidationError> {
        self.read(at, |point| Some(point.peak?.height))
    }

    fn curves(&self, at: At) -> Result<&Curves, ValidationError> {
        self.read(at, |point| point.curves.as_ref())
    }

    /// The curves at λ = 2, φ = 0.1, for N = 200 and N = 800.
    pub(super) fn two_boxes(&self) -> Result<[&Curves; 2], ValidationError> {
        let curves = |particles| {
            self.curves(At {
                particles: Some(particles),
                ..at(2.0, 0.1)
            })
        };
        Ok([curves(200)?, curves(800)?])
    }

    /// q·a₁, the measured S₁₁ and that of Percus–Yevick, at λ = 4, φ = 0.4.
    pub(super) fn small_spheres_structure(
        &self,
    ) -> Result<Vec<(f64, Measured, f64)>, ValidationError> {
        self.read(at(4.0, 0.4), |point| {
            let curves = point.curves.as_ref()?;
            let theory = &curves.theory.as_ref()?.structure_factor["11"];
            let values = curves
                .q
                .iter()
                .zip(curves.structure_factor["11"].iter())
                .zip(theory);
            Some(
                values
                    .map(|((&q, measured), &theory)| (q, measured, theory))
                    .collect(),
            )
        })
    }
}
