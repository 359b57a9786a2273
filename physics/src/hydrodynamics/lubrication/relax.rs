//! The inner solve, (I + L) w = r, by conjugate gradients in double precision.

use multiversion::multiversion;

use super::factor::{self, Factor};
use super::matrix::NearField;
use crate::hydrodynamics::operator::gradients::Preconditioner;
use crate::hydrodynamics::operator::layout::Rigid;
use crate::hydrodynamics::operator::vectors::{add_rigid, rigid_dot, zeros};
use crate::numerics::columns::Doubles;
use crate::{Monitor, SolveError};

const MOST_STEPS: u32 = 50_000;
/// The square of the inner solve's error, over that of the outer residual.
const SLACK: f64 = 1e-3;

/// The preconditioner for free spheres. Each solve starts from the last.
pub(crate) struct Relaxation<'a, D> {
    near: &'a NearField,
    factor: &'a Factor,
    monitor: &'a Monitor,
    /// A solution w, and L w.
    velocities: Vec<Rigid<D>>,
    forces: Vec<Rigid<D>>,
    /// The residual, the direction and its image.
    work: [Vec<Rigid<D>>; 3],
    translations: Vec<D>,
}

impl<'a, D: Doubles> Relaxation<'a, D> {
    pub(crate) fn at_rest(near: &'a NearField, factor: &'a Factor, monitor: &'a Monitor) -> Self {
        let spheres = near.diagonal.len();
        Self {
            near,
            factor,
            monitor,
            velocities: zeros(spheres),
            forces: zeros(spheres),
            work: [(); 3].map(|()| zeros(spheres)),
            translations: zeros(3 * spheres),
        }
    }

    /// (I + L)⁻¹ times the loads, to a hundredth of its size.
    pub(crate) fn start(mut self, loads: &[Rigid<D>]) -> Result<Vec<Rigid<D>>, SolveError> {
        self.solve(loads, |sums| sums.velocities * 1e-4)?;
        Ok(self.velocities)
    }

    /// `allowed` gives the largest square of the residual that will do.
    fn solve(
        &mut self,
        loads: &[Rigid<D>],
        allowed: impl Fn(&Sums<D>) -> D,
    ) -> Result<(), SolveError> {
        let [residual, direction, image] = &mut self.work;
        let mut sums = restart([&self.velocities, &self.forces], loads, residual);
        let (whole, mut previous) = (rigid_dot(loads, loads), D::ZERO);
        for step in 0.. {
            let (squares, allowed) = (sums.residual, allowed(&sums));
            // Nothing is gained below the rounding errors of the loads.
            if !(0..D::COUNT).any(|k| squares[k] > allowed[k].max(1e-22 * whole[k])) {
                break;
            } else if step == MOST_STEPS {
                return Err(SolveError::NotConverged {
                    quantity: "lubrication",
                    iterations: step,
                    residual: squares
                        .over(whole)
                        .iter()
                        .copied()
                        .fold(0.0, f64::max)
                        .sqrt(),
                });
            }
            self.monitor.check()?;
            factor::solve(self.factor, residual, &mut self.translations, image);
            let size = rigid_dot(residual, image);
            add_rigid(image, size.over(previous), direction);
            std::mem::swap(direction, image);
            previous = size;
            self.near.multiply(direction, image, self.monitor.threads());
            let length = size.over(rigid_dot(direction, direction) + rigid_dot(direction, image));
            sums = advance(
                [&mut self.velocities, &mut self.forces, residual],
                length,
                [direction, image],
            );
        }
        Ok(())
    }
}

impl<D: Doubles> Preconditioner<D> for Relaxation<'_, D> {
    fn precondition(
        &mut self,
        residual: &[Rigid<D>],
        higher: D,
    ) -> Result<[&[Rigid<D>]; 2], SolveError> {
        self.solve(residual, |sums| (higher + sums.size) * SLACK)?;
        Ok([&self.forces, &self.velocities])
    }
}

/// The scalar products that say whether a solution will do.
struct Sums<D> {
    /// r·r and w·w.
    residual: D,
    velocities: D,
    /// Lw·(Lw + w): the loads times Lw, in a form that cannot be negative.
    size: D,
}

impl<D: Doubles> Sums<D> {
    const ZERO: Self = Self {
        residual: D::ZERO,
        velocities: D::ZERO,
        size: D::ZERO,
    };

    #[inline(always)]
    fn add(&mut self, velocity: D, force: D, residual: D) {
        self.residual = self.residual.plus_product(residual, residual);
        self.velocities = self.velocities.plus_product(velocity, velocity);
        self.size = self.size.plus_product(force, force + velocity);
    }
}

/// Sets the residual that w and L w leave of the loads.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
fn restart<D: Doubles>(
    solution: [&[Rigid<D>]; 2],
    loads: &[Rigid<D>],
    residual: &mut [Rigid<D>],
) -> Sums<D> {
    let (mut sums, solution) = (
        Sums::ZERO,
        solution[0]
            .as_flattened()
            .iter()
            .zip(solution[1].as_flattened()),
    );
    for ((&velocity, &force), (&load, residual)) in
        solution.zip(loads.as_flattened().iter().zip(residual.as_flattened_mut()))
    {
        *residual = load - velocity - force;
        sums.add(velocity, force, *residual);
    }
    sums
}

/// Takes a step in w, L w and the residual.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
fn advance<D: Doubles>(
    state: [&mut [Rigid<D>]; 3],
    length: D,
    change: [&[Rigid<D>]; 2],
) -> Sums<D> {
    let (mut sums, [velocities, forces, residual]) = (Sums::ZERO, state);
    let state = (velocities.as_flattened_mut().iter_mut())
        .zip(forces.as_flattened_mut())
        .zip(residual.as_flattened_mut());
    for (((velocity, force), residual), (&direction, &image)) in state.zip(
        change[0]
            .as_flattened()
            .iter()
            .zip(change[1].as_flattened()),
    ) {
        *velocity = velocity.plus_product(length, direction);
        *force = force.plus_product(length, image);
        *residual = residual.plus_product(-length, direction + image);
        sums.add(*velocity, *force, *residual);
    }
    sums
}
