//! A campaign computed in this process, with no database. Its numbers are those of a coordinator.

use stokesd_analysis::{CampaignInfo, CampaignResults, PointResult};
use stokesd_common::wire::{CampaignId, CampaignState, Failure, UploadedPacking, failure_warning};
use stokesd_common::{CampaignSpec, REFERENCE_GFLOPS};
use stokesd_worker::{Resources, compute, prepare_lapack};

use crate::runner::{Jobs, Runner, Series};
use crate::{Submission, Watch};

/// One thread may [`run`](Self::run) it while others read its [`results`](Self::results).
pub struct LocalCampaign {
    id: CampaignId,
    spec: CampaignSpec,
    uploaded: Vec<UploadedPacking>,
    resources: Resources,
    runner: Runner<Failure>,
}

impl LocalCampaign {
    pub fn new(
        submission: Submission,
        resources: Resources,
        watch: &Watch,
    ) -> anyhow::Result<Self> {
        let submission = submission.within(resources.memory_bytes, |note| watch.note(note))?;
        let (spec, uploaded) = submission.received()?;
        for warning in spec.warnings() {
            watch.note(&format!("warning: {warning}"));
        }
        let series = Series::all_of(spec.points(), spec.configurations.into(), spec.target_error);
        Ok(Self {
            id: CampaignId::random(),
            spec,
            uploaded,
            resources,
            runner: Runner::new(series),
        })
    }

    /// Computes until every point has ended, or `watch` is stopped.
    pub fn run(&self, watch: &Watch) -> anyhow::Result<()> {
        let fitting = self.resources.memory_bytes / self.spec.cost(REFERENCE_GFLOPS).memory_bytes;
        let count = self.resources.cores.min(fitting as usize).max(1);
        prepare_lapack(count, |warning| watch.note(&format!("warning: {warning}")))?;
        let jobs = Jobs {
            count,
            cores: self.resources.cores,
            points: self.spec.points(),
            new_solver: &|| watch.solver(1),
            compute: &|solver, recipe, index| {
                Ok(compute(solver, recipe, index, self.uploaded.get(index as usize))?.sample)
            },
            noun: "configurations",
        };
        self.runner.run(&jobs, watch);
        Ok(())
    }

    /// The results so far. A campaign with work left counts as cancelled.
    pub fn results(&self) -> CampaignResults {
        let (mut points, state) = self.runner.read(|all| {
            let points = all
                .iter()
                .flat_map(|series| series.results(self.spec.points()));
            (Vec::from_iter(points.map(with_failure)), state(all))
        });
        points.sort_by_key(|point| point.index);
        let campaign = CampaignInfo {
            id: self.id,
            name: Some(self.spec.name.clone()).filter(|name| !name.is_empty()),
            state,
            request: self.spec.request().clone(),
        };
        CampaignResults::new(campaign, points)
    }

    /// Why the campaign has not a single sample, if a failure is the cause.
    pub fn total_failure(&self) -> Option<Failure> {
        self.runner.read(|all| {
            let is_empty = all.iter().all(|series| series.done_and_total().0 == 0);
            all.iter()
                .find_map(Series::failure)
                .filter(|_| is_empty)
                .cloned()
        })
    }
}

fn state(all: &[Series<Failure>]) -> CampaignState {
    if !all.iter().all(Series::has_ended) {
        CampaignState::Cancelled
    } else if all.iter().any(|series| series.failure().is_some()) {
        CampaignState::Failed
    } else {
        CampaignState::Done
    }
}

fn with_failure((mut result, failure): (PointResult, Option<&Failure>)) -> PointResult {
    if let Some(failure) = failure {
        let warning = failure_warning(failure.index, &failure.reason);
        result.warnings.insert(0, warning);
    }
    result
}
