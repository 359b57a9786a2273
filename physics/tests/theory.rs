//! Theory against independent values.

use serde::Deserialize;
use stokesd_physics::theory::{PairwiseAdditive, PercusYevick};

#[derive(Deserialize)]
struct Reference {
    radii: Vec<f64>,
    volume_fractions: Vec<f64>,
    q: Vec<f64>,
    structure_factor: Vec<Vec<Vec<f64>>>,
    pairwise_additive: Option<PairwiseReference>,
}

#[derive(Deserialize)]
struct PairwiseReference {
    self_diffusivity_translational: Vec<f64>,
    self_diffusivity_rotational: Vec<f64>,
    sedimentation_velocity: Vec<f64>,
    shear_viscosity: f64,
    bulk_viscosity: f64,
    hydrodynamic_function: Vec<Vec<Vec<f64>>>,
}

fn references() -> Vec<Reference> {
    serde_json::from_str(include_str!("fixtures/theory.json")).unwrap()
}

#[test]
fn the_structure_factor_matches_the_reference() {
    for row in references() {
        let structure = PercusYevick::new(&row.radii, &row.volume_fractions);
        for (&q, expected) in row.q.iter().zip(&row.structure_factor) {
            let found = structure.structure_factor(q).concat();
            assert_eq!(found.len(), expected.concat().len());
            for (found, expected) in found.iter().zip(expected.concat()) {
                assert!(
                    (found - expected).abs() < 1e-7,
                    "{:?} at {q}: {found}",
                    row.radii
                );
            }
        }
    }
}

#[test]
fn the_pairwise_additive_properties_match_the_reference() {
    let mut compared = 0;
    for row in references() {
        let Some(expected) = row.pairwise_additive else {
            continue;
        };
        let theory =
            PairwiseAdditive::new(&PercusYevick::new(&row.radii, &row.volume_fractions)).unwrap();
        let found = [
            theory.self_diffusivity_translational(),
            theory.self_diffusivity_rotational(),
            theory.sedimentation_velocity(&vec![1.0; row.radii.len()]),
            vec![theory.shear_viscosity(), theory.bulk_viscosity()],
            theory
                .hydrodynamic_function(&row.q)
                .unwrap()
                .concat()
                .concat(),
        ];
        let expected = [
            expected.self_diffusivity_translational,
            expected.self_diffusivity_rotational,
            expected.sedimentation_velocity,
            vec![expected.shear_viscosity, expected.bulk_viscosity],
            expected.hydrodynamic_function.concat().concat(),
        ];
        for (found, expected) in found.concat().into_iter().zip(expected.concat()) {
            let tolerance = 2e-3 * expected.abs() + 2e-4;
            assert!(
                (found - expected).abs() < tolerance,
                "{:?}: {found} for {expected}",
                row.radii
            );
            compared += 1;
        }
    }
    assert_eq!(compared, 11 + 3 * 32);
}

#[test]
fn sedimentation_at_any_density_ratio_follows_from_the_hydrodynamic_function() {
    let (ratio, gamma, fractions) = (2.0_f64, -0.7, [0.06, 0.14]);
    let theory =
        PairwiseAdditive::new(&PercusYevick::new(&[0.5, 0.5 * ratio], &fractions)).unwrap();
    let h = &theory.hydrodynamic_function(&[0.0]).unwrap()[0];
    let load = gamma * (ratio.powi(3) * fractions[1] / fractions[0]).sqrt();
    let expected = [h[0][0] + load * h[0][1], ratio * (h[1][0] / load + h[1][1])];
    let found = theory.sedimentation_velocity(&[1.0, gamma]);
    assert!(
        found
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() < 1e-12),
        "{found:?} for {expected:?}"
    );
}
