//! The choice of solver, selected properties and any cell, in `solve` and in campaigns.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::harness::{Run, assert_mentions, stokesd};

fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is no number"))
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!(
        (number(found) / expected - 1.0).abs() <= tolerance,
        "{found} is not {expected}"
    );
}

fn packed(folder: &Path, flags: &str) -> PathBuf {
    let path = folder.join("packing.xyz");
    stokesd(&format!("pack {flags} --out"))
        .arg(&path)
        .succeeds();
    path
}

fn solve(path: &Path, flags: &str) -> Value {
    stokesd(&format!("solve --json {flags}")).arg(path).json()
}

/// Spheres of radius 1 in extended XYZ.
fn write_xyz(folder: &Path, name: &str, lattice: [f64; 9], positions: &[[f64; 3]]) -> PathBuf {
    let lattice = lattice.map(|x| x.to_string()).join(" ");
    let mut text = format!(
        "{}\nLattice=\"{lattice}\" Properties=species:S:1:pos:R:3:radius:R:1\n",
        positions.len()
    );
    text.extend(
        positions
            .iter()
            .map(|[x, y, z]| format!("A {x} {y} {z} 1\n")),
    );
    fs::write(folder.join(name), text).unwrap();
    folder.join(name)
}

#[test]
fn the_iterative_solver_gives_the_dense_values_within_its_stated_errors() {
    let folder = tempfile::tempdir().unwrap();
    let path = packed(folder.path(), "--lambda 2 --phi 0.3 --particles 45");
    let [dense, ours, again] = ["", "--solver iterative", "--solver iterative --seed 2"]
        .map(|flags| solve(&path, &format!("--order 3,4 {flags}")));
    assert_eq!(
        [
            &dense["provenance"]["solver"],
            &ours["provenance"]["solver"]
        ],
        ["dense", "iterative"]
    );
    assert!(dense.get("probe_error").is_none());
    assert_near(&ours["permeability"], number(&dense["permeability"]), 1e-3);
    assert_near(
        &ours["truncation_error"]["permeability"],
        number(&dense["truncation_error"]["permeability"]),
        0.05,
    );
    let key = "self_diffusivity_translational";
    let error = number(&ours["probe_error"][key][0]) / number(&ours[key][0]);
    assert!(error > 0.0 && error < 0.03 && ours[key] != again[key]);
    assert_near(&ours[key][0], number(&dense[key][0]), 4.0 * error);
    let drag = &ours["provenance"]["convergence"][0];
    assert!(
        drag["quantity"] == "drag"
            && number(&drag["iterations"]) > 1.0
            && number(&drag["residual"]) < 0.01
    );

    for solver in ["dense", "iterative"] {
        let part = solve(
            &path,
            &format!("--order 3,4 --properties sedimentation --per-particle --solver {solver}"),
        );
        assert_near(
            &part["sedimentation_velocity"][1],
            number(&dense["sedimentation_velocity"][1]),
            1e-3,
        );
        for key in ["shear_viscosity", "drag_coefficient", "permeability_tensor"] {
            assert_eq!(part.get(key), Some(&Value::Null), "{key}");
        }
        assert!(
            part["per_particle"][0]["force"].is_null()
                && part["per_particle"][0]["velocity"][2][2].is_f64()
        );
    }
    let refusal = stokesd("solve --quadrupole mean-field --solver iterative")
        .arg(&path)
        .fails();
    assert_mentions(&refusal, "explicit");
}

#[test]
fn stokesian_dynamics_goes_iterative_only_past_the_memory() {
    let folder = tempfile::tempdir().unwrap();
    let path = packed(folder.path(), "--phi 0.2 --particles 700");
    let cost = stokesd("inspect --json").arg(&path).json();
    assert_eq!(cost["cost"]["solver"], "dense");
    let made = &solve(&path, "--memory 300M --properties drag")["provenance"];
    assert_eq!(
        [&made["solver"], &made["quadrupole"]],
        ["iterative", "explicit"]
    );
}

#[test]
fn a_campaign_of_the_permeability_alone_leaves_the_rest_null_everywhere() {
    let folder = tempfile::tempdir().unwrap();
    let flags = "run --json --lambda 1,2 --phi 0.2 --particles 200 --accuracy converged --properties drag --configurations 3 --data-dir data --out out";
    let results = stokesd(flags).current_dir(folder.path()).json();
    let point = &results["points"][1];
    assert_eq!(point["provenance"]["solver"], "iterative");
    assert!(
        point["properties"]["shear_viscosity"].is_null()
            && point["curves"].is_null()
            && point["peak"].is_null()
    );
    assert!(
        number(&point["relative_error"]) < 0.2
            && point["monodisperse_ratios"]["permeability"].is_object()
    );
    // Van der Hoef's fit.
    assert_near(
        &results["points"][0]["properties"]["mean_drag_coefficient"]["mean"],
        4.19,
        0.05,
    );
    for name in ["scalars.csv", "samples.csv"] {
        let table = fs::read_to_string(folder.path().join("out").join(name)).unwrap();
        assert!(
            table.contains(",permeability,")
                && !table.contains("NaN")
                && !table.contains(",shear_viscosity,")
        );
    }
}

#[test]
fn a_tolerance_reaches_the_drag_of_close_packed_spheres_or_says_that_it_did_not() {
    let (folder, a) = (tempfile::tempdir().unwrap(), 2f64.sqrt());
    let path = write_xyz(
        folder.path(),
        "fcc.xyz",
        [0.0, a, a, a, 0.0, a, a, a, 0.0],
        &[[0.0; 3]],
    );
    for solver in ["dense", "iterative"] {
        let result = solve(
            &path,
            &format!("--tolerance 0.01 --properties drag --solver {solver}"),
        );
        assert_near(
            &result["mean_drag_coefficient"],
            433.0 * (1.0 - number(&result["phi"])),
            0.02,
        );
        assert!(number(&result["provenance"]["order"][0]) > 7.0);
    }
    let result = solve(&path, "--tolerance 0.0001");
    assert_eq!(
        (
            &result["tolerance"]["reached"],
            &result["provenance"]["order"]
        ),
        (&json!(false), &json!([16]))
    );
    assert_mentions(&result["warnings"].to_string(), "was not reached");
    assert_mentions(&result["warnings"].to_string(), "100% of the spheres touch");
    let rough = solve(&path, "--order 4 --roughness 0.001");
    assert!(number(&rough["shear_viscosity"]) < 0.01 * number(&result["shear_viscosity"]));
}

#[test]
fn an_oblique_cell_gives_its_tensor_in_si_its_forces_in_files_and_the_same_in_a_campaign() {
    let folder = tempfile::tempdir().unwrap();
    let positions = [[0.0; 3], [2.2, 0.5, 3.0], [-1.0, 2.0, 9.0]];
    let path = write_xyz(
        folder.path(),
        "a.xyz",
        [4.0, 0.0, 0.0, 1.5, 4.0, 0.0, 0.0, -1.0, 15.0],
        &positions,
    );
    let mut command =
        stokesd("solve --json --order 4 --length-unit mm --wave 0,0,1 --out forces a.xyz");
    let single = command.current_dir(folder.path()).json();
    let permeability = number(&single["permeability"]);
    assert_eq!(single["cell"][1], json!([1.5, 4.0, 0.0]));
    assert_near(
        &single["hydrodynamic_function"][0]["q"],
        std::f64::consts::TAU / 15.0,
        1e-12,
    );
    assert_near(
        &single["physical"]["permeability"],
        1e-6 * permeability,
        1e-12,
    );
    assert_near(
        &single["permeability_in"]["darcy"]["permeability"],
        1.01325e6 * permeability,
        1e-6,
    );
    let inverse: f64 = (0..3)
        .map(|k| 1.0 / number(&single["principal_permeabilities"][k]))
        .sum();
    assert_near(&single["permeability"], 3.0 / inverse, 1e-9);
    assert_mentions(&single["warnings"].to_string(), "long or flat");

    let mut table = csv::Reader::from_path(folder.path().join("forces/spheres.csv")).unwrap();
    let rows: Vec<std::collections::HashMap<String, f64>> =
        table.deserialize().map(Result::unwrap).collect();
    let along_flow = |row: &std::collections::HashMap<String, f64>| {
        row["force_flow_x_x"] + row["force_flow_y_y"] + row["force_flow_z_z"]
    };
    assert_near(
        &single["mean_drag_coefficient"],
        (1.0 - number(&single["phi"])) * rows.iter().map(along_flow).sum::<f64>() / 9.0,
        1e-6,
    );
    assert_eq!(rows[2]["x"], -1.0);
    assert!(folder.path().join("forces/spheres.vtk").exists());
    assert_mentions(
        &stokesd("solve --out").arg(&path).arg(&path).fails(),
        "would replace",
    );

    write_xyz(
        folder.path(),
        "b.xyz",
        [4.02, 0.0, 0.0, 1.45, 4.0, 0.0, 0.0, -1.0, 14.95],
        &positions,
    );
    let both = |command: &str| {
        stokesd(&format!("{command} --json --order 4 a.xyz b.xyz"))
            .current_dir(folder.path())
            .json()
    };
    let (ensemble, campaign) = (both("solve"), both("run --data-dir data"));
    for result in [&ensemble, &campaign["points"][0]] {
        let principal = &result["permeability_tensor"]["principal_values"]["mean"][2];
        assert_near(
            principal,
            number(&single["principal_permeabilities"][2]),
            0.02,
        );
        assert_near(
            &result["curves"]["q"][0],
            std::f64::consts::TAU / 15.0,
            0.01,
        );
    }
}

#[test]
fn a_wall_and_a_repeated_packing_are_warned_of_in_ensembles_and_in_campaigns() {
    let folder = tempfile::tempdir().unwrap();
    let dump = "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS pp pp ff\n0 6\n0 6\n0 6\n\
                ITEM: ATOMS id x y z radius\n1 1 1 2 1\n2 4 3 4 1\n";
    for name in ["a.dump", "b.dump"] {
        fs::write(folder.path().join(name), dump).unwrap();
    }
    let document = |command| {
        stokesd(&format!("{command} a.dump b.dump --json"))
            .current_dir(&folder)
            .json()
    };
    for point in [document("solve"), document("run")["points"][0].take()] {
        for phrase in ["not periodic along z", "given twice"] {
            assert_mentions(&point["warnings"].to_string(), phrase);
        }
    }
}

#[test]
fn solve_warns_of_flags_that_change_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (mixture, flags, named) in [
        ("", "--seed 3", Some("--seed")),
        ("", "--seed 3 --order 2 --solver iterative", None),
        ("", "--tolerance 5% --properties drag", None),
        (
            "",
            "--tolerance 5% --properties drag --pair-expansion fluid",
            Some("`pair_expansion`"),
        ),
        ("", "--density-ratio 2", Some("`density_ratio`")),
        ("", "--roughness 0.01 --no-lubrication", Some("`roughness`")),
        ("--lambda 2", "--contrasts 1,2", Some("`contrasts`")),
        ("--lambda 2", "--density-ratio 2", None),
    ] {
        let path = packed(folder.path(), &format!("--phi 0.1 --particles 9 {mixture}"));
        let output = stokesd(&format!("solve {flags}"))
            .arg(path)
            .output()
            .unwrap();
        let log = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{log}");
        let subject = log
            .split_once(" has no effect")
            .and_then(|(before, _)| before.rsplit(' ').next());
        assert_eq!(subject, named, "{flags}");
    }
}
