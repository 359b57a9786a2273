//! `stokesd theory`.

use crate::harness::{Run, assert_mentions, stokesd};

#[test]
fn the_json_has_the_keys_and_values_of_the_reference() {
    let text = include_str!("../../physics/tests/fixtures/theory.json");
    let expected = &serde_json::from_str::<serde_json::Value>(text).unwrap()[2];
    let found = stokesd("theory --lambda 2 --phi 0.2 --y1 0.3 --q 0,0.5,1,2,3.5,6 --json").json();
    let keys = [
        "/radii/1",
        "/volume_fractions/1",
        "/q/4",
        "/structure_factor/2/0/1",
    ];
    let pairwise = [
        "self_diffusivity_translational/1",
        "self_diffusivity_rotational/1",
        "sedimentation_velocity/0",
        "shear_viscosity",
        "bulk_viscosity",
        "hydrodynamic_function/2/1/0",
    ];
    let pairwise = pairwise.map(|key| format!("/pairwise_additive/{key}"));
    for key in keys.into_iter().chain(pairwise.iter().map(String::as_str)) {
        let [found, expected] =
            [&found, expected].map(|row| row.pointer(key).and_then(|x| x.as_f64()).expect(key));
        assert!(
            (found - expected).abs() < 2e-4,
            "{key}: {found} for {expected}"
        );
    }
}

#[test]
fn the_table_marks_values_outside_their_range() {
    let table = stokesd("theory --phi 0.3").succeeds();
    let line = |method: &str| table.lines().find(|line| line.contains(method)).unwrap();
    assert!(line("Heinen").contains("0.46547") && !line("Heinen").contains("OUT OF RANGE"));
    assert!(line("pairwise additive").contains("OUT OF RANGE"));
}

#[test]
fn a_ratio_below_one_is_for_pair_coefficients_only() {
    let rows = stokesd("theory --pair-coefficients --lambda 0.5 --density-ratio 2 --json").json();
    // S = Iᵗ + γ(S − Iᵗ), from the paper's values at γ = 1.
    let expected = -2.0876 + 2.0 * (-4.7167 + 2.0876);
    assert!((rows[0]["sedimentation"].as_f64().unwrap() - expected).abs() < 2e-4);
    assert_mentions(
        &stokesd("theory --lambda 0.5 --phi 0.1").fails(),
        "lambda = 2",
    );
}
