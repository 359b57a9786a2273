//! What the iterative solve takes, and how large it can be.

use super::bodies::rows_up_to;
use super::grade::Grade;
use super::plan::Plan;
use super::probes::{curves, diffusion, hindered};
use crate::hydrodynamics::near_field::FLOWS;
use crate::numerics::columns::{COLUMNS, Row};
use crate::{Mixture, Model, Quantity};

/// The most spheres in one packing.
pub const MAX_PARTICLES: usize = 4_000_000;

/// The operations of a Cholesky factorisation that take as long as one of a product.
const FLOPS_PER_OPERATION: f64 = 16.0;

/// How many right-hand sides a sample takes.
pub(super) struct Columns {
    fixed: usize,
    free: usize,
    /// Of those, the ones that are solved again, for each lower level.
    lower_fixed: usize,
    lower_free: usize,
}

impl Columns {
    pub(super) fn new(model: &Model, mixture: &Mixture, has_curves: bool) -> Self {
        let (wanted, species) = (model.computed(), mixture.species());
        let of = |quantity, count: usize| if wanted.contains(quantity) { count } else { 0 };
        let fixed =
            of(Quantity::Drag, 3) + of(Quantity::Hindered, hindered::count(mixture.counts()));
        let solved = of(Quantity::Sedimentation, 3 * species) + of(Quantity::Viscosity, FLOWS);
        let white = diffusion::count(mixture.particles());
        let single = curves::MOST_GROUPS * curves::probes_per_group(true);
        let sparse = if species == 1 {
            single
        } else {
            (1 + usize::from(mixture.size_ratio() > 3.0)) * curves::probes_per_group(false)
        };
        let probes = if has_curves {
            // H_M has probes of its own.
            white + sparse + mixture.distribution().map_or(0, |_| single)
        } else {
            of(Quantity::Diffusion, white)
        };
        let lower = model.far_field.levels(species).len() - 1;
        Self {
            fixed,
            free: solved + probes,
            lower_fixed: lower * fixed,
            lower_free: lower * (solved + of(Quantity::Diffusion, diffusion::AT_EVERY_LEVEL)),
        }
    }

    /// The runs of conjugate gradients, in the order of the fields.
    pub(super) fn batches(&self) -> [usize; 4] {
        [self.fixed, self.free, self.lower_fixed, self.lower_free]
            .map(|count| count.div_ceil(COLUMNS))
    }
}

fn plan(model: &Model, mixture: &Mixture) -> (Plan, Columns) {
    let has_curves = model.computed().contains(Quantity::Curves);
    (
        Plan::new(
            mixture,
            &mixture.cell(),
            (&model.far_field, Grade::expected(model, mixture)),
            1.0,
        ),
        Columns::new(model, mixture, has_curves),
    )
}

pub(crate) fn flops(model: &Model, mixture: &Mixture) -> f64 {
    let (plan, columns) = plan(model, mixture);
    // A fit to the steps for the drag. Free spheres take fewer, and so does a start from the order above.
    let hardness = plan.orders[0] as f64
        * libm::pow(
            mixture.size_ratio(),
            0.5 + 0.04 * mixture.size_ratio().min(8.0),
        )
        / (1.0 - mixture.phi().min(0.66)).powi(2);
    let steps = 5.0 + 1.3 * hardness * (mixture.phi() / 0.3).min(1.0).sqrt();
    let batches = columns.batches().into_iter().zip([1.0, 0.47, 0.33, 0.2]);
    let products = 2.0
        + batches
            .map(|(count, share)| count as f64 * (1.0 + share * steps))
            .sum::<f64>();
    // The packing, lubrication, and the sums over wave vectors.
    let per_sphere = 1.5e7 + 1e6 * columns.free as f64;
    FLOPS_PER_OPERATION * plan.operations * products
        + per_sphere * mixture.particles() as f64
        + 1e8 * columns.free as f64
}

pub(crate) fn memory_bytes(model: &Model, mixture: &Mixture) -> u64 {
    let (plan, columns) = plan(model, mixture);
    let rows = plan
        .orders
        .iter()
        .zip(mixture.counts())
        .map(|(&order, &count)| rows_up_to(order) as f64 * count as f64);
    // Five vectors, and the sums of the near pairs' tasks, which overlap more when they are small.
    let vectors = if mixture.particles() < 30_000 {
        9.5
    } else {
        8.0
    };
    let far_field = size_of::<Row>() as f64 * (vectors * rows.sum::<f64>() + 1.1 * plan.nodes)
        + 2.0 * plan.stored_numbers
        + 200.0 * plan.pairs;
    // Near jamming, the factor of the stiff pairs fills in.
    let is_jammed = columns.free > 0 && mixture.phi() > mixture.jamming_phi() - 0.03;
    let fill = if is_jammed {
        (20.0 * mixture.particles() as f64).min(1.3e5)
    } else {
        0.0
    };
    let per_sphere =
        4e3 + 3e4 * mixture.phi() + 170.0 * (columns.fixed.max(columns.free)) as f64 + fill;
    (far_field + per_sphere * mixture.particles() as f64 + 1.2e8) as u64
}
