//! Watching and steering a solve from another thread.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::SolveError;

/// The progress of a [`Solver`](crate::Solver), its threads, and a way to stop it.
#[derive(Debug)]
pub struct Monitor {
    threads: AtomicUsize,
    /// The most threads that the present problem can use.
    useful_threads: AtomicUsize,
    is_stopped: AtomicBool,
    steps: AtomicU64,
    /// In thousandths of a step.
    done: AtomicU64,
    /// When the solver last checked in, and the sum of the time since times its other threads.
    lent: Mutex<(Instant, f64)>,
}

impl Monitor {
    pub(super) fn new(threads: usize) -> Self {
        Self {
            threads: threads.into(),
            useful_threads: usize::MAX.into(),
            is_stopped: false.into(),
            steps: 1.into(),
            done: 0.into(),
            lent: Mutex::new((Instant::now(), 0.0)),
        }
    }

    /// About how much of the present solve is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / 1000.0 / self.steps.load(Relaxed) as f64).min(1.0)
    }

    /// Takes effect within an iteration, and changes no bit of the result.
    pub fn set_threads(&self, threads: usize) {
        self.threads.store(threads, Relaxed);
    }

    /// The threads that the solve uses now.
    pub fn threads(&self) -> usize {
        self.threads
            .load(Relaxed)
            .min(self.useful_threads.load(Relaxed))
            .max(1)
    }

    /// The time that the iterative solves so far have had on cores other than their first.
    pub fn extra_core_seconds(&self) -> f64 {
        self.lent().1
    }

    fn lent(&self) -> MutexGuard<'_, (Instant, f64)> {
        self.lent.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Ends this solve and every later one with [`SolveError::Stopped`].
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    pub(super) fn resume(&self) {
        self.is_stopped.store(false, Relaxed);
    }

    pub(crate) fn check(&self) -> Result<(), SolveError> {
        let (last, seconds) = &mut *self.lent();
        let interval = std::mem::replace(last, Instant::now()).elapsed();
        *seconds += interval.as_secs_f64() * (self.threads() - 1) as f64;
        if self.is_stopped.load(Relaxed) {
            return Err(SolveError::Stopped);
        }
        Ok(())
    }

    pub(crate) fn begin(&self, steps: usize, useful_threads: usize) {
        self.steps.store(steps.max(1) as u64, Relaxed);
        self.lent().0 = Instant::now();
        self.done.store(0, Relaxed);
        self.useful_threads.store(useful_threads, Relaxed);
    }

    /// Records how much of the present step is done.
    pub(crate) fn advance(&self, share: f64) {
        let start = self.done.load(Relaxed) / 1000 * 1000;
        self.done
            .fetch_max(start + (1000.0 * share).clamp(0.0, 999.0) as u64, Relaxed);
    }

    pub(crate) fn finish_step(&self) {
        self.done
            .store((self.done.load(Relaxed) / 1000 + 1) * 1000, Relaxed);
    }
}
