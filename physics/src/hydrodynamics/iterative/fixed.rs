//! The properties of fixed spheres: drag, and hindered diffusion.

use super::loads::{Field, Load, Loads};
use super::long_waves::LongWaves;
use super::lubrication::Block;
use super::probes::hindered::Survey;
use super::system::System;
use super::{Findings, along, fields, probes, vectors};
use crate::{Quantity, SolveError};

/// `neighbours` is given for hindered diffusion: what close pairs add to each sphere's own block.
pub(super) fn solve(
    system: &mut System,
    has_drag: bool,
    neighbours: Option<&[Block]>,
    seed: u64,
    findings: &mut [Findings],
) -> Result<(), SolveError> {
    let (bodies, mixture) = (system.mobility.bodies, system.mixture);
    let mut loads = Loads::default();
    let uniform = |axis| {
        Load::solved(
            Quantity::Drag,
            along(bodies, axis, |sphere| sphere.radius.sqrt()),
            system.grade,
        )
    };
    let drag = loads.add(has_drag, (0..3).map(uniform));
    let (survey, motions) = neighbours
        .map(|_| {
            Survey::new(
                bodies,
                &mut probes::stream(bodies, seed, Quantity::Hindered),
            )
        })
        .unzip();
    let probes = loads.add(
        true,
        motions
            .into_iter()
            .flatten()
            .map(|field| Load::probe(Quantity::Hindered, field, system.grade)),
    );
    if loads.0.is_empty() {
        return Ok(());
    }
    let mut long_waves = LongWaves::new(bodies, mixture.radii(), system.mobility.monitor.threads());
    let responses = system.solve_fixed(&loads.0, &mut long_waves)?;
    for (level, found) in findings.iter_mut().enumerate() {
        if has_drag {
            read_drag(system, &fields(&responses[drag.clone()], level), found);
        }
        found.hindered = survey.as_ref().zip(neighbours).map(|(survey, neighbours)| {
            survey.estimate(
                neighbours,
                &loads.fields(&probes),
                &fields(&responses[probes.clone()], level),
            )
        });
    }
    Ok(())
}

fn read_drag(system: &System, forces: &[&Field], found: &mut Findings) {
    let (bodies, phi) = (system.mobility.bodies, system.mixture.phi());
    for (i, (sphere, &slot)) in bodies.all.iter().zip(&bodies.slots).enumerate() {
        let own = &mut found.each[slot];
        (0..3)
            .for_each(|axis| own.set_loads(axis, vectors(bodies, forces[axis][i]), sphere.radius));
        let along_flow = (0..3).map(|axis| (1.0 - phi) * own.force[axis][axis]);
        own.drag_coefficient = along_flow.sum::<f64>() / 3.0;
    }
}
