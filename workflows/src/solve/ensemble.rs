//! Solving several packings on this machine's cores, and averaging them as a campaign does.

use anyhow::{Context, ensure};
use stokesd_analysis::PointResult;
use stokesd_common::{Recipe, StatePoint};
use stokesd_physics::{Sample, SolveError, Solver, blas_bottleneck, set_blas_threads};

use super::request::Request;
use crate::Watch;
use crate::packings::Input;
use crate::runner::{Jobs, Runner, Series};

pub(super) fn solve(
    inputs: &[Input],
    point: &StatePoint,
    request: &Request,
    watch: &Watch,
) -> anyhow::Result<PointResult> {
    let resources = request.resources;
    let (model, cores) = (&point.recipe.model, resources.cores);
    let fitting = (resources.memory_bytes / model.memory_bytes(point.mixture())) as usize;
    let jobs = cores.min(fitting).min(inputs.len()).max(1);
    // BLAS has one pool of threads, which several jobs cannot share to any profit.
    let threads = if jobs == 1 || !model.solver.is_dense() {
        cores / jobs
    } else {
        1
    };
    set_blas_threads(if jobs == 1 { threads } else { 1 });
    if let Some(bottleneck) = blas_bottleneck(jobs) {
        watch.note(&format!("warning: {bottleneck}"));
    }
    let points = std::slice::from_ref(point);
    let runner = Runner::new(Series::all_of(points, inputs.len() as u64, None));
    let jobs = Jobs {
        count: jobs,
        cores,
        points,
        new_solver: &|| request.solver(threads, watch),
        compute: &|solver, recipe, index| {
            let input = &inputs[index as usize];
            sample(solver, input, recipe).with_context(|| input.failure())
        },
        noun: "packings",
    };
    runner.run(&jobs, watch);
    let mut series = runner.into_series().remove(0);
    ensure!(series.has_ended(), SolveError::Stopped);
    if let Some(error) = series.take_failure() {
        return Err(error);
    }
    let (result, _) = series.results(points).next().expect("a series has a point");
    Ok(result)
}

fn sample(solver: &mut Solver, input: &Input, recipe: &Recipe) -> anyhow::Result<Sample> {
    let (mixture, model) = (&recipe.mixture, &recipe.model);
    let sample = solver.sample_in(mixture, &input.frame.packing, model)?;
    sample.check(mixture, model)?;
    Ok(sample)
}
