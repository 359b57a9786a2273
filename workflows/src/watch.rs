//! Following and stopping work from another thread.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use stokesd_physics::{Monitor, SolveError, Solver};

/// How far some work is.
#[derive(Debug, Clone, Default)]
pub struct Progress {
    /// From 0 to 1.
    pub share: f64,
    pub text: String,
}

/// What work tells its caller while it runs, and the caller's way to end it.
pub struct Watch {
    state: Mutex<State>,
    note: Box<dyn Fn(&str) + Send + Sync>,
}

#[derive(Default)]
struct State {
    is_stopped: bool,
    monitors: Vec<Arc<Monitor>>,
    progress: Progress,
    /// The solve whose progress is that of the whole work.
    followed: Option<Arc<Monitor>>,
}

impl Watch {
    /// `note` receives each line of advice.
    pub fn new(note: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self {
            state: Mutex::default(),
            note: Box::new(note),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn progress(&self) -> Progress {
        let state = self.state();
        let solved = state.followed.as_ref().map(|monitor| monitor.progress());
        Progress {
            share: solved.unwrap_or(state.progress.share),
            text: state.progress.text.clone(),
        }
    }

    pub fn report(&self, share: f64, text: String) {
        let mut state = self.state();
        (state.progress, state.followed) = (Progress { share, text }, None);
    }

    pub fn note(&self, line: &str) {
        (self.note)(line);
    }

    /// Ends every solve at its next check. A LAPACK call or a packing that has begun runs out.
    pub fn stop(&self) {
        let mut state = self.state();
        state.is_stopped = true;
        state.monitors.iter().for_each(|monitor| monitor.stop());
    }

    pub fn is_stopped(&self) -> bool {
        self.state().is_stopped
    }

    /// A solver that [`Self::stop`] reaches.
    pub(crate) fn solver(&self, threads: usize) -> Solver {
        let (solver, mut state) = (Solver::new(threads), self.state());
        if state.is_stopped {
            solver.monitor().stop();
        }
        state
            .monitors
            .retain(|monitor| Arc::strong_count(monitor) > 1);
        state.monitors.push(solver.monitor());
        solver
    }

    /// Follows a solve whose monitor serves other work later, which [`Self::stop`] must not reach.
    pub(crate) fn during<T>(
        &self,
        monitor: Arc<Monitor>,
        solve: impl FnOnce() -> Result<T, SolveError>,
    ) -> Result<T, SolveError> {
        let mut state = self.state();
        if state.is_stopped {
            return Err(SolveError::Stopped);
        }
        state.monitors.push(monitor.clone());
        (state.progress.text, state.followed) = ("solving".to_owned(), Some(monitor.clone()));
        drop(state);
        let outcome = solve();
        self.state()
            .monitors
            .retain(|other| !Arc::ptr_eq(other, &monitor));
        outcome
    }

    pub(crate) fn follow(&self, solver: &Solver) {
        let mut state = self.state();
        (state.progress.text, state.followed) = ("solving".to_owned(), Some(solver.monitor()));
    }
}
