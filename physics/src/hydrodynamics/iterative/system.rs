//! Solves for fixed and for free spheres, at each level.

use std::f64::consts::PI;

use super::bodies::{Masks, Rigid, row_of};
use super::grade::Grade;
use super::gradients::{Goal, Outcome, Preconditioned, State, add_rigid, descend, dot, rigid_dot};
use super::loads::{Field, Load, Response};
use super::long_waves::LongWaves;
use super::lubrication::{Factor, NearField, Relaxation};
use super::mobility::Mobility;
use crate::hydrodynamics::modes::ModeSet;
use crate::hydrodynamics::near_field::{EXPANSION, fluid_rate};
use crate::numerics::columns::{COLUMNS, Double, Row};
use crate::{Convergence, Mixture, SolveError};

/// The square of the inner solve's error, over that of the outer residual.
const INNER_SLACK: f64 = 1e-3;

/// A model: the one asked for, or a lower one.
pub(super) struct Level {
    pub modes: Vec<ModeSet>,
    pub near: NearField,
}

pub(super) struct System<'a> {
    pub mobility: Mobility<'a>,
    pub mixture: &'a Mixture,
    pub grade: Grade,
    pub levels: Vec<Level>,
    pub convergence: Vec<Convergence>,
}

fn columns(loads: &[&Load], value: impl Fn(&Load) -> f64) -> Double {
    Double::from_fn(|k| loads.get(k).map_or(0.0, |load| value(load)))
}

fn column(vector: &[Rigid], k: usize) -> Field {
    vector
        .iter()
        .map(|rigid| rigid.map(|entry| entry[k]))
        .collect()
}

impl System<'_> {
    fn packed(&self, loads: &[&Load]) -> Vec<Rigid> {
        let rigid = |i: usize| {
            std::array::from_fn(|k| columns(loads, |load| load.field.get(i).map_or(0.0, |x| x[k])))
        };
        (0..self.mobility.bodies.all.len()).map(rigid).collect()
    }

    fn rigid_part(&self, vector: &[Row]) -> Vec<Rigid> {
        let spheres = 0..self.mobility.bodies.all.len();
        spheres
            .map(|i| self.mobility.layout.rigid(vector, i))
            .collect()
    }

    /// Drops the modes that the masks lack, and sets the residual to `velocities` − M∞c.
    fn restart(
        &mut self,
        state: &mut State,
        masks: &Masks,
        velocities: &[Row],
    ) -> Result<(), SolveError> {
        masks.apply(self.mobility.bodies, &mut state.forces);
        let squares = dot(&self.mobility, &state.forces, &state.forces);
        if *squares != [0.0; COLUMNS] {
            let norms = Double::from_fn(|k| squares[k].sqrt());
            self.mobility
                .apply((&state.forces, norms), masks, &mut state.residual)?;
        }
        for (residual, &velocity) in state
            .residual
            .as_flattened_mut()
            .iter_mut()
            .zip(velocities.as_flattened())
        {
            *residual = velocity - *residual;
        }
        masks.apply(self.mobility.bodies, &mut state.residual);
        self.mobility
            .layout
            .add_rigid(&mut state.residual, &state.velocities);
        Ok(())
    }

    fn record(&mut self, loads: &[&Load], outcome: &Outcome) -> Result<(), SolveError> {
        for (k, load) in loads.iter().enumerate() {
            let (quantity, iterations, residual) =
                (load.quantity, outcome.steps[k] as u32, outcome.errors[k]);
            if residual.is_nan() || residual > load.tolerance {
                return Err(SolveError::NotConverged {
                    quantity: quantity.name(),
                    iterations,
                    residual,
                });
            }
            Convergence {
                quantity,
                iterations,
                residual,
            }
            .merge_into(&mut self.convergence);
        }
        Ok(())
    }

    /// The forces that move the spheres as each load says, by load and level.
    pub(super) fn solve_fixed(
        &mut self,
        loads: &[Load],
        long_waves: &mut LongWaves,
    ) -> Result<Vec<Vec<Response>>, SolveError> {
        let mut responses: Vec<Vec<Response>> = loads.iter().map(|_| Vec::new()).collect();
        let monitor = self.mobility.monitor;
        // With columns to spare, levels go side by side.
        let (levels, together) = (self.levels.len(), (COLUMNS / loads.len()).clamp(1, 2));
        for (batch, responses) in loads.chunks(COLUMNS).zip(responses.chunks_mut(COLUMNS)) {
            let lanes: Vec<&Load> = batch.iter().cycle().take(together * batch.len()).collect();
            let (layout, motion) = (&self.mobility.layout, self.packed(&lanes));
            let mut state = State {
                forces: layout.zeros(),
                residual: layout.zeros(),
                velocities: Vec::new(),
            };
            for first in (0..levels).step_by(together) {
                let level_of =
                    |k: usize| (first + (k / batch.len()).min(together - 1)).min(levels - 1);
                let masks = Masks::new(&self.mobility.layout, |k| &self.levels[level_of(k)].modes);
                let mut velocities = self.mobility.layout.zeros();
                self.mobility.layout.add_rigid(&mut velocities, &motion);
                self.restart(&mut state, &masks, &velocities)?;
                let mut goal = Goal {
                    value: dot(&self.mobility, &state.forces, &velocities)
                        + dot(&self.mobility, &state.forces, &state.residual),
                    trend: Double::splat(1.0),
                    floor: rigid_dot(&motion, &motion),
                    tolerance: columns(&lanes, |load| load.tolerance),
                };
                drop(velocities);
                let outcome = descend(
                    &mut self.mobility,
                    &masks,
                    &mut state,
                    &mut goal,
                    |residual, _| {
                        let forces = long_waves.precondition(residual, monitor.threads());
                        Ok(Preconditioned {
                            forces,
                            velocities: Vec::new(),
                        })
                    },
                )?;
                self.record(&lanes, &outcome)?;
                for side in 0..together.min(levels - first) {
                    let mut forces = self.levels[first + side]
                        .near
                        .times(&motion, monitor.threads());
                    add_rigid(
                        &mut forces,
                        Double::splat(1.0),
                        &self.rigid_part(&state.forces),
                    );
                    for (k, responses) in responses.iter_mut().enumerate() {
                        let field = column(&forces, side * batch.len() + k);
                        responses.push(Response {
                            field,
                            dissipation: 0.0,
                        });
                    }
                }
            }
        }
        Ok(responses)
    }

    /// How free spheres move under each load, by load and level.
    pub(super) fn solve_free(
        &mut self,
        loads: &[Load],
        factor: &Factor,
    ) -> Result<Vec<Vec<Response>>, SolveError> {
        let mut responses: Vec<Vec<Response>> = loads.iter().map(|_| Vec::new()).collect();
        for (batch, responses) in loads.chunks(COLUMNS).zip(responses.chunks_mut(COLUMNS)) {
            let lanes: Vec<&Load> = batch.iter().collect();
            let (ambient, layout) = (self.ambient_velocities(&lanes), &self.mobility.layout);
            let mut state = State {
                forces: layout.zeros(),
                residual: layout.zeros(),
                velocities: Vec::new(),
            };
            let has_levels = batch.iter().any(|load| load.at_every_level);
            for level in 0..if has_levels { self.levels.len() } else { 1 } {
                let values = self.relax_free(&lanes, level, factor, &ambient, &mut state)?;
                for (k, responses) in responses.iter_mut().enumerate() {
                    responses.push(Response {
                        field: column(&state.velocities, k),
                        dissipation: values[k],
                    });
                }
            }
        }
        Ok(responses)
    }

    /// Minimises E = c·M∞c + w·Lw − 2c·u, where the rigid modes of c carry F − Lw. Returns F·μF
    /// for a force, and R* = L_EE − E for a flow.
    fn relax_free(
        &mut self,
        lanes: &[&Load],
        level: usize,
        factor: &Factor,
        ambient: &[Row],
        state: &mut State,
    ) -> Result<Double, SolveError> {
        let (monitor, near) = (self.mobility.monitor, &self.levels[level].near);
        let mut loads = self.packed(lanes);
        for (load, coupling) in loads.iter_mut().zip(&near.coupling) {
            for (entry, row) in load.iter_mut().zip(coupling) {
                *entry -= columns(lanes, |load| load.flow.map_or(0.0, |flow| row[flow]));
            }
        }
        let spheres = loads.len();
        if level == 0 {
            // From (I + L)⁻¹F, the 1/s forces cancel before single precision sees them.
            let mut start = Relaxation::at_rest(spheres);
            start.solve(
                (near, factor),
                &loads,
                |x| rigid_dot(&x.velocities, &x.velocities) * 1e-4,
                monitor,
            )?;
            state.velocities = start.velocities;
        }
        let mut rigid = loads.clone();
        add_rigid(
            &mut rigid,
            Double::splat(-1.0),
            &near.times(&state.velocities, monitor.threads()),
        );
        for (sphere, rigid) in rigid.into_iter().enumerate() {
            self.mobility
                .layout
                .set_rigid(&mut state.forces, sphere, rigid);
        }
        let masks = Masks::new(&self.mobility.layout, |_| &self.levels[level].modes);
        self.restart(state, &masks, ambient)?;

        let near = &self.levels[level].near;
        let energy = rigid_dot(&loads, &state.velocities)
            - dot(&self.mobility, &state.forces, ambient)
            - dot(&self.mobility, &state.forces, &state.residual);
        let trend = columns(lanes, |load| if load.flow.is_some() { 1.0 } else { -1.0 });
        let solid = self.mixture.phi() * self.mobility.bodies.cell.volume();
        let mut goal = Goal {
            value: columns(lanes, |load| {
                load.flow.map_or(0.0, |flow| near.ambient[flow])
            }) - trend * energy,
            trend,
            floor: columns(lanes, |load| match load.flow {
                Some(_) => solid,
                None => 1e-4 * load.field.as_flattened().iter().map(|x| x * x).sum::<f64>(),
            }),
            tolerance: columns(lanes, |load| {
                if level == 0 || load.at_every_level {
                    load.tolerance
                } else {
                    1.0
                }
            }),
        };
        let mut inner = Relaxation::at_rest(spheres);
        let outcome = descend(
            &mut self.mobility,
            &masks,
            state,
            &mut goal,
            |residual, higher| {
                // r·z, with the part of the rigid modes in a form that cannot be negative.
                let size = |x: &Relaxation| {
                    higher + rigid_dot(&x.forces, &x.forces) + rigid_dot(&x.forces, &x.velocities)
                };
                inner.solve((near, factor), residual, |x| size(x) * INNER_SLACK, monitor)?;
                Ok(Preconditioned {
                    forces: inner.forces.clone(),
                    velocities: inner.velocities.clone(),
                })
            },
        )?;
        let wanted = lanes
            .iter()
            .take_while(|load| level == 0 || load.at_every_level)
            .count();
        self.record(&lanes[..wanted], &outcome)?;
        Ok(goal.value)
    }

    /// The surface velocities of each column's ambient flow.
    fn ambient_velocities(&mut self, lanes: &[&Load]) -> Vec<Row> {
        let mut velocities = self.mobility.layout.zeros();
        for (k, flow) in lanes
            .iter()
            .enumerate()
            .filter_map(|(k, load)| Some((k, load.flow?)))
        {
            if flow >= EXPANSION {
                let rate = -fluid_rate(self.mixture.phi()) as f32;
                for (velocity, sink) in velocities
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(self.mobility.sink_flow().as_flattened())
                {
                    velocity[k] = rate * sink[0];
                }
                continue;
            }
            for (index, sphere) in self.mobility.bodies.all.iter().enumerate() {
                let row =
                    self.mobility.layout.rows(index).start + row_of(2, [0, 1, -1, 2, -2][flow]);
                velocities[row][0][k] = (20.0 / 3.0 * PI * sphere.radius.powi(3)).sqrt() as f32;
            }
        }
        velocities
    }
}
