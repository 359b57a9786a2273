//! Solving the user's own packings: one, or several as an ensemble.

mod document;
mod ensemble;
mod permeability;
mod plan;
mod request;
mod single;
mod spheres;
mod system;

use anyhow::{bail, ensure};
use serde_json::Value;
use stokesd_analysis::{PointResult, Reached, point_table};

use crate::{Packings, Watch};
use document::{Document, InSi, Results};
use permeability::Permeability;
use plan::{Plan, Solved};
pub use request::{Request, parse_tolerance};
use single::Report;
use spheres::Targets;
pub use system::{Numbering, Product, SharedSystem};

/// The results, as a document, as text and as files.
pub struct Answer<'a> {
    packings: &'a Packings,
    request: &'a Request,
    targets: Targets,
    found: Found,
}

enum Found {
    Single(Box<Solved>),
    Ensemble(Box<PointResult>, Option<Reached>),
}

pub fn solve<'a>(
    packings: &'a Packings,
    request: &'a Request,
    watch: &Watch,
) -> anyhow::Result<Answer<'a>> {
    let inputs = &packings.inputs;
    ensure!(
        !inputs.is_empty(),
        "there is no packing to solve; give at least one"
    );
    if inputs.len() > 1
        && (request.per_particle || !request.waves.is_empty() || !request.out.is_empty())
    {
        bail!(
            "--wave, --per-particle and --out are for one packing, and there are {}; give one \
             file, and choose its frame with --frames",
            inputs.len()
        );
    }
    let plan = Plan {
        request,
        packings,
        watch,
    };
    let point = plan.point()?;
    let targets = Targets::prepare(&request.out, &request.files)?;
    let found = if inputs.len() == 1 {
        Found::Single(Box::new(plan.solve_first(point)?))
    } else {
        let (point, reached) = match request.tolerance {
            Some(_) => plan
                .solve_first(point)
                .map(|solved| (solved.point, solved.reached))?,
            None => (point, None),
        };
        Found::Ensemble(
            Box::new(ensemble::solve(inputs, &point, request, watch)?),
            reached,
        )
    };
    Ok(Answer {
        packings,
        request,
        targets,
        found,
    })
}

impl Answer<'_> {
    pub fn json(&self) -> anyhow::Result<Value> {
        let (results, others) = match &self.found {
            Found::Single(solved) => (
                Results::Single(Box::new(self.report(solved).document())),
                None,
            ),
            Found::Ensemble(result, _) => (Results::Ensemble(result), result.physical.as_ref()),
        };
        let permeability = self.permeability();
        let in_si = permeability
            .as_ref()
            .and_then(Permeability::in_square_metres);
        Ok(serde_json::to_value(Document {
            results,
            notes: &self.packings.notes,
            permeability_in: permeability.as_ref().map(Permeability::by_unit),
            physical: in_si.map(|permeability| InSi {
                others,
                permeability,
            }),
            tolerance: self.reached(),
        })?)
    }

    pub fn text(&self) -> String {
        self.text_with(self.request.per_particle)
    }

    /// The text without its row for each sphere.
    pub fn summary(&self) -> String {
        self.text_with(false)
    }

    fn text_with(&self, spheres: bool) -> String {
        let mut text = match &self.found {
            Found::Single(solved) => self.report(solved).text(spheres),
            Found::Ensemble(result, _) => point_table(result),
        };
        if let Some(error) = self.reached().and_then(|reached| reached.estimated_error) {
            text += &format!(
                "The largest truncation error is estimated at {:.2}%.\n",
                100.0 * error
            );
        }
        text.extend(
            self.permeability()
                .map(|permeability| format!("\n{}", permeability.text())),
        );
        text
    }

    /// Writes the files of [`Request::out`], with a note for each.
    pub fn write_files(&self, note: impl Fn(&str)) -> anyhow::Result<()> {
        match &self.found {
            Found::Single(solved) => {
                self.targets
                    .write(&self.packings.inputs[0].frame, solved, note)
            }
            Found::Ensemble(..) => Ok(()),
        }
    }

    fn report<'a>(&'a self, solved: &'a Solved) -> Report<'a> {
        Report::new(&self.packings.inputs[0].frame, solved, self.request)
    }

    fn reached(&self) -> Option<&Reached> {
        match &self.found {
            Found::Single(solved) => solved.reached.as_ref(),
            Found::Ensemble(_, reached) => reached.as_ref(),
        }
    }

    fn permeability(&self) -> Option<Permeability> {
        let result = match &self.found {
            Found::Single(solved) => &solved.summary,
            Found::Ensemble(result, _) => result,
        };
        Permeability::new(result, &self.packings.inputs, self.request.length_unit)
    }
}
