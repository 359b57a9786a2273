//! The errors and the memory that `solve` states, against the truth.

use serde_json::{Value, json};

use crate::harness::{Process, Run, assert_mentions, stokesd};
use crate::identities::{assert_ratio, fixture, number};

fn solve(name: &str, flags: &str) -> Value {
    stokesd(&format!("solve --json {flags}"))
        .arg(fixture(name))
        .json()
}

/// The stated error covers the true one, and is at most so many times as large.
#[track_caller]
fn assert_covers(result: &Value, key: &str, limit: f64, most: f64) {
    let stated = number(&result["truncation_error"][key]);
    let true_error = (number(&result[key]) - limit).abs();
    assert!(
        (true_error..most * true_error).contains(&stated),
        "{key}: {stated} for {true_error}"
    );
}

#[test]
fn the_truncation_error_sees_a_species_at_order_2_and_a_lattice() {
    // The limits are those at orders 9,16 and 16.
    for (name, order, limit) in [
        ("ratio-4.xyz", "2,8", 0.025721),
        ("fcc.xyz", "4", 0.0011302),
    ] {
        let result = solve(name, &format!("--order {order} --properties drag"));
        assert_covers(&result, "permeability", limit, 4.0);
        assert_mentions(&result["warnings"].to_string(), "have not converged");
    }
}

#[test]
fn the_truncation_error_of_the_widest_ratio_allows_for_its_slow_fall() {
    let [low, high] = ["6,12", "6,16"].map(|order| {
        solve(
            "ratio-16.xyz",
            &format!("--order {order} --properties drag"),
        )
    });
    let fall = number(&low["permeability"]) - number(&high["permeability"]);
    assert!(fall > 0.0 && number(&high["truncation_error"]["permeability"]) > fall);
}

#[test]
fn the_viscosities_of_a_glass_are_within_their_errors() {
    let at = |flags| solve("dense-100.xyz", &format!("--properties viscosity {flags}"));
    let (limit, converged) = (
        at("--order 12 --pair-expansion fluid"),
        at("--accuracy converged"),
    );
    for key in ["shear_viscosity", "bulk_viscosity"] {
        assert_covers(&converged, key, number(&limit[key]), f64::INFINITY);
        assert!(number(&converged["truncation_error"][key]) < 0.04 * number(&limit[key]));
    }
    let slow = at("--order 7");
    assert_covers(
        &slow,
        "bulk_viscosity",
        number(&limit["bulk_viscosity"]),
        2.0,
    );
    assert_mentions(&slow["warnings"].to_string(), "pair_expansion");
}

#[test]
fn a_tolerance_that_is_reached_holds() {
    let at = |flags| solve("dense-30.xyz", &format!("--properties viscosity {flags}"));
    let (result, limit) = (
        at("--tolerance 0.02"),
        at("--order 16 --pair-expansion fluid"),
    );
    assert_eq!(result["tolerance"]["reached"], true);
    let mut largest = 0.0_f64;
    for key in ["shear_viscosity", "bulk_viscosity"] {
        assert_ratio(number(&result[key]), number(&limit[key]), 0.02);
        largest = largest.max(number(&result["truncation_error"][key]) / number(&result[key]));
    }
    assert_ratio(
        number(&result["tolerance"]["estimated_error"]),
        largest,
        1e-12,
    );
    assert!(
        !result["warnings"]
            .to_string()
            .contains("have not converged")
    );
}

#[test]
fn the_converged_drag_of_a_jammed_or_half_empty_bed_is_within_one_percent() {
    let folder = tempfile::tempdir().unwrap();
    let soft = folder.path().join("soft.xyz");
    stokesd("pack --phi 0.6 --particles 40 --out")
        .arg(&soft)
        .succeeds();
    let jammed = |flags: &str| {
        let command =
            format!("solve --json --properties drag --radius 1.03 --overlaps remove {flags}");
        stokesd(&command).arg(&soft).json()
    };
    let (converged, limit) = (jammed("--accuracy converged"), jammed("--order 15"));
    assert!(number(&converged["phi"]) > 0.615);
    assert_ratio(
        number(&converged["permeability"]),
        number(&limit["permeability"]),
        0.01,
    );

    let bed = solve(
        "headroom.txt",
        "--box 10.154913,10.154913,20.3 --accuracy converged --properties drag",
    );
    assert!(
        number(&bed["provenance"]["order"][0]) >= 7.0,
        "{}",
        bed["provenance"]
    );
}

#[test]
fn single_forces_from_the_iterative_solver_are_those_of_the_dense_one() {
    let flags = "--order 4 --per-particle --properties drag --solver";
    let exact = solve("cluster.xyz", &format!("{flags} dense"));
    let ours = solve("cluster-repeated.xyz", &format!("{flags} iterative"));
    let forces = |result: &Value| -> Vec<Vec<f64>> {
        let rows = result["per_particle"].as_array().unwrap().iter();
        rows.map(|row| Vec::from_iter((0..9).map(|k| number(&row["force"][k / 3][k % 3]))))
            .collect()
    };
    let (exact, ours) = (forces(&exact), forces(&ours));
    assert_eq!(ours.len(), 16 * exact.len());
    for (ours, exact) in ours.iter().zip(exact.iter().cycle()) {
        let size = exact.iter().copied().fold(0.0, f64::hypot);
        let miss = ours
            .iter()
            .zip(exact)
            .map(|(a, b)| a - b)
            .fold(0.0, f64::hypot);
        assert!(miss < 0.005 * size, "{ours:?} for {exact:?}");
    }
}

#[test]
fn hindered_diffusion_of_a_dilute_packing_is_within_its_probe_error() {
    let key = "hindered_diffusivity_translational";
    let exact = number(&solve("dilute.xyz", "--order 3")[key][0]);
    for seed in 1..=5 {
        let ours = solve(
            "dilute.xyz",
            &format!("--order 3 --solver iterative --seed {seed}"),
        );
        let miss = (number(&ours[key][0]) - exact).abs();
        assert!(
            miss < 3.0 * number(&ours["probe_error"][key][0]),
            "{miss}: {}",
            ours["probe_error"]
        );
    }
}

#[test]
fn a_solve_takes_no_more_memory_than_is_estimated_and_at_least_a_third_of_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("packing.xyz");
    for (packing, model) in [
        ("--phi 0.3 --particles 500", "--solver dense"),
        (
            "--phi 0.4 --lambda 8 --particles 600",
            "--order 3,10 --properties drag",
        ),
        (
            "--phi 0.4 --polydispersity 0.2 --particles 3000",
            "--order 4 --properties drag",
        ),
        ("--phi 0.3 --particles 60", "--solver dense --order 5"),
        ("--phi 0.45 --particles 5000", "--order 4 --properties drag"),
        (
            "--phi 0.5 --lambda 2 --particles 1500",
            "--order 3,4 --properties viscosity,diffusion",
        ),
    ] {
        stokesd(&format!("pack {packing} --out"))
            .arg(&path)
            .succeeds();
        let mut solve = Process::start(stokesd(&format!("solve --json {model}")).arg(&path));
        let peak = solve.peak_memory_bytes() as f64;
        let result: Value = serde_json::from_str(&solve.succeeds()).unwrap();
        let inspected = stokesd(&format!("inspect --json {model}"))
            .arg(&path)
            .json();
        let estimate = number(&inspected["cost"]["memory_bytes"]);
        assert!(
            (estimate / 3.0..estimate).contains(&peak),
            "{model}: {peak} for {estimate}"
        );
        assert_eq!(
            result["provenance"]["solver"] == json!("dense"),
            model.contains("dense")
        );
    }
}
