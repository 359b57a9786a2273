//! Reads the transport properties off the resistance matrix.

use std::array::from_fn;

use nalgebra::{DMatrix, Matrix3};

use super::cholesky::invert_factor;
use super::resistance::Resistance;
use crate::geometry::vector::{plus, times};
use crate::hydrodynamics::properties::{SphereProperties, by_species, scaled_weight};
use crate::numerics::lanes::dot;
use crate::numerics::lapack::{self, NotPositiveDefinite, Op, Side};
use crate::numerics::storage::Square;
use crate::system::spheres::Spheres;
use crate::{Mixture, Properties};

/// The properties by species and by sphere. This leaves L⁻¹ in place of R_FU = L Lᵀ.
pub(super) fn properties(
    resistance: &mut Resistance,
    spheres: &Spheres,
    mixture: &Mixture,
) -> Result<(Properties, Vec<SphereProperties>), NotPositiveDefinite> {
    let mut each = vec![SphereProperties::default(); spheres.all.len()];
    read_fixed_spheres(&resistance.rigid, spheres, mixture.phi(), &mut each);

    lapack::potrf(resistance.rigid.view_mut())?;
    // Free spheres dissipate R* = R_EE − R_EF R_FU⁻¹ R_FE.
    lapack::trsm(
        Side::Left,
        (resistance.rigid.view(), Op::Plain),
        resistance.coupling.as_view_mut(),
    );
    let dissipations =
        from_fn(|flow| resistance.ambient[flow] - resistance.coupling.column(flow).norm_squared());

    invert_factor(resistance.rigid.view_mut());
    read_free_spheres(&mut resistance.rigid, spheres, &mut each);

    Ok((by_species(&each, dissipations, spheres, mixture), each))
}

/// Drag and hindered diffusion, from R_FU.
fn read_fixed_spheres(
    resistance: &Square<f64>,
    spheres: &Spheres,
    phi: f64,
    each: &mut [SphereProperties],
) {
    let first_translation = 3 * each.len();
    let matrix = resistance.view();
    let hindered = |row: usize| {
        let block = Matrix3::from_fn(|i, j| matrix[(row + i.max(j), row + i.min(j))]);
        block
            .try_inverse()
            .map_or(f64::NAN, |inverse| inverse.trace() / 3.0)
    };
    for (index, own) in each.iter_mut().enumerate() {
        own.hindered_diffusivity_rotational = hindered(3 * index);
        own.hindered_diffusivity_translational = hindered(first_translation + 3 * index);
    }
    let speeds: Vec<f64> = spheres
        .all
        .iter()
        .map(|sphere| sphere.radius.sqrt())
        .collect();
    let torque = |rotation: usize| {
        let column = matrix.column(rotation);
        let entries = column.as_slice()[first_translation..].as_chunks::<3>().0;
        let terms = entries.iter().zip(&speeds);
        terms.fold([0.0; 3], |sum, (&entries, &speed)| {
            plus(sum, times(entries, speed))
        })
    };
    let torques: Vec<[f64; 3]> = (0..first_translation).map(torque).collect();
    for axis in 0..3 {
        let mut velocity = vec![0.0; first_translation];
        for (index, sphere) in spheres.all.iter().enumerate() {
            velocity[3 * index + axis] = sphere.radius.sqrt();
        }
        let force = lapack::symv(
            resistance.block(first_translation.., first_translation..),
            &velocity,
        );
        for (index, own) in each.iter_mut().enumerate() {
            let row = 3 * index + axis;
            own.drag_coefficient += (1.0 - phi) / 3.0 * force[row] / velocity[row];
            let loads = [
                from_fn(|k| force[3 * index + k]),
                from_fn(|k| torques[3 * index + k][axis]),
            ];
            own.set_loads(axis, loads, spheres.all[index].radius);
        }
    }
}

/// Self-diffusion and settling, from L⁻¹, where the mobility is L⁻ᵀ L⁻¹.
fn read_free_spheres(inverse: &mut Square<f64>, spheres: &Spheres, each: &mut [SphereProperties]) {
    let first_translation = inverse.order() / 2;
    let mut diffusivity = |first: usize| {
        let squares = |column| {
            let entries = inverse.lower_column(column);
            dot(entries, entries)
        };
        (first..first + 3).map(squares).sum::<f64>() / 3.0
    };
    for (index, own) in each.iter_mut().enumerate() {
        own.self_diffusivity_rotational = diffusivity(3 * index);
        own.self_diffusivity_translational = diffusivity(first_translation + 3 * index);
    }

    let stokes = |index: usize| scaled_weight(spheres.all[index].radius);
    let species = spheres.species.len();
    let mut columns = DMatrix::from_fn(first_translation, 3 * species, |row, column| {
        let loaded = row % 3 == column % 3 && spheres.all[row / 3].species == column / 3;
        if loaded { stokes(row / 3) } else { 0.0 }
    });
    for op in [Op::Plain, Op::Transposed] {
        lapack::trmm(
            1.0,
            Side::Left,
            (inverse.block(first_translation.., first_translation..), op),
            columns.as_view_mut(),
        );
    }
    for (index, own) in each.iter_mut().enumerate() {
        let velocity =
            |loaded: usize| columns.fixed_view::<3, 3>(3 * index, 3 * loaded).trace() / 3.0;
        own.settling = (0..species)
            .map(|loaded| velocity(loaded) / stokes(index))
            .collect();
        let tensor = |loaded: usize| {
            from_fn(|axis| from_fn(|k| columns[(3 * index + k, 3 * loaded + axis)] / stokes(index)))
        };
        own.settling_vectors = (0..species).map(tensor).collect();
    }
}
