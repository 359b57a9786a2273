//! Chooses the number of spheres of a state point, or says what would fit.

use stokesd_physics::{Distribution, MAX_PARTICLES, MAX_UNKNOWNS, Mixture, MixtureError, Model};

use super::composition::Composition;
use super::error::SpecError;
use super::limits::MIN_PER_SPECIES;
use super::{ModelOptions, Setting};

const DEFAULT_PARTICLES: usize = 800;
/// What the default N of `accuracy = "converged"` may take in the dense solver.
const CONVERGED_MEMORY_BYTES: u64 = 4_000_000_000;

pub(super) fn choose(
    composition: &Composition,
    particles: Option<usize>,
    options: &ModelOptions,
) -> Result<Mixture, SpecError> {
    if let Some(distribution) = &composition.description.distribution {
        return of_distribution(distribution, composition.phi, particles, options);
    }
    let sizing = Sizing {
        composition,
        shares: &composition.shares,
        model: &options.dense_model(&composition.radii, composition.phi),
        is_dense_only: options.is_dense_only(),
    };
    match particles {
        Some(particles) => sizing.exactly(particles),
        None if options.is_converged() && sizing.is_dense_only => sizing.within_memory(),
        None => sizing.at_least(DEFAULT_PARTICLES),
    }
}

fn of_distribution(
    distribution: &Distribution,
    phi: f64,
    particles: Option<usize>,
    options: &ModelOptions,
) -> Result<Mixture, SpecError> {
    let mixture = |particles| {
        Mixture::from_distribution(distribution.clone(), phi, particles)
            .map_err(|error| SpecError::new("particles", error.to_string()))
    };
    let is_too_many = |particles| {
        mixture(particles).is_ok_and(|mixture| {
            is_too_large_by_default(&options.model(&mixture, Setting::default()), &mixture)
        })
    };
    mixture(match particles {
        Some(particles) => particles,
        None if options.is_converged() && options.is_dense_only() => {
            first_where(2, DEFAULT_PARTICLES, is_too_many).map_or(DEFAULT_PARTICLES, |n| n - 1)
        }
        None => DEFAULT_PARTICLES,
    })
}

fn is_too_large_by_default(dense: &Model, mixture: &Mixture) -> bool {
    dense.memory_bytes(mixture) > CONVERGED_MEMORY_BYTES || dense.unknowns(mixture) > MAX_UNKNOWNS
}

#[derive(Clone, Copy)]
struct Sizing<'a> {
    composition: &'a Composition,
    shares: &'a [f64],
    /// As the dense solver has it.
    model: &'a Model,
    /// Whether its limit on unknowns holds.
    is_dense_only: bool,
}

impl Sizing<'_> {
    fn mixture(&self, particles: usize) -> Result<Mixture, MixtureError> {
        let Composition { radii, phi, .. } = self.composition;
        Mixture::from_shares(radii, self.shares, *phi, particles)
    }

    fn exactly(&self, particles: usize) -> Result<Mixture, SpecError> {
        let message = match self.mixture(particles) {
            Ok(mixture) if !self.is_too_large(particles) => return Ok(mixture),
            Ok(mixture) => format!(
                "{particles} spheres have {} unknowns and would need {:.1} GB, but the limit is \
                 {MAX_UNKNOWNS} unknowns for the dense solver; {}",
                self.model.unknowns(&mixture),
                self.model.memory_bytes(&mixture) as f64 / 1e9,
                self.remedy(),
            ),
            Err(MixtureError::EmptySpecies(species)) => format!(
                "with {particles} spheres, species {} gets none; {}",
                species + 1,
                self.fewest_with_each(1, particles).map_or_else(
                    || self.remedy(),
                    |fewest| format!("use at least {fewest} particles, or give it a larger share")
                ),
            ),
            Err(other) => {
                return Err(SpecError::new(
                    self.composition.shares_key,
                    other.to_string(),
                ));
            }
        };
        Err(SpecError::new("particles", message))
    }

    /// The mixture of `start` spheres, or of as many more as give each species its minimum.
    fn at_least(&self, start: usize) -> Result<Mixture, SpecError> {
        if self.has_each(MIN_PER_SPECIES, start) {
            return self.exactly(start);
        }
        if let Some(particles) = self.fewest_with_each(MIN_PER_SPECIES, start) {
            return self.exactly(particles);
        }
        let message = format!(
            "{MIN_PER_SPECIES} spheres of each species would pass the limit of {}; {}",
            if self.is_dense_only {
                format!("{MAX_UNKNOWNS} unknowns")
            } else {
                format!("{MAX_PARTICLES} spheres")
            },
            self.remedy()
        );
        Err(SpecError::new("particles", message))
    }

    fn has_each(&self, least: usize, particles: usize) -> bool {
        (self.mixture(particles)).is_ok_and(|mixture| mixture.counts().iter().all(|&n| n >= least))
    }

    /// Whether these many spheres pass the limit. An N that leaves out a species does not.
    fn is_too_large(&self, particles: usize) -> bool {
        let has_too_many = |mixture| self.model.unknowns(&mixture) > MAX_UNKNOWNS;
        self.is_dense_only && self.mixture(particles).is_ok_and(has_too_many)
    }

    /// The first N from `start` with `least` of each species, if it is within the limit.
    fn fewest_with_each(&self, least: usize, start: usize) -> Option<usize> {
        first_where(start, MAX_PARTICLES, |n| self.has_each(least, n))
            .filter(|&particles| !self.is_too_large(particles))
    }

    /// The most spheres that fit the memory, even if that leaves a species short of its minimum.
    fn within_memory(&self) -> Result<Mixture, SpecError> {
        let is_too_many = |particles| {
            self.mixture(particles)
                .is_ok_and(|mixture| is_too_large_by_default(self.model, &mixture))
        };
        let most =
            first_where(2, DEFAULT_PARTICLES, is_too_many).map_or(DEFAULT_PARTICLES, |n| n - 1);
        self.exactly(self.fewest_with_each(1, most).unwrap_or(most))
    }

    /// The N, and for two species the y₁, that would fit.
    fn remedy(&self) -> String {
        let mut choices = Vec::new();
        if self.is_dense_only {
            choices.push("the iterative solver, without the mean-field quadrupole".to_owned());
        }
        let too_many = first_where(2, MAX_PARTICLES + 1, |n| self.is_too_large(n));
        let largest = too_many.and_then(|particles| self.mixture(particles - 1).ok());
        if let Some(mixture) = &largest {
            let counts = match mixture.counts() {
                [_] => String::new(),
                counts => format!(" (counts {counts:?})"),
            };
            choices.push(format!(
                "particles = {} or fewer{counts}",
                mixture.particles()
            ));
        }
        if !largest.is_some_and(|mixture| self.has_each(MIN_PER_SPECIES, mixture.particles())) {
            choices.push(match self.nearest_fitting_y1() {
                Some(y1) => format!("y1 = {y1}"),
                None => "more even shares, a smaller size ratio or a lower order".to_owned(),
            });
        }
        format!("{} would fit", choices.join(", or "))
    }

    fn nearest_fitting_y1(&self) -> Option<f64> {
        let &[wanted, _] = self.shares else {
            return None;
        };
        let fits = |&y1: &f64| {
            let shares = &[y1, 1.0 - y1];
            (Sizing { shares, ..*self }.fewest_with_each(MIN_PER_SPECIES, 1)).is_some()
        };
        let candidates = (1..100).map(|percent| f64::from(percent) / 100.0);
        (candidates.filter(fits)).min_by(|a, b| (a - wanted).abs().total_cmp(&(b - wanted).abs()))
    }
}

/// The first number from `low` to `high` that passes a test which all later ones pass too.
fn first_where(mut low: usize, mut high: usize, test: impl Fn(usize) -> bool) -> Option<usize> {
    if low > high || !test(high) {
        return None;
    }
    while low < high {
        let middle = low.midpoint(high);
        if test(middle) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    Some(high)
}
