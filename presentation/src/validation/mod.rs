//! The reduced study against the statements of the paper, as a page with figures.

mod comparison;
mod figures;
mod page;
mod published;
mod statements;
mod study;

use serde::Serialize;
use stokesd_analysis::{PointResult, wrap};

use comparison::Statement;
pub use page::StudyCosts;
use study::Study;
pub use study::ValidationError;

/// The verdict on each statement of the paper.
#[derive(Debug, Clone, Serialize)]
pub struct Validation {
    statements: Vec<Statement>,
    #[serde(skip)]
    files: Vec<(String, String)>,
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
