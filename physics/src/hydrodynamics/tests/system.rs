//! The products of a [`System`].

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

fn random_loads(spheres: usize, count: usize) -> Vec<RigidVector> {
    let mut random = ChaCha8Rng::seed_from_u64(21);
    let mut load =
        || Vec::from_iter((0..spheres).map(|_| [(); 6].map(|()| random.random_range(-1.0..1.0))));
    (0..count).map(|_| load()).collect()
}

fn work(a: &RigidVector, b: &RigidVector) -> f64 {
    crate::numerics::lanes::dot(a.as_flattened(), b.as_flattened())
}

#[track_caller]
fn assert_near(found: &RigidVector, expected: &RigidVector, context: &str) {
    let largest = (expected.as_flattened().iter()).fold(0.0, |size: f64, x| size.max(x.abs()));
    assert_close(
        found.as_flattened(),
        expected.as_flattened(),
        0.0,
        1e-3 * largest,
        context,
    );
}

#[test]
fn it_gives_each_spheres_force_velocity_and_diffusivities_as_the_dense_solver_does() {
    let packing = rebased(
        &reference_box("three-24.xyz"),
        [[1, 0, 0], [1, 1, 0], [0, 2, 1]],
        [1; 3],
    );
    let (model, radii) = (model(FarField::Order(vec![3, 4, 5])), packing.radii());
    let exact = solve(&packing, &model).spheres;
    let mut system = System::new(&packing, &model, 1).unwrap();
    let joined = |[a, b, c]: [f64; 3], [d, e, f]: [f64; 3]| [a, b, c, d, e, f];

    let forces = &system
        .resistance(&[vec![[0.0, 1.0, 0.0, 0.0, 0.0, 0.0]; 24]])
        .unwrap()[0];
    let expected = exact.iter().zip(radii).map(|(own, a)| {
        joined(
            own.force[1].map(|x| 6.0 * PI * a * x),
            own.torque[1].map(|x| 6.0 * PI * a * a * x),
        )
    });
    assert_near(forces, &expected.collect(), "forces");

    let weights = radii
        .iter()
        .map(|a| [0.0, 0.0, 6.0 * PI * a.powi(3), 0.0, 0.0, 0.0]);
    let settling = system.mobility(&[weights.collect()]).unwrap().remove(0);
    let expected = (exact.iter().zip(radii).zip(&settling)).map(|((own, a), found)| {
        let velocity = own.sedimentation_vectors(0, &[1.0; 3]).unwrap()[2];
        joined(velocity.map(|x| x * a * a), [found[3], found[4], found[5]])
    });
    assert_near(&settling, &expected.collect(), "settling");

    let units = Vec::from_iter((0..6).map(|k| {
        let mut load = vec![[0.0; 6]; 24];
        load[7][k] = 1.0;
        load
    }));
    let motions = system.mobility(&units).unwrap();
    let trace = |first: usize| (first..first + 3).map(|k| motions[k][7][k]).sum::<f64>() / 3.0;
    let found = [
        trace(0) * 6.0 * PI * radii[7],
        trace(3) * 8.0 * PI * radii[7].powi(3),
    ];
    assert_close(
        &found,
        &exact[7].estimated_diffusivities(),
        1e-3,
        0.0,
        "diffusion",
    );
}

#[test]
fn it_is_symmetric_and_its_resistance_undoes_its_mobility_in_any_unit() {
    let packing = generated(&[1.0, 2.0], 0.5, 60, 0);
    let mut system = System::new(&packing, &Model::new(FarField::Order(vec![4, 6])), 1).unwrap();
    // A wide batch and a narrow one.
    let mut loads = random_loads(60, 18);
    loads[1].fill([0.0; 6]);
    let motions = system.mobility(&loads).unwrap();
    assert_eq!(motions[1], loads[1]);
    for (a, b) in [(0, 2), (3, 17)] {
        let size = (work(&loads[a], &motions[a]) * work(&loads[b], &motions[b])).sqrt();
        assert!((work(&loads[a], &motions[b]) - work(&loads[b], &motions[a])).abs() < 1e-4 * size);
    }
    for (back, load) in system.resistance(&motions).unwrap().iter().zip(&loads) {
        assert_near(back, load, "back");
    }
    // A force moves a sphere as 1/a, and turns it as 1/a².
    system.set_length_unit(1e-6);
    let tiny = loads[0]
        .iter()
        .map(|own| std::array::from_fn(|k| own[k] * [1e-30, 1e-36][k / 3]));
    let moved = system.mobility(&[tiny.collect()]).unwrap().remove(0);
    let moved = moved
        .iter()
        .map(|own| std::array::from_fn(|k| own[k] * [1e24, 1e18][k / 3]));
    assert_near(&moved.collect(), &motions[0], "in metres");
}

#[test]
fn a_wrong_load_or_a_stop_leaves_it_usable() {
    let packing = generated(&[1.0], 0.3, 10, 0);
    assert!(System::new(&packing, &Model::new(MEAN_FIELD), 1).is_err());
    let mut system = System::new(&packing, &Model::new(EXPLICIT), 1).unwrap();
    let mut loads = random_loads(10, 2);
    let before = system.mobility(&loads[..1]).unwrap();
    loads[1][4][5] = f64::NAN;
    let message = system.mobility(&loads).unwrap_err().to_string();
    assert!(
        message.contains("load 2") && message.contains("sphere 5"),
        "{message}"
    );
    assert!(matches!(
        system.resistance(&random_loads(9, 1)),
        Err(SolveError::LoadLength { .. })
    ));
    system.monitor().stop();
    assert_eq!(system.mobility(&loads[..1]).unwrap(), before);
}
