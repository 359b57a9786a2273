//! What the iterative solver finds to a tolerance, against references and the dense solver.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

#[track_caller]
fn assert_matches_row(packing: &Packing, row: &Value) {
    let ours = solver()
        .solve(packing, &unprobed(&model_of(row)), &[])
        .unwrap()
        .properties;
    let keys = [
        "drag_coefficient",
        "sedimentation_velocity",
        "shear_viscosity",
        "bulk_viscosity",
    ];
    let expected: Vec<f64> = keys
        .iter()
        .filter_map(|key| row.get(key))
        .flat_map(flatten)
        .collect();
    let actual = solved_values(&ours, packing.mixture());
    assert!(expected.len() + 2 >= actual.len());
    assert_close(
        &actual[..expected.len()],
        &expected,
        1e-3,
        1e-4,
        &row["flags"].to_string(),
    );
}

#[test]
fn every_reference_box_with_an_order_or_the_explicit_quadrupole_matches() {
    let mut rows: Vec<Value> = serde_json::from_str(&fixture("boxes/expected.json")).unwrap();
    rows.retain(|row| row["flags"][0] == "--order" || row["flags"][1] == "explicit");
    assert!(rows.len() >= 12);
    for row in rows {
        assert_matches_row(&reference_box(row["file"].as_str().unwrap()), &row);
    }
}

#[test]
fn the_large_references_match() {
    let rows: [Value; 2] = serde_json::from_str(&fixture("large.json")).unwrap();
    assert_matches_row(&generated(&[1.0, 2.0], 0.45, 800, 0), &rows[0]);
    assert_matches_row(&generated(&[1.0], 0.3, 4000, 0), &rows[1]);
}

#[track_caller]
fn assert_solvers_agree(packing: &Packing, far_field: FarField) {
    let context = format!("{:?}, {far_field:?}", packing.mixture());
    let model = Model::new(far_field);
    let [dense, ours] = [model.clone(), unprobed(&model)].map(|model| {
        let solution = solver().solve(packing, &model, &[]).expect(&context);
        let levels = std::iter::once(&solution.properties).chain(&solution.lower_order);
        Vec::from_iter(levels.flat_map(|level| solved_values(level, packing.mixture())))
    });
    assert_close(&ours, &dense, 1e-3, 1e-4, &context);
}

#[test]
fn it_equals_the_dense_solver_on_random_mixtures() {
    let mut random = ChaCha8Rng::seed_from_u64(13);
    for case in 0..24 {
        let radii = match case % 4 {
            0 => vec![1.0],
            1 => vec![1.0, random.random_range(1.1..4.0)],
            2 => vec![
                1.0,
                random.random_range(1.1..2.0),
                random.random_range(2.1..4.0),
            ],
            _ => vec![1.0, 8.0],
        };
        let counts = radii.iter().map(|&a| {
            if a < 2.0 {
                random.random_range(6..22)
            } else {
                random.random_range(2..4)
            }
        });
        let counts: Vec<usize> = counts.collect();
        let phi = [1e-4, 0.02, 0.2, 0.35, 0.45][case % 5] * random.random_range(0.9..1.1);
        let mixture = Mixture::new(&radii, &counts, phi).unwrap();
        let mut packing = pack(&mixture, &Protocol::default_for(phi), 1, case as u64)
            .unwrap()
            .packing;
        if case % 3 == 0 && phi > 0.1 && radii.len() < 3 {
            let spread = packing
                .radii()
                .iter()
                .map(|a| a * random.random_range(0.8..1.0));
            packing = Packing::new(
                packing.edge(),
                packing.positions().to_vec(),
                spread.collect(),
            )
            .unwrap();
        }
        let order = |&a: &f64| random.random_range(2..if a < 2.0 { 6 } else { 11 });
        let orders = packing.mixture().radii().iter().map(order).collect();
        assert_solvers_agree(
            &packing,
            if case % 7 == 6 {
                EXPLICIT
            } else {
                FarField::Order(orders)
            },
        );
    }
}

#[test]
fn it_equals_the_dense_solver_at_the_limits() {
    assert_solvers_agree(&simple_cubic(0.5, 1), FarField::Order(vec![16]));
    assert_solvers_agree(&generated(&[1.0], 0.62, 50, 0), FarField::Order(vec![4]));
    let widest = Mixture::new(&[1.0, 16.0], &[40, 1], 0.3).unwrap();
    let widest = pack(&widest, &Protocol::default_for(0.3), 1, 0)
        .unwrap()
        .packing;
    assert_solvers_agree(&widest, FarField::Order(vec![3, 16]));
    // A dense cluster in an empty box is nothing like what the mesh is planned for.
    let cluster = generated(&[1.0], 0.45, 60, 0);
    let cluster = Packing::new(
        5.0 * cluster.edge(),
        cluster.positions().to_vec(),
        cluster.radii().to_vec(),
    );
    assert_solvers_agree(&cluster.unwrap(), FarField::Order(vec![4]));
}

#[test]
fn it_equals_the_dense_solver_where_it_takes_coarser_meshes() {
    for (particles, radii, phi, orders) in [
        (100, &[1.0][..], 0.6, vec![4]),
        (130, &[1.0, 4.0], 0.5, vec![3, 8]),
        (400, &[1.0, 2.0], 0.001, vec![2, 3]),
        (400, &[1.0, 4.0], 0.3, vec![2, 6]),
        (400, &[1.0, 8.0], 0.3, vec![2, 8]),
        (400, &[1.0, 1.5, 3.0], 0.25, vec![2, 2, 4]),
        (400, &[1.0], 0.6, vec![2]),
    ] {
        assert_solvers_agree(
            &generated(radii, phi, particles, 0),
            FarField::Order(orders),
        );
    }
}

#[test]
fn large_dense_packings_equal_the_dense_solver_at_the_converged_orders() {
    for (radii, particles) in [(&[1.0][..], 50), (&[1.0, 2.0], 54)] {
        let small = generated(radii, 0.6, particles, 0);
        let (large, model) = (
            repeated(&small, [2; 3]),
            Model::new(FarField::converged(radii, 0.6)),
        );
        // An ordered packing would get the finest grade.
        assert!(crate::structure::pair_distribution::bond_order(&large) < 0.15);
        let [exact, ours] =
            [(&small, model.clone()), (&large, unprobed(&model))].map(|(packing, model)| {
                let solution = solver().solve(packing, &model, &[]).unwrap();
                solved_values(&solution.properties, packing.mixture())
            });
        assert_close(&ours, &exact, 1e-3, 1e-4, "repeated");
    }
}

/// Each bound is a quarter above the count with today's preconditioners.
#[test]
fn the_steps_stay_few_in_a_large_box_and_in_a_dense_one() {
    for (radii, phi, particles, orders, most) in [
        (&[1.0][..], 0.3, 4000, vec![3], [23, 16, 13]),
        (&[1.0, 2.0], 0.6, 400, vec![4, 6], [85, 72, 52]),
    ] {
        let model = unprobed(&Model::new(FarField::Order(orders)));
        let solution = solver().solve(&generated(radii, phi, particles, 0), &model, &[]);
        let steps = Vec::from_iter(
            solution
                .unwrap()
                .convergence
                .iter()
                .map(|one| one.iterations),
        );
        assert_eq!(steps.len(), most.len());
        assert!(
            steps.iter().zip(most).all(|(&steps, most)| steps <= most),
            "{steps:?}"
        );
    }
}

#[test]
fn single_spheres_meet_their_own_tolerance() {
    let small = generated(&[1.0, 2.0], 0.55, 54, 0);
    let model = Model::new(FarField::Order(vec![3, 5]));
    let exact = solver().solve(&small, &model, &[]).unwrap().spheres;
    let ours = Solver::new(1).solve(&repeated(&small, [2; 3]), &unprobed(&model), &[]);
    let tensors = |sphere: &SphereProperties| {
        [sphere.force, sphere.settling_vectors[1]].map(nalgebra::Matrix3::from)
    };
    for (ours, exact) in ours.unwrap().spheres.iter().zip(exact.iter().cycle()) {
        for (ours, exact) in tensors(ours).into_iter().zip(tensors(exact)) {
            assert!(
                (ours - exact).norm() < 2e-3 * exact.norm(),
                "{ours} {exact}"
            );
        }
    }
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let packing = generated(&[1.0, 2.0], 0.3, 300, 0);
    let model = iterative(&model(FarField::Order(vec![2, 3])));
    let [one, three] = [1, 3].map(|threads| Solver::new(threads).sample(&packing, &model).unwrap());
    assert_eq!(one, three);
    assert_eq!(one.check(packing.mixture(), &model), Ok(()));
}

#[test]
fn what_is_not_selected_is_null_and_the_rest_is_the_same() {
    let packing = reference_box("bi-dense-54.xyz");
    let all = iterative(&model(FarField::Order(vec![3, 4])));
    let drag = Model {
        properties: [Quantity::Drag].into_iter().collect(),
        ..all.clone()
    };
    let [whole, part] = [&all, &drag].map(|model| solver().sample(&packing, model).unwrap());
    assert_close(
        &part.properties.drag_coefficient,
        &whole.properties.drag_coefficient,
        3e-4,
        0.0,
        "drag",
    );
    assert!(part.hydrodynamic_function.is_empty());
    assert!(matches!(
        part.convergence[..],
        [Convergence {
            quantity: Quantity::Drag,
            iterations: 1..,
            ..
        }]
    ));
    let json = serde_json::json!(part);
    assert!(json["properties"]["shear_viscosity"].is_null());
    let back: Sample = serde_json::from_value(json).unwrap();
    assert_eq!(back.check(packing.mixture(), &drag), Ok(()));
    assert!(back.check(packing.mixture(), &all).is_err());
}

#[test]
fn a_running_solve_can_be_watched_and_stopped() {
    let (packing, mut solver) = (generated(&[1.0], 0.45, 800, 0), solver());
    let monitor = solver.monitor();
    let solve = std::thread::spawn(move || {
        solver.sample(&packing, &iterative(&model(FarField::Order(vec![5]))))
    });
    while monitor.progress() == 0.0 && !solve.is_finished() {
        std::thread::yield_now();
    }
    monitor.stop();
    assert!(matches!(solve.join().unwrap(), Err(SolveError::Stopped)));
    assert!(monitor.progress() < 1.0);
}
