//! Cells that are no cube, in both solvers.

use nalgebra::{Matrix3, Rotation3, Vector3};

use super::*;
use crate::geometry::vector::norm;

fn both(far_field: FarField) -> [Model; 2] {
    [model(far_field.clone()), unprobed(&model(far_field))]
}

fn rotation() -> Rotation3<f64> {
    Rotation3::from_euler_angles(0.4, -1.1, 2.3)
}

fn rotated(packing: &Packing) -> Packing {
    let turn = |x: [f64; 3]| (rotation() * Vector3::from(x)).into();
    let positions = packing.positions().iter().copied().map(turn).collect();
    let cell = Cell::new(packing.cell().vectors().map(turn));
    Packing::in_cell(cell, positions, packing.radii().to_vec()).unwrap()
}

fn values(packing: &Packing, model: &Model) -> Vec<f64> {
    let solution = solver().solve(packing, model, &[]).unwrap();
    solved_values(&solution.properties, packing.mixture())
}

fn tolerance(model: &Model) -> f64 {
    if model.solver.is_dense() { 2e-6 } else { 1e-3 }
}

#[test]
fn repeats_a_skewed_basis_and_a_rotation_change_nothing() {
    let cube = reference_box("bi-12.xyz");
    let expected = values(&cube, &model(FarField::Order(vec![3, 4])));
    let others = [
        repeated(&cube, [1, 1, 2]),
        repeated(&cube, [2, 3, 1]),
        rebased(&cube, [[1, 0, 0], [7, 1, 0], [-3, 5, 1]], [1; 3]),
        rebased(&cube, [[1, 1, 0], [1, -1, 0], [1, 1, 1]], [2, 1, 1]),
        rotated(&cube),
    ];
    for (packing, model) in others
        .iter()
        .flat_map(|one| both(FarField::Order(vec![3, 4])).map(|model| (one, model)))
    {
        let context = format!("{:?} in {:?}", model.solver, packing.cell());
        assert_close(
            &values(packing, &model),
            &expected,
            tolerance(&model),
            0.1 * tolerance(&model),
            &context,
        );
    }
}

const BODY_CENTRED: &[[f64; 3]] = &[[0.0; 3], [0.5; 3]];
const FACE_CENTRED: &[[f64; 3]] = &[[0.0; 3], [0.0, 0.5, 0.5], [0.5, 0.0, 0.5], [0.5, 0.5, 0.0]];

/// The cubic and the one-sphere cell of a lattice, at this share of the radius of contact.
fn lattice(sites: &[[f64; 3]], share: f64) -> [Packing; 2] {
    let edges = match *sites {
        [_, a, b, c] => [a, b, c],
        _ => [[-0.5, 0.5, 0.5], [0.5, -0.5, 0.5], [0.5, 0.5, -0.5]],
    };
    let radius = share * norm(edges[0]) / 2.0;
    [
        Packing::new(1.0, sites.to_vec(), vec![radius; sites.len()]).unwrap(),
        Packing::in_cell(Cell::new(edges), vec![[0.1; 3]], vec![radius]).unwrap(),
    ]
}

#[test]
fn the_one_sphere_cells_of_lattices_match_their_cubes() {
    for [cube, primitive] in [BODY_CENTRED, FACE_CENTRED].map(|sites| lattice(sites, 0.9)) {
        let expected = values(&cube, &model(FarField::Order(vec![6])));
        for model in both(FarField::Order(vec![6])) {
            assert_close(
                &values(&primitive, &model),
                &expected,
                tolerance(&model),
                0.1 * tolerance(&model),
                "lattice",
            );
        }
    }
}

#[test]
fn a_large_crystal_matches_its_one_sphere_cell() {
    for repeats in [2, 5] {
        let [cube, primitive] = lattice(FACE_CENTRED, 0.9);
        let [dense, mut ours] = both(FarField::Order(vec![6]));
        ours.properties = [Quantity::Drag].into_iter().collect();
        let large = values(&repeated(&cube, [repeats; 3]), &ours);
        assert_close(
            &large[..1],
            &values(&primitive, &dense)[..1],
            1e-3,
            0.0,
            "drag",
        );
    }
}

#[test]
fn the_body_centred_drag_is_sangani_and_acrivos() {
    for (share, expected) in [(0.5, 3.3887), (0.7, 8.5653), (0.8, 16.851)] {
        let [_, packing] = lattice(BODY_CENTRED, share);
        for model in both(FarField::Order(vec![9])) {
            let drag = values(&packing, &model)[0] / (1.0 - packing.mixture().phi());
            assert_close(&[drag], &[expected], 2e-3, 0.0, "K");
        }
    }
}

#[test]
fn the_permeability_tensor_turns_with_the_packing() {
    // Chains along z leave wide channels that way.
    let chains = Packing::in_cell(
        Cell::rectangular([5.0, 4.0, 2.1]),
        vec![[0.0; 3]],
        vec![1.0],
    )
    .unwrap();
    for model in both(FarField::Order(vec![6])) {
        let [own, turned] = [&chains, &rotated(&chains)]
            .map(|packing| solver().solve(packing, &model, &[]).unwrap());
        let [k, turned] =
            [&own, &turned].map(|solution| Matrix3::from(solution.permeability_tensor.unwrap()));
        assert!(k[(2, 2)] > 1.2 * k[(0, 0)], "{k}");
        let harmonic = 3.0 / k.try_inverse().unwrap().trace();
        assert_close(
            &[harmonic],
            &[own.properties.permeability],
            1e-9,
            0.0,
            "3/tr",
        );
        let expected = rotation() * k * rotation().transpose();
        assert_close(turned.as_slice(), expected.as_slice(), 1e-3, 1e-4, "K");
    }
}

#[test]
fn a_wave_is_the_same_in_any_basis() {
    let cube = reference_box("bi-12.xyz");
    let skewed = rotated(&rebased(&cube, [[1, 0, 0], [2, 1, 0], [0, -1, 1]], [1; 3]));
    let dense = model(EXPLICIT);
    let expected = solver()
        .solve(&cube, &dense, &[[1, 2, 0]])
        .unwrap()
        .hydrodynamic_function;
    for model in [dense.clone(), iterative(&dense)] {
        let actual = solver()
            .solve(&skewed, &model, &[[1, 4, -2]])
            .unwrap()
            .hydrodynamic_function;
        assert_close(&actual[0].concat(), &expected[0].concat(), 1e-3, 1e-4, "H");
    }
}

#[test]
fn curves_lie_on_the_cells_own_wave_vectors() {
    let packing = rotated(&repeated(&generated(&[1.0], 0.3, 60, 0), [1, 1, 2]));
    let grid = WaveGrid::new(packing.mixture());
    assert!(grid.wavenumbers().len() > 50 && grid.wavenumbers().is_sorted());
    for (q, shell) in grid.wavenumbers().iter().zip(grid.structure_shells()) {
        for wave in shell {
            assert!((norm(packing.cell().wave_vector(wave.map(|n| n as i32))) - q).abs() < 0.04);
        }
    }
    for model in [model(EXPLICIT), iterative(&model(EXPLICIT))] {
        let sample = solver().sample(&packing, &model).unwrap();
        assert_eq!(sample.check(packing.mixture(), &model), Ok(()));
        // The longest wave has opposite phases in the two copies.
        assert!(sample.structure_factor[0][0] < 1e-20);
        let tail = sample.hydrodynamic_function[0]
            .iter()
            .rev()
            .take(30)
            .sum::<f64>()
            / 30.0;
        assert_close(
            &[tail],
            &sample.properties.self_diffusivity_translational,
            0.05,
            0.0,
            "H at large q",
        );
    }
}

#[test]
fn vectors_on_spheres_have_the_signs_of_a_settling_pair() {
    // Side by side along x, in flow or gravity along z.
    let positions = vec![[0.0; 3], [2.5, 0.0, 0.0]];
    let pair = Packing::in_cell(
        Cell::rectangular([40.0, 50.0, 60.0]),
        positions,
        vec![1.0; 2],
    )
    .unwrap();
    let [dense, ours] = both(FarField::Order(vec![4])).map(|model| {
        let spheres = solver().solve(&pair, &model, &[]).unwrap().spheres;
        // The fluid passes faster on the outside, at lower x for the first sphere.
        assert!(spheres[0].torque[2][1] > 0.05 && spheres[1].torque[2][1] < -0.05);
        let settling = spheres[0].sedimentation_vectors(0, &[1.0]).unwrap();
        assert!(settling[0][0] > settling[2][2] && settling[2][2] > 1.1);
        [spheres[0].force, spheres[0].torque, settling]
            .concat()
            .concat()
    });
    assert_close(&ours, &dense, 2e-3, 2e-3, "vectors");
}

#[test]
fn roughness_sets_the_viscosity_of_touching_spheres_and_hardly_the_drag() {
    let [_, touching] = lattice(FACE_CENTRED, 1.0);
    let rough = |gap: f64| Model {
        roughness: gap.try_into().unwrap(),
        ..model(FarField::Order(vec![5]))
    };
    let [smooth, coarse] = [1e-5, 1e-3].map(|gap| values(&touching, &rough(gap)));
    assert_close(
        &[smooth[2] / coarse[2]],
        &[100.0],
        0.03,
        0.0,
        "the film goes as 1/gap",
    );
    assert_close(&smooth[..1], &coarse[..1], 1e-3, 0.0, "drag");
    assert_close(
        &values(&touching, &unprobed(&rough(1e-3))),
        &coarse,
        1e-3,
        1e-4,
        "iterative",
    );
    assert_eq!(Roughness::default().touching_share(&touching), 1.0);
}
