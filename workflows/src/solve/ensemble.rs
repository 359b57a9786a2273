//! Solving several packings on this machine's cores, and averaging them as a campaign does.

use std::sync::mpsc;

use anyhow::Context;
use stokesd_analysis::{Accumulator, PointResult, point_result};
use stokesd_common::StatePoint;
use stokesd_physics::{Sample, Solver, blas_bottleneck, set_blas_threads};

use super::request::Request;
use crate::Watch;
use crate::packings::Input;

/// How many samples a job may be ahead of the average.
const LEAD: usize = 4;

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
    let report = |done: u64| {
        let total = inputs.len();
        watch.report(
            done as f64 / total as f64,
            format!("{done}/{total} packings"),
        );
    };
    report(0);
    let mut accumulator = Accumulator::new(point.mixture());
    // Jobs take turns, so reading their channels in turn folds the samples in order. After an
    // error the channels close, and each job stops at its next sample.
    let outcome = std::thread::scope(|scope| {
        let start_job = |job: usize| {
            let (sender, receiver) = mpsc::sync_channel(LEAD);
            scope.spawn(move || {
                let mut solver = request.solver(threads, watch);
                let mut turns = inputs.iter().skip(job).step_by(jobs);
                turns.try_for_each(|input| sender.send(sample(&mut solver, input, point)).ok())
            });
            receiver
        };
        let receivers: Vec<_> = (0..jobs).map(start_job).collect();
        for (input, receiver) in inputs.iter().zip(receivers.iter().cycle()) {
            accumulator.push(&receiver.recv()?.with_context(|| input.failure())?);
            report(accumulator.count());
        }
        anyhow::Ok(())
    });
    outcome.map(|()| point_result(point, &accumulator))
}

fn sample(solver: &mut Solver, input: &Input, point: &StatePoint) -> anyhow::Result<Sample> {
    let (mixture, model) = (point.mixture(), &point.recipe.model);
    let sample = solver.sample_in(mixture, &input.frame.packing, model)?;
    sample.check(mixture, model)?;
    Ok(sample)
}
