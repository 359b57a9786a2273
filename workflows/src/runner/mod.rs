//! Computing samples on this machine's cores, and folding them in their order as a coordinator does.

mod series;

use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use stokesd_common::{Recipe, StatePoint};
use stokesd_physics::{Monitor, Sample, Solver};

use crate::Watch;
pub(crate) use series::Series;

/// One thread may [`run`](Self::run) it while others [`read`](Self::read) it.
pub(crate) struct Runner<E> {
    work: Mutex<Work<E>>,
    /// Signalled whenever a configuration ends.
    changed: Condvar,
}

/// What the threads of a run do.
pub(crate) struct Jobs<'a, E> {
    pub count: usize,
    pub cores: usize,
    /// Those of the series.
    pub points: &'a [StatePoint],
    pub new_solver: &'a (dyn Fn() -> Solver + Sync),
    pub compute: &'a Compute<'a, E>,
    /// What the progress counts, in the plural.
    pub noun: &'static str,
}

/// The sample of a recipe with this index.
type Compute<'a, E> = dyn Fn(&mut Solver, &Recipe, u64) -> Result<Sample, E> + Sync + 'a;

struct Work<E> {
    /// One for each recipe.
    series: Vec<Series<E>>,
    /// By job: its series, and the monitor of its solver.
    running: BTreeMap<usize, (usize, Arc<Monitor>)>,
}

impl<E> Work<E> {
    /// Cores that hold no configuration go to the iterative solves, which changes none of their bits.
    fn share(&self, cores: usize) {
        for (_, monitor) in self.running.values() {
            monitor.set_threads(cores / self.running.len());
        }
    }

    fn report(&self, noun: &str, watch: &Watch) {
        let counts = self.series.iter().map(Series::done_and_total);
        let (done, total) = counts.fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
        let share = done as f64 / total.max(1) as f64;
        watch.report(share, format!("{done}/{total} {noun}"));
    }
}

impl<E: Send> Runner<E> {
    pub(crate) fn new(series: Vec<Series<E>>) -> Self {
        let running = BTreeMap::new();
        Self {
            work: Mutex::new(Work { series, running }),
            changed: Condvar::new(),
        }
    }

    fn work(&self) -> MutexGuard<'_, Work<E>> {
        self.work.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn read<T>(&self, reader: impl FnOnce(&[Series<E>]) -> T) -> T {
        reader(&self.work().series)
    }

    pub(crate) fn into_series(self) -> Vec<Series<E>> {
        std::mem::take(&mut self.work().series)
    }

    /// Computes until every series has ended, or `watch` is stopped.
    pub(crate) fn run(&self, jobs: &Jobs<E>, watch: &Watch) {
        self.work().report(jobs.noun, watch);
        std::thread::scope(|scope| {
            for job in 1..jobs.count {
                scope.spawn(move || self.keep_computing(job, jobs, watch));
            }
            self.keep_computing(0, jobs, watch);
        });
    }

    fn keep_computing(&self, job: usize, jobs: &Jobs<E>, watch: &Watch) {
        let mut solver = (jobs.new_solver)();
        let mut work = self.work();
        while !watch.is_stopped() {
            let open = (0..work.series.len()).filter(|&place| work.series[place].has_work());
            // Only the end of a doubtful series' first configuration can bring more work.
            let Some(place) = open.min_by_key(|&place| work.series[place].turn()) else {
                if work.running.is_empty() || !work.series.iter().any(Series::is_doubtful) {
                    return;
                }
                work = self
                    .changed
                    .wait(work)
                    .unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            let (recipe, index) = work.series[place].take(jobs.points);
            work.running.insert(job, (place, solver.monitor()));
            work.share(jobs.cores);
            drop(work);

            let outcome = (jobs.compute)(&mut solver, recipe, index);

            work = self.work();
            work.running.remove(&job);
            work.share(jobs.cores);
            self.changed.notify_all();
            // Its solver may have been stopped, or have failed with its buffers half made.
            if outcome.is_err() || work.series[place].has_ended() {
                solver = (jobs.new_solver)();
            }
            if outcome.is_ok() || !watch.is_stopped() {
                work.series[place].add(jobs.points, index, outcome);
            }
            let unwanted =
                (work.running.values()).filter(|(place, _)| work.series[*place].has_ended());
            unwanted.for_each(|(_, monitor)| monitor.stop());
            work.report(jobs.noun, watch);
        }
    }
}
