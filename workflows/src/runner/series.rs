//! The configurations of one recipe, folded in their order into every point that shares it.

use std::collections::{BTreeMap, HashMap};

use stokesd_analysis::{Accumulator, PointResult, point_result, reached_target};
use stokesd_common::{Recipe, StatePoint};
use stokesd_physics::Sample;

/// `E` says why a configuration failed.
pub(crate) struct Series<E> {
    folds: Vec<Fold>,
    wanted: u64,
    target_error: Option<f64>,
    taken: u64,
    folded: u64,
    /// Whether the packer is asked for more than it usually reaches.
    may_jam: bool,
    /// Outcomes that came before an earlier configuration's.
    early: BTreeMap<u64, Result<Sample, E>>,
    failure: Option<E>,
}

struct Fold {
    /// The point's place in the campaign.
    point: usize,
    accumulator: Accumulator,
    has_reached_target: bool,
}

impl<E> Series<E> {
    /// One for each recipe, of so many configurations unless its points reach the target first.
    pub(crate) fn all_of(
        points: &[StatePoint],
        wanted: u64,
        target_error: Option<f64>,
    ) -> Vec<Self> {
        let (mut all, mut places) = (Vec::new(), HashMap::new());
        for (index, point) in points.iter().enumerate() {
            let place = *places.entry(point.recipe.key()).or_insert_with(|| {
                all.push(Self {
                    folds: Vec::new(),
                    wanted,
                    target_error,
                    taken: 0,
                    folded: 0,
                    may_jam: point.recipe.may_jam(),
                    early: BTreeMap::new(),
                    failure: None,
                });
                all.len() - 1
            });
            all[place].folds.push(Fold {
                point: index,
                accumulator: Accumulator::new(point.mixture()),
                has_reached_target: false,
            });
        }
        all
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.folded == self.wanted
            || self.failure.is_some()
            || self.folds.iter().all(|fold| fold.has_reached_target)
    }

    pub(super) fn is_doubtful(&self) -> bool {
        self.may_jam && self.folded == 0
    }

    /// A doubtful series has one configuration out until that succeeds.
    pub(super) fn has_work(&self) -> bool {
        !self.has_ended() && self.taken < if self.is_doubtful() { 1 } else { self.wanted }
    }

    /// The lowest goes next, so that the points advance together and doubtful ones go last.
    pub(super) fn turn(&self) -> (bool, u64) {
        (self.is_doubtful(), self.taken)
    }

    pub(super) fn take<'a>(&mut self, points: &'a [StatePoint]) -> (&'a Recipe, u64) {
        self.taken += 1;
        (&points[self.folds[0].point].recipe, self.taken - 1)
    }

    pub(super) fn add(&mut self, points: &[StatePoint], index: u64, outcome: Result<Sample, E>) {
        self.early.insert(index, outcome);
        while !self.has_ended()
            && let Some(outcome) = self.early.remove(&self.folded)
        {
            match outcome {
                Ok(sample) => self.fold(points, &sample),
                Err(failure) => self.failure = Some(failure),
            }
        }
    }

    fn fold(&mut self, points: &[StatePoint], sample: &Sample) {
        self.folded += 1;
        for fold in self
            .folds
            .iter_mut()
            .filter(|fold| !fold.has_reached_target)
        {
            fold.accumulator.push(sample);
            let is_reached =
                |target| reached_target(&fold.accumulator, &points[fold.point], target);
            fold.has_reached_target = self.target_error.is_some_and(is_reached);
        }
    }

    pub(crate) fn done_and_total(&self) -> (u64, u64) {
        (
            self.folded,
            if self.has_ended() {
                self.folded
            } else {
                self.wanted
            },
        )
    }

    pub(crate) fn failure(&self) -> Option<&E> {
        self.failure.as_ref()
    }

    pub(crate) fn take_failure(&mut self) -> Option<E> {
        self.failure.take()
    }

    /// The result of each point, with the failure that cut it short.
    pub(crate) fn results(
        &self,
        points: &[StatePoint],
    ) -> impl Iterator<Item = (PointResult, Option<&E>)> {
        self.folds.iter().map(|fold| {
            let mut result = point_result(&points[fold.point], &fold.accumulator);
            result.index = fold.point;
            (result, self.failure().filter(|_| !fold.has_reached_target))
        })
    }
}
