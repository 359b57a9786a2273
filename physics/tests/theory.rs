//! Theory against independent values.

use serde::Deserialize;
use stokesd_physics::theory::PercusYevick;

#[derive(Deserialize)]
struct Reference {
    radii: Vec<f64>,
    volume_fractions: Vec<f64>,
    q: Vec<f64>,
    structure_factor: Vec<Vec<Vec<f64>>>,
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
