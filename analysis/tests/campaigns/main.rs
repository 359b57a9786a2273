//! Results made from real samples of tiny systems.

mod averages;
mod drag;
mod errors;
mod figures;
mod lists;
mod paper;
mod peaks;
mod suspensions;
mod terminal;
mod truncation;
mod uploads;
mod warnings;

use serde_json::Value;
use stokesd_analysis::{Accumulator, CampaignInfo, CampaignResults, PointResult, point_result};
use stokesd_common::wire::{CampaignId, CampaignState};
use stokesd_common::{CampaignSpec, StatePoint};
use stokesd_physics::{Sample, Solver, set_blas_threads};

/// A state point with its samples.
#[derive(Clone)]
struct Ensemble {
    point: StatePoint,
    samples: Vec<Sample>,
}

impl Ensemble {
    fn all(request: &Value) -> Vec<Self> {
        set_blas_threads(1);
        let spec = CampaignSpec::from_json(request.clone()).unwrap();
        let mut solver = Solver::new(1);
        let ensemble = |point: &StatePoint| {
            let sample = |index| {
                let packed = point.recipe.pack(index).unwrap();
                solver.sample(&packed.packing, &point.recipe.model).unwrap()
            };
            Self {
                point: point.clone(),
                samples: (0..u64::from(spec.configurations)).map(sample).collect(),
            }
        };
        spec.points().iter().map(ensemble).collect()
    }

    fn new(request: Value) -> Self {
        Self::all(&request).remove(0)
    }

    fn accumulator(&self) -> Accumulator {
        let mut accumulator = Accumulator::new(self.point.mixture());
        self.samples
            .iter()
            .for_each(|sample| accumulator.push(sample));
        accumulator
    }

    fn result(&self) -> PointResult {
        point_result(&self.point, &self.accumulator())
    }

    fn mean(&self, value: impl Fn(&Sample) -> f64) -> f64 {
        self.samples.iter().map(value).sum::<f64>() / self.samples.len() as f64
    }
}

fn campaign(request: Value) -> CampaignResults {
    let points = Ensemble::all(&request)
        .iter()
        .map(Ensemble::result)
        .collect();
    let info = CampaignInfo {
        id: CampaignId::random(),
        name: request["name"].as_str().map(str::to_owned),
        state: CampaignState::Done,
        request,
    };
    CampaignResults::new(info, points)
}

#[track_caller]
fn assert_close(found: f64, expected: f64, relative: f64) {
    let tolerance = relative * expected.abs() + 1e-14;
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not {expected}"
    );
}
