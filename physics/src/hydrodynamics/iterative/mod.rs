//! The iterative solver: particle-mesh Ewald sums on the same modes, and conjugate gradients.
//!
//! `docs/iterative.md` gives the method.

mod axial;
mod bodies;
pub(super) mod cost;
mod fixed;
mod free;
mod grade;
mod gradients;
mod loads;
mod long_waves;
mod lubrication;
mod mesh;
mod mobility;
mod near;
mod plan;
mod probes;
mod screen;
mod system;

use super::modes::ModeSet;
use super::near_field::FLOWS;
use super::pair::Lubrication;
use super::properties::by_species;
use super::solver::{Curves, Detail, Waves};
use crate::system::spheres::Spheres;
use crate::{
    Model, Monitor, Packing, Properties, Quantity, Solution, SolveError, SphereProperties,
    TruncationSigns,
};
use bodies::Bodies;
use loads::{Field, Response};
use lubrication::NearField;
use mobility::Mobility;
use probes::Estimate;
use system::{Level, System};

/// With fewer spheres for each, threads mostly wait.
const SPHERES_PER_THREAD: usize = 100;

/// What has been found at one level.
struct Findings {
    /// In the order of [`Spheres::all`].
    each: Vec<SphereProperties>,
    dissipations: [f64; FLOWS],
    /// Translational and rotational, by species.
    diffusion: Option<[Vec<Estimate>; 2]>,
    hindered: Option<[Vec<Estimate>; 2]>,
}

pub(super) fn solve(
    packing: &Packing,
    model: &Model,
    waves: Waves,
    (seed, detail): (u64, Detail),
    monitor: &Monitor,
) -> Result<(Solution, Curves), SolveError> {
    let (spheres, mixture, wanted) = (Spheres::new(packing), packing.mixture(), model.computed());
    let batches = cost::Columns::new(model, mixture, matches!(waves, Waves::Shells(_))).batches();
    monitor.begin(batches.iter().sum(), spheres.all.len() / SPHERES_PER_THREAD);
    let bodies = Bodies::new(&spheres);
    let tables = Lubrication::new(packing.radii(), model.roughness)?;
    let near_field = |level: &[ModeSet]| match model.lubrication {
        true => NearField::new(&bodies, &tables, (level, mixture.phi()), monitor),
        false => Ok(NearField::zero(&bodies)),
    };
    let levels = model.far_field.levels(mixture.species()).into_iter();
    let level = |modes: Vec<ModeSet>| {
        Ok(Level {
            near: near_field(&modes)?,
            modes,
        })
    };
    let grade = grade::Grade::of(model, packing, detail);
    let mut system = System {
        levels: levels.map(level).collect::<Result<_, SolveError>>()?,
        mobility: Mobility::new(&bodies, mixture, (&model.far_field, grade), monitor)?,
        grade,
        mixture,
        convergence: Vec::new(),
    };
    let mut findings: Vec<Findings> = system
        .levels
        .iter()
        .map(|_| Findings::new(&spheres))
        .collect();

    // What Stokesian Dynamics leaves to lubrication is most of what close neighbours add.
    let neighbours = wanted
        .contains(Quantity::Hindered)
        .then(|| near_field(&vec![ModeSet::Stresslet; mixture.species()]));
    let neighbours = neighbours.transpose()?.map(|near| near.diagonal);
    fixed::solve(
        &mut system,
        wanted.contains(Quantity::Drag),
        neighbours.as_deref(),
        seed,
        &mut findings,
    )?;
    let request = free::Request {
        wanted,
        waves,
        cell: packing.cell(),
        seed,
    };
    let (hydrodynamic_function, curves) = free::solve(&mut system, &request, &mut findings)?;

    let mut levels = findings.iter().map(|found| {
        let exact = by_species(&found.each, found.dissipations, &spheres, mixture);
        found.with_estimates(exact, |estimate| estimate.mean)
    });
    let solution = Solution {
        properties: levels.next().expect("the model is a level"),
        lower_order: levels.next(),
        truncation: (levels.next())
            .map(|coarse| TruncationSigns::new(coarse, packing, &model.far_field)),
        hydrodynamic_function,
        spheres: spheres
            .slots
            .iter()
            .map(|&slot| findings[0].each[slot].clone())
            .collect(),
        fell_back_to_double: false,
        probe_error: Some(
            findings[0].with_estimates(Properties::zeros(mixture.species()), |estimate| {
                estimate.error
            }),
        ),
        convergence: system.convergence,
        permeability_tensor: None,
    };
    Ok((solution, curves))
}

impl Findings {
    fn new(spheres: &Spheres) -> Self {
        Self {
            each: vec![SphereProperties::unknown(spheres.species.len()); spheres.all.len()],
            dissipations: [f64::NAN; FLOWS],
            diffusion: None,
            hindered: None,
        }
    }

    fn with_estimates(
        &self,
        mut properties: Properties,
        value: fn(&Estimate) -> f64,
    ) -> Properties {
        let values = |both: &[Vec<Estimate>; 2]| {
            both.each_ref().map(|list| list.iter().map(value).collect())
        };
        if let Some(found) = &self.diffusion {
            [
                properties.self_diffusivity_translational,
                properties.self_diffusivity_rotational,
            ] = values(found);
        }
        if let Some(found) = &self.hindered {
            [
                properties.hindered_diffusivity_translational,
                properties.hindered_diffusivity_rotational,
            ] = values(found);
        }
        properties
    }
}

/// The fields of some responses at one level.
fn fields(responses: &[Vec<Response>], level: usize) -> Vec<&Field> {
    responses
        .iter()
        .map(|levels| &levels[level].field)
        .collect()
}

/// Translations along one of the packing's axes, of a size that each sphere is given.
fn along(
    bodies: &Bodies,
    axis: usize,
    size: impl Fn(&crate::system::spheres::Sphere) -> f64,
) -> Field {
    let [x, y, z] = bodies.turned(std::array::from_fn(|k| f64::from(k == axis)));
    let sizes = bodies.all.iter().map(size);
    sizes
        .map(|size| [x * size, y * size, z * size, 0.0, 0.0, 0.0])
        .collect()
}

/// The translation and the rotation of one sphere, in the packing's axes.
fn vectors(bodies: &Bodies, [x, y, z, a, b, c]: [f64; 6]) -> [[f64; 3]; 2] {
    [[x, y, z], [a, b, c]].map(|vector| bodies.turned_back(vector))
}
