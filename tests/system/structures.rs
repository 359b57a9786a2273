//! The correction for the box of packings that are no fluid of hard spheres.

use serde_json::{Value, json};

use crate::harness::{Run, assert_mentions, stokesd};
use crate::identities::{assert_ratio, fixture, number};

const DIFFERS: &str = "differ from a Percus–Yevick fluid";

/// Of 24 packings of hard spheres of radius 1 at φ = 0.3.
fn point(command: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let mut command = stokesd(&format!("{command} --json"));
    let results = command
        .arg(fixture("hard-spheres.xyz"))
        .current_dir(&folder)
        .json();
    results
        .get("points")
        .map_or(&results, |points| &points[0])
        .clone()
}

/// The S(0) that the correction of sedimentation used.
fn uniform_structure(point: &Value) -> f64 {
    let [corrected, raw] =
        ["properties", "raw"].map(|set| number(&point[set]["sedimentation_velocity"]["mean"][0]));
    let viscosity = number(&point["raw"]["shear_viscosity"]["mean"]);
    (corrected - raw) * viscosity * number(&point["provenance"]["box_edge"]) / 2.837_297
}

#[test]
fn shrunk_spheres_are_corrected_with_their_own_structure_even_without_curves() {
    let point = point(
        "run --radius 0.8 --order 3 --solver iterative --properties sedimentation,viscosity,drag",
    );
    assert_ratio(
        number(&point["properties"]["sedimentation_velocity"]["mean"][0]),
        0.25,
        0.04,
    );
    assert!((uniform_structure(&point) - 0.09).abs() < 0.04);
    assert_eq!(point["theory"], json!([]));
    assert_eq!(point["drag_without_gradient"]["theory"], json!([]));
    assert_mentions(&point["warnings"].to_string(), DIFFERS);
}

#[test]
fn their_curves_are_corrected_so_too_and_get_no_theory() {
    let point = point("solve --radius 0.8 --frames 1:6");
    let curves = &point["curves"];
    let viscosity = number(&point["raw"]["shear_viscosity"]["mean"]);
    let strength = 2.837_297 / number(&point["provenance"]["box_edge"]) / viscosity;
    for shell in [0, 5, 20] {
        let at = |curve: &str, part: &str| number(&curves[curve]["11"][part][shell]);
        let added =
            |part| at("hydrodynamic_function", part) - at("raw_hydrodynamic_function", part);
        assert_ratio(
            added("mean"),
            strength * at("structure_factor", "mean"),
            1e-9,
        );
        assert_ratio(
            added("stderr"),
            strength * at("structure_factor", "stderr"),
            0.2,
        );
    }
    assert!(curves["theory"].is_null() && point["theory"] == json!([]));
}

#[test]
fn true_hard_spheres_keep_percus_yevick_and_their_theory() {
    let point = point("solve --order 2 --solver iterative --properties sedimentation,viscosity");
    assert_ratio(
        uniform_structure(&point),
        0.7_f64.powi(4) / 1.6_f64.powi(2),
        1e-6,
    );
    assert!(point["theory"][0].is_object() && !point["warnings"].to_string().contains(DIFFERS));
}

#[test]
fn one_packing_is_raw_when_solved_and_roughly_corrected_in_a_campaign() {
    let solved = point("solve --radius 0.8 --frames 1");
    assert!(!solved["warnings"].to_string().contains("correction"));
    let warnings = point("run --radius 0.8 --frames 1")["warnings"].to_string();
    assert_mentions(&warnings, DIFFERS);
    assert_mentions(&warnings, "From one packing that is rough");
}
