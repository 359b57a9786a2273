//! Real samples of tiny systems, for the tests of this crate and of `presentation/`.

use serde_json::Value;
use stokesd_analysis::{Accumulator, CampaignInfo, CampaignResults, PointResult, point_result};
use stokesd_common::wire::{CampaignId, CampaignState};
use stokesd_common::{CampaignSpec, StatePoint};
use stokesd_physics::{Sample, Solver, set_blas_threads};

/// A state point with its samples.
#[derive(Clone)]
pub(crate) struct Ensemble {
    pub(crate) point: StatePoint,
    pub(crate) samples: Vec<Sample>,
}

impl Ensemble {
    pub(crate) fn all(request: &Value) -> Vec<Self> {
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

    pub(crate) fn new(request: Value) -> Self {
        Self::all(&request).remove(0)
    }

    pub(crate) fn accumulator(&self) -> Accumulator {
        let mut accumulator = Accumulator::new(self.point.mixture());
        self.samples
            .iter()
            .for_each(|sample| accumulator.push(sample));
        accumulator
    }

    pub(crate) fn result(&self) -> PointResult {
        point_result(&self.point, &self.accumulator())
    }
}

pub(crate) fn campaign(request: Value) -> CampaignResults {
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
pub(crate) fn assert_close(found: f64, expected: f64, relative: f64) {
    let tolerance = relative * expected.abs() + 1e-14;
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not {expected}"
    );
}
