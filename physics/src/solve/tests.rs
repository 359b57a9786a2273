//! Identities that the solve must obey, and values from independent sources.

use std::f64::consts::PI;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use super::*;

const WAVES: [[i32; 3]; 2] = [[1, 0, 0], [2, -1, 1]];
const EXPLICIT: FarField = FarField::Quadrupole(Quadrupole::Explicit);
const MEAN_FIELD: FarField = FarField::Quadrupole(Quadrupole::MeanField);
const NO_QUADRUPOLE: FarField = FarField::Quadrupole(Quadrupole::None);

fn model(far_field: FarField) -> Model {
    Model {
        far_field,
        lubrication: true,
        precision: Precision::Double,
    }
}

fn solver() -> Solver {
    crate::set_blas_threads(1);
    Solver::new(1)
}

fn solve(packing: &Packing, model: &Model) -> Solution {
    solver().solve(packing, model, &WAVES).unwrap()
}

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!(
        "{}/tests/fixtures/boxes/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn reference_box(name: &str) -> Packing {
    let text = fixture(name);
    let number = |line: &str, field: usize| -> f64 {
        line.split(['"', ' ']).nth(field).unwrap().parse().unwrap()
    };
    let rows = || text.lines().skip(2);
    let positions = rows()
        .map(|row| [1, 2, 3].map(|field| number(row, field)))
        .collect();
    Packing::new(
        number(text.lines().nth(1).unwrap(), 1),
        positions,
        rows().map(|row| number(row, 4)).collect(),
    )
    .unwrap()
}

fn simple_cubic(phi: f64, cells: usize) -> Packing {
    let spacing = (4.0 / 3.0 * PI / phi).cbrt();
    let site = |index: usize| {
        [1, cells, cells * cells].map(|step| spacing * (index / step % cells) as f64)
    };
    Packing::new(
        spacing * cells as f64,
        (0..cells.pow(3)).map(site).collect(),
        vec![1.0; cells.pow(3)],
    )
    .unwrap()
}

fn numbers(solution: &Solution) -> Vec<f64> {
    solution
        .properties
        .values()
        .chain(solution.hydrodynamic_function.concat().concat())
        .collect()
}

#[track_caller]
fn assert_close(actual: &[f64], expected: &[f64], relative: f64, absolute: f64, context: &str) {
    assert_eq!(actual.len(), expected.len(), "{context}");
    for (index, (a, e)) in actual.iter().zip(expected).enumerate() {
        assert!(
            (a - e).abs() <= relative * e.abs() + absolute,
            "{context}: value {index} is {a}, not {e}"
        );
    }
}

#[track_caller]
fn assert_same(actual: &Solution, expected: &Solution, tolerance: f64, context: &str) {
    assert_close(
        &numbers(actual),
        &numbers(expected),
        tolerance,
        0.1 * tolerance,
        context,
    );
}

fn flatten(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(flatten).collect(),
        number => vec![number.as_f64().unwrap()],
    }
}

#[test]
fn every_reference_box_matches_in_both_precisions() {
    let rows: Vec<Value> = serde_json::from_str(&fixture("expected.json")).unwrap();
    assert_eq!(rows.len(), 28);
    for (row, precision) in rows
        .iter()
        .flat_map(|row| [(row, Precision::Mixed), (row, Precision::Double)])
    {
        let packing = reference_box(row["file"].as_str().unwrap());
        let species = packing.mixture().species();
        let flags = row["flags"].as_array().unwrap();
        let far_field = if flags[0] == "--order" {
            FarField::Order(
                flags[1]
                    .as_str()
                    .unwrap()
                    .split(',')
                    .map(|p| p.parse().unwrap())
                    .collect(),
            )
        } else {
            FarField::Quadrupole(serde_json::from_value(flags[1].clone()).unwrap())
        };
        let model = Model {
            far_field,
            lubrication: flags.len() == 2,
            precision,
        };
        let entries = row["hydrodynamic_function"].as_array().unwrap();
        let waves: Vec<[i32; 3]> = entries
            .iter()
            .map(|entry| serde_json::from_value(entry["wave"].clone()).unwrap())
            .collect();

        let solution = solver().solve(&packing, &model, &waves).unwrap();
        assert!(!solution.fell_back_to_double, "{} {flags:?}", row["file"]);
        let mut actual = json!(solution.properties);
        actual["sedimentation_velocity"] = json!(
            solution
                .properties
                .sedimentation_velocity(packing.mixture(), &vec![1.0; species])
        );
        actual["phi"] = json!(packing.mixture().phi());
        actual["hydrodynamic_function"] = json!(solution.hydrodynamic_function);
        let mut expected = row.as_object().unwrap().clone();
        expected["hydrodynamic_function"] =
            entries.iter().map(|entry| entry["h"].clone()).collect();
        for (key, expected) in expected
            .iter()
            .filter(|(key, _)| !["file", "flags"].contains(&key.as_str()))
        {
            let context = format!("{} {flags:?} {precision:?} {key}", row["file"]);
            assert_close(
                &flatten(&actual[key]),
                &flatten(expected),
                1e-4,
                1e-5,
                &context,
            );
        }
    }
}

#[test]
fn the_ewald_split_does_not_matter() {
    let cases = [
        ("three-24.xyz", MEAN_FIELD),
        ("wide-66.xyz", EXPLICIT),
        ("bi-12.xyz", FarField::Order(vec![3, 10])),
        ("cubic-1.xyz", FarField::Order(vec![crate::MAX_ORDER])),
    ];
    for (name, far_field) in cases {
        let (packing, model) = (reference_box(name), model(far_field));
        let expected = solve(&packing, &model);
        for ewald_split in [2.0, 4.5] {
            let actual = Solver {
                ewald_split,
                ..solver()
            }
            .solve(&packing, &model, &WAVES)
            .unwrap();
            assert_ne!(numbers(&actual), numbers(&expected));
            assert_same(
                &actual,
                &expected,
                1e-6,
                &format!("{name} at {ewald_split}"),
            );
        }
    }
}

#[test]
fn a_shift_a_new_order_of_spheres_and_another_unit_change_nothing() {
    let packing = reference_box("three-24.xyz");
    let mut random = ChaCha8Rng::seed_from_u64(7);
    for far_field in [MEAN_FIELD, EXPLICIT, FarField::Order(vec![2, 3, 3])] {
        let model = model(far_field);
        let expected = solve(&packing, &model);
        for _ in 0..3 {
            let unit = 10f64.powf(random.random_range(-9.0..3.0));
            let shift = [(); 3].map(|()| random.random_range(-30.0..30.0));
            let mut order: Vec<usize> = (0..packing.radii().len()).collect();
            order.shuffle(&mut random);
            let positions = order.iter().map(|&i| {
                [0, 1, 2].map(|axis| unit * (packing.positions()[i][axis] + shift[axis]))
            });
            let radii = order.iter().map(|&i| unit * packing.radii()[i]);
            let moved =
                Packing::new(unit * packing.edge(), positions.collect(), radii.collect()).unwrap();

            let actual = solve(&moved, &model);
            assert_same(&actual, &expected, 1e-7, "moved");
            let drag: Vec<f64> = actual
                .spheres
                .iter()
                .map(|sphere| sphere.drag_coefficient)
                .collect();
            let expected_drag: Vec<f64> = order
                .iter()
                .map(|&i| expected.spheres[i].drag_coefficient)
                .collect();
            assert_close(&drag, &expected_drag, 1e-7, 0.0, "drag by sphere");
        }
    }
}

#[test]
fn two_labels_for_one_radius_give_the_same_spheres() {
    let packing = reference_box("mono-8.xyz");
    // Just too different to be merged into one species.
    let radii = (0..8)
        .map(|index| if index % 3 == 0 { 1.0 - 1.5e-5 } else { 1.0 })
        .collect();
    let labelled = Packing::new(packing.edge(), packing.positions().to_vec(), radii).unwrap();
    assert_eq!(labelled.mixture().counts(), [3, 5]);

    let (one, two) = (
        solve(&packing, &model(MEAN_FIELD)),
        solve(&labelled, &model(MEAN_FIELD)),
    );
    let summary = |solution: &Solution, mixture: &crate::Mixture| -> Vec<f64> {
        let x = mixture.number_fractions();
        let total = |h: &Vec<Vec<f64>>| {
            (0..x.len())
                .flat_map(|a| (0..x.len()).map(move |b| (a, b)))
                .map(|(a, b)| (x[a] * x[b]).sqrt() * h[a][b])
                .sum()
        };
        let Properties {
            shear_viscosity,
            bulk_viscosity,
            permeability,
            ..
        } = solution.properties;
        let spheres = solution.spheres.iter().flat_map(|sphere| {
            [
                sphere.self_diffusivity_translational,
                sphere.drag_coefficient,
                sphere.sedimentation_velocity(0, &[1.0; 2]),
            ]
        });
        let matrices = solution
            .hydrodynamic_function
            .iter()
            .chain([&solution.properties.uniform_mobility]);
        spheres
            .chain(matrices.map(total))
            .chain([shear_viscosity, bulk_viscosity, permeability])
            .collect()
    };
    assert_close(
        &summary(&two, labelled.mixture()),
        &summary(&one, packing.mixture()),
        5e-4,
        0.0,
        "labelled",
    );
}

#[test]
fn a_lone_sphere_in_a_large_box_follows_hasimoto_and_einstein() {
    let phi = 1e-4;
    let packing = simple_cubic(phi, 1);
    let properties = solve(&packing, &model(NO_QUADRUPOLE)).properties;
    let mobility = 1.0 - 2.837_297_479 / packing.edge() + phi;
    assert_close(
        &properties.self_diffusivity_translational,
        &[mobility],
        1e-8,
        0.0,
        "translation",
    );
    assert_close(
        &properties.self_diffusivity_rotational,
        &[1.0 - phi],
        1e-8,
        0.0,
        "rotation",
    );
    let excess = [properties.shear_viscosity - 1.0, properties.bulk_viscosity];
    assert_close(
        &excess,
        &[2.5 * phi, 4.0 / 3.0 * phi],
        2.0 * phi,
        0.0,
        "viscosities",
    );
}

#[test]
fn two_touching_spheres_settle_as_in_unbounded_fluid() {
    // A rigid doublet settles at 1.550 along its axis and 1.380 across it. The spheres still roll
    // a little at the smallest gap, which can only speed them up.
    let packing = Packing::new(1e5, vec![[0.0; 3], [2.0 / 3f64.sqrt(); 3]], vec![1.0; 2]).unwrap();
    let velocity = solve(&packing, &model(EXPLICIT))
        .properties
        .uniform_mobility[0][0];
    let across = (3.0 * velocity - 1.5500) / 2.0;
    assert!((1.38..1.40).contains(&across), "{across}");
}

#[test]
fn a_box_smaller_than_the_lubrication_cutoff_equals_its_own_repetition() {
    let collective = |cells: usize| {
        let properties = solve(&simple_cubic(0.5, cells), &model(MEAN_FIELD)).properties;
        [
            properties.shear_viscosity,
            properties.bulk_viscosity,
            properties.permeability,
            properties.uniform_mobility[0][0],
        ]
    };
    for cells in [2, 3] {
        assert_close(&collective(cells), &collective(1), 1e-6, 0.0, "repeated");
    }
}

#[test]
fn order_seven_gives_zick_and_homsys_drag_on_a_cubic_array() {
    let published = [
        (0.027, 2.008),
        (0.064, 2.810),
        (0.125, 4.292),
        (0.216, 7.442),
        (0.343, 15.4),
        (0.45, 28.1),
        (PI / 6.0 - 1e-5, 42.1),
    ];
    for (phi, drag) in published {
        let model = Model {
            precision: Precision::Mixed,
            ..model(FarField::Order(vec![7]))
        };
        let actual = solve(&simple_cubic(phi, 1), &model)
            .properties
            .mean_drag_coefficient
            / (1.0 - phi);
        assert_close(&[actual], &[drag], 0.005, 0.0, &format!("phi {phi}"));
    }
}

#[test]
fn without_lubrication_the_drag_never_falls_as_the_order_rises() {
    let packing = reference_box("bi-12.xyz");
    let orders = [[2, 2], [2, 3], [3, 3], [3, 5], [4, 5], [5, 6], [6, 10]]
        .map(|orders| FarField::Order(orders.to_vec()));
    let drags: Vec<f64> = [NO_QUADRUPOLE, EXPLICIT]
        .into_iter()
        .chain(orders)
        .map(|far_field| {
            solve(
                &packing,
                &Model {
                    lubrication: false,
                    ..model(far_field)
                },
            )
            .properties
            .mean_drag_coefficient
        })
        .collect();
    assert!(drags.is_sorted_by(|a, b| a < b), "{drags:?}");
}

#[test]
fn the_lower_order_equals_a_solve_of_its_own() {
    let packing = reference_box("bi-12.xyz");
    for orders in [vec![2, 2], vec![2, 3], vec![4, 6]] {
        let far_field = FarField::Order(orders);
        let expected: Vec<f64> = solve(&packing, &model(far_field.lower_order().unwrap()))
            .properties
            .values()
            .collect();
        let actual: Vec<f64> = solve(&packing, &model(far_field))
            .lower_order
            .unwrap()
            .values()
            .collect();
        assert_close(&actual, &expected, 1e-6, 1e-7, "lower order");
    }
}

#[test]
fn threads_and_reused_memory_do_not_change_a_bit() {
    let model = Model {
        precision: Precision::Mixed,
        ..model(EXPLICIT)
    };
    let packing = reference_box("wide-66.xyz");
    let expected = solver().sample(&packing, &model).unwrap();
    let mut busy = Solver {
        threads: 3,
        ..solver()
    };
    busy.sample(&reference_box("bi-12.xyz"), &model).unwrap();
    for _ in 0..2 {
        assert_eq!(busy.sample(&packing, &model).unwrap(), expected);
    }
    assert_eq!(expected.check(packing.mixture(), &model), Ok(()));
    let mut broken = expected;
    broken.structure_factor[1][3] = f64::NAN;
    assert_eq!(
        broken.check(packing.mixture(), &model),
        Err(crate::SampleError::NotFinite("structure_factor"))
    );
}

#[test]
fn the_curves_of_a_cubic_array_are_its_bragg_peaks() {
    let packing = simple_cubic(0.3, 2);
    let sample = solver().sample(&packing, &model(MEAN_FIELD)).unwrap();
    let settling = sample.properties.uniform_mobility[0][0];
    let mut peaks = 0;
    for (shell, q) in WaveGrid::new(packing.mixture())
        .wavenumbers()
        .into_iter()
        .enumerate()
    {
        // All three indices are even exactly when the sum of their squares is a multiple of 4.
        let is_peak =
            ((q * packing.edge() / (2.0 * PI)).powi(2).round() as usize).is_multiple_of(4);
        assert_close(
            &[sample.structure_factor[0][shell]],
            &[if is_peak { 8.0 } else { 0.0 }],
            0.0,
            1e-10,
            "S",
        );
        if is_peak {
            assert_close(
                &[sample.hydrodynamic_function[0][shell]],
                &[settling],
                1e-9,
                0.0,
                "H",
            );
            peaks += 1;
        }
    }
    assert!(peaks > 5);
}

#[test]
fn a_nearly_singular_far_field_falls_back_to_double_and_an_indefinite_one_is_an_error() {
    let unlubricated = |precision| Model {
        far_field: MEAN_FIELD,
        lubrication: false,
        precision,
    };
    let (mut stable, mut broken) = (0.3, 0.62);
    let mixture = crate::Mixture::new(&[1.0, 5.0], &[60, 1], broken).unwrap();
    let dense = crate::pack(&mixture, &crate::Protocol::default_for(broken), 1, 0)
        .unwrap()
        .packing;
    let attempt = |phi: f64, precision| {
        let stretch = (mixture.phi() / phi).cbrt();
        let positions = dense
            .positions()
            .iter()
            .map(|site| site.map(|x| x * stretch))
            .collect();
        let packing = Packing::new(dense.edge() * stretch, positions, dense.radii().to_vec());
        solver().solve(&packing.unwrap(), &unlubricated(precision), &WAVES)
    };
    assert!(
        !attempt(stable, Precision::Mixed)
            .unwrap()
            .fell_back_to_double
    );
    assert!(matches!(
        attempt(broken, Precision::Mixed),
        Err(SolveError::MeanFieldBreakdown)
    ));
    for _ in 0..22 {
        let middle = 0.5 * (stable + broken);
        *if attempt(middle, Precision::Double).is_ok() {
            &mut stable
        } else {
            &mut broken
        } = middle;
    }
    for margin in [1e-1, 1e-2, 1e-3, 1e-4, 1e-6] {
        let mixed = attempt(stable - margin, Precision::Mixed).unwrap();
        assert!(mixed.fell_back_to_double || margin > 1e-4);
        assert_same(
            &mixed,
            &attempt(stable - margin, Precision::Double).unwrap(),
            5e-5,
            &format!("margin {margin}"),
        );
    }
}

#[test]
fn a_zero_wave_vector_is_refused() {
    let outcome = solver().solve(&simple_cubic(0.1, 1), &model(EXPLICIT), &[[0; 3]]);
    assert!(matches!(outcome, Err(SolveError::ZeroWave)));
}
