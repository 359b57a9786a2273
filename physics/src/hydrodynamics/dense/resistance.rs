//! The resistance to rigid motion and to a uniform ambient flow, from the far-field mobility.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut};

use super::cholesky::invert_from_factor;
use super::layout::Layout;
use crate::hydrodynamics::near_field::{EXPANSION, FLOWS, fluid_rate};
use crate::numerics::lapack::{self, NotPositiveDefinite, Op, Real, Side};
use crate::numerics::storage::{Square, copy_lower};
use crate::system::spheres::Spheres;

/// The relative errors that a single-precision solve for a known answer may make: in all, and along
/// the answer. Properties are averages, so they feel the second and little of the first.
const TOLERATED_SCATTER: f64 = 3e-4;
const TOLERATED_BIAS: f64 = 5e-6;

/// Rows run over every sphere's Ω and then every sphere's U. They are scaled by the roots of the
/// lone resistances, 8πa³ and 6πa, so that lone spheres would give the identity.
pub(super) struct Resistance<'a> {
    /// R_FU.
    pub rigid: Square<'a, f64>,
    /// R_FE, with a column per ambient flow.
    pub coupling: DMatrix<f64>,
    /// The diagonal of R_EE.
    pub ambient: [f64; FLOWS],
}

/// The far field M = L Lᵀ, and L⁻¹b for the surface velocities b of each ambient flow.
pub(super) struct FactoredFarField<'a, T> {
    pub factor: Square<'a, T>,
    layout: &'a Layout,
    flows: DMatrix<T>,
}

/// The surface velocities of each ambient flow, in the far field's scaling.
pub(super) fn surface_velocities(
    spheres: &Spheres,
    layout: &Layout,
    sinks: &[f64],
    phi: f64,
) -> DMatrix<f64> {
    let mut velocities = DMatrix::zeros(layout.unknowns(), FLOWS);
    for (sphere, strain, row) in layout.strain_rows() {
        velocities[(row, strain)] = (20.0 / 3.0 * PI * spheres.all[sphere].radius.powi(3)).sqrt();
    }
    for mut flow in velocities.columns_range_mut(EXPANSION..).column_iter_mut() {
        flow.copy_from_slice(sinks);
        flow *= fluid_rate(phi);
    }
    velocities
}

impl<'a, T: Real> FactoredFarField<'a, T> {
    /// Factors the mobility in place. Single precision also fails if it cannot recover two known
    /// solutions: an irregular one, and uniform motion, the direction in which the mean-field
    /// matrix turns singular.
    pub(super) fn new(
        mut mobility: Square<'a, T>,
        layout: &'a Layout,
        velocities: &DMatrix<f64>,
    ) -> Result<Self, NotPositiveDefinite> {
        let unknowns = layout.unknowns();
        let probes = DMatrix::from_fn(unknowns, if T::IS_SINGLE { 2 } else { 0 }, |row, probe| {
            let uniform = f64::from(row >= layout.first_translation_row());
            T::nearest(if probe == 0 {
                uniform
            } else {
                libm::sin((row * row) as f64)
            })
        });
        let mut columns = velocities
            .map(T::nearest)
            .resize_horizontally(FLOWS + probes.ncols(), T::zero());
        for (index, probe) in probes.column_iter().enumerate() {
            let image = lapack::symv(mobility.view(), probe.as_slice());
            columns.column_mut(FLOWS + index).copy_from_slice(&image);
        }

        lapack::potrf(mobility.view_mut())?;
        lapack::trsm(
            Side::Left,
            (mobility.view(), Op::Plain),
            columns.as_view_mut(),
        );

        if T::IS_SINGLE {
            let mut recovered = columns.columns(FLOWS, probes.ncols()).into_owned();
            lapack::trsm(
                Side::Left,
                (mobility.view(), Op::Transposed),
                recovered.as_view_mut(),
            );
            let close =
                recovered
                    .column_iter()
                    .zip(probes.column_iter())
                    .all(|(recovered, probe)| {
                        let error = recovered - probe;
                        let scatter: f64 = (error.norm() / probe.norm()).into();
                        let bias: f64 = (error.dot(&probe) / probe.norm_squared()).into();
                        scatter < TOLERATED_SCATTER && bias.abs() < TOLERATED_BIAS
                    });
            if !close {
                return Err(NotPositiveDefinite);
            }
        }
        Ok(Self {
            factor: mobility,
            layout,
            flows: columns.columns(0, FLOWS).into_owned(),
        })
    }

    /// The resistance of the full model. This uses up the trailing block of the factor.
    pub(super) fn resistance<'r>(&mut self, rigid: Square<'r, f64>) -> Resistance<'r> {
        let start = self.layout.first_rigid_row();
        let (eliminated, remaining) = (
            self.flows.rows_range(..start),
            self.flows.rows_range(start..),
        );
        from_trailing_factor(
            self.factor.trailing_mut(start),
            eliminated,
            remaining.into_owned(),
            rigid,
        )
    }

    /// The resistance with the modes of a lower level alone. Undoing the others' elimination from
    /// the rigid block costs one symmetric product, in place of a second assembly and factorisation.
    pub(super) fn lower_resistance<'r>(
        &mut self,
        level: usize,
        rigid: Square<'r, f64>,
    ) -> Result<Resistance<'r>, NotPositiveDefinite> {
        let (top, start) = (
            self.layout.first_row_beyond(level),
            self.layout.first_rigid_row(),
        );
        self.factor
            .trailing_mut(start)
            .fill_upper_triangle(T::zero(), 1);
        let tail = self.factor.block(start.., top..);
        let mut block = DMatrix::zeros(tail.nrows(), tail.nrows());
        lapack::syrk(T::one(), (tail, Op::Plain), T::zero(), block.as_view_mut());
        lapack::potrf(block.as_view_mut())?;

        let mut remaining = DMatrix::zeros(tail.nrows(), FLOWS);
        let undone = self.flows.rows_range(top..);
        lapack::gemm(
            T::one(),
            (tail, Op::Plain),
            (undone, Op::Plain),
            T::zero(),
            remaining.as_view_mut(),
        );
        lapack::trsm(
            Side::Left,
            (block.as_view(), Op::Plain),
            remaining.as_view_mut(),
        );
        Ok(from_trailing_factor(
            block.as_view_mut(),
            self.flows.rows_range(..top),
            remaining,
            rigid,
        ))
    }
}

/// With T the rigid block of the factor and y = L⁻¹b split there: R_FU = (T Tᵀ)⁻¹,
/// R_FE = T⁻ᵀ y_rigid and R_EE = |y|².
fn from_trailing_factor<'r, T: Real>(
    mut factor: DMatrixViewMut<T>,
    eliminated: DMatrixView<T>,
    mut remaining: DMatrix<T>,
    mut rigid: Square<'r, f64>,
) -> Resistance<'r> {
    let ambient = std::array::from_fn(|flow| {
        let (eliminated, remaining) = (eliminated.column(flow), remaining.column(flow));
        eliminated
            .iter()
            .chain(&remaining)
            .map(|&y| Into::<f64>::into(y).powi(2))
            .sum()
    });
    lapack::trsm(
        Side::Left,
        (factor.as_view(), Op::Transposed),
        remaining.as_view_mut(),
    );
    invert_from_factor(factor.as_view_mut());
    copy_lower(factor.as_view(), &mut rigid);
    Resistance {
        rigid,
        coupling: remaining.map(Into::into),
        ambient,
    }
}
