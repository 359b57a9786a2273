//! The reduced study against the statements of the paper, as a page with figures.

mod comparison;
mod figures;
mod page;
mod published;
mod statements;

use serde::Serialize;
use stokesd_physics::PairError;

use comparison::Statement;
use stokesd_analysis::wrap;
use stokesd_analysis::{Curves, Measured, PointResult, Property};

/// The finished points of the campaigns in `campaigns/validation`, with their curves.
struct Study<'a>(&'a [PointResult]);

/// Why no verdict can be given.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ValidationError {
    #[error("the study has no results at {0}; run the same command again to finish it")]
    Missing(String),
    #[error(transparent)]
    Theory(#[from] PairError),
}

/// The verdict on each statement of the paper.
#[derive(Debug, Clone, Serialize)]
pub struct Validation {
    statements: Vec<Statement>,
    #[serde(skip)]
    files: Vec<(String, String)>,
}

/// Estimated processor time, in core-seconds.
#[derive(Debug, Clone, Copy)]
pub struct StudyCosts {
    pub reduced: f64,
    pub whole: f64,
}

impl Validation {
    /// Judges the points of all the reduced study's campaigns.
    pub fn new(points: &[PointResult], costs: StudyCosts) -> Result<Self, ValidationError> {
        let study = Study(points);
        let statements = statements::all(&study)?;
        let figures = figures::all(&study)?.into_iter();
        let mut files = vec![(
            "validation.md".to_owned(),
            page::markdown(&statements, points, costs),
        )];
        files.extend(figures.map(|(name, plot)| (page::figure_path(name), plot.to_svg())));
        Ok(Self { statements, files })
    }

    /// The page and then its figures, each as a relative path and its text.
    pub fn files(&self) -> &[(String, String)] {
        &self.files
    }

    /// Each statement with its verdict.
    pub fn summary(&self) -> String {
        let line =
            |statement: &Statement| format!("{}: {}\n", statement.claim, statement.verdict());
        wrap(&String::from_iter(self.statements.iter().map(line)))
    }
}

/// Names a point of the study.
#[derive(Clone, Copy)]
struct At {
    lambda: f64,
    phi: f64,
    y1: f64,
    /// Needed only where the study has several box sizes.
    particles: Option<usize>,
}

fn at(lambda: f64, phi: f64) -> At {
    At {
        lambda,
        phi,
        y1: 0.5,
        particles: None,
    }
}

impl Study<'_> {
    /// Something that a point's results hold once it has samples.
    fn read<'a, T>(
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
    fn property(&self, at: At, property: Property) -> Result<Measured, ValidationError> {
        self.read(at, |point| {
            Some(point.properties.as_ref()?.get(property)[0])
        })
    }

    fn peak(&self, at: At) -> Result<Measured, ValidationError> {
        self.read(at, |point| Some(point.peak?.height))
    }

    fn curves(&self, at: At) -> Result<&Curves, ValidationError> {
        self.read(at, |point| point.curves.as_ref())
    }

    /// The curves at λ = 2, φ = 0.1, for N = 200 and N = 800.
    fn two_boxes(&self) -> Result<[&Curves; 2], ValidationError> {
        let curves = |particles| {
            self.curves(At {
                particles: Some(particles),
                ..at(2.0, 0.1)
            })
        };
        Ok([curves(200)?, curves(800)?])
    }

    /// q·a₁, the measured S₁₁ and that of Percus–Yevick, at λ = 4, φ = 0.4.
    fn small_spheres_structure(&self) -> Result<Vec<(f64, Measured, f64)>, ValidationError> {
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

const FLUID_PHIS: [f64; 9] = [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45];
const DENSE_PHIS: [f64; 4] = [0.6, 0.61, 0.62, 0.63];
const REVERSAL_PHIS: [f64; 2] = [0.07, 0.09];
