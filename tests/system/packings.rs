//! `solve`, `pack` and `inspect`, and campaigns of the user's own packings.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::harness::{Cluster, Run, assert_mentions, stokesd};

const POINT: &str = "--lambda 2 --phi 0.3 --particles 18 --seed 7";

fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn reference_box(name: &str) -> PathBuf {
    in_checkout("physics/tests/fixtures/boxes").join(name)
}

/// Requires every number of `expected` to be in `found` too, to a relative tolerance.
#[track_caller]
pub(crate) fn assert_close(found: &Value, expected: &Value, tolerance: f64) {
    match expected {
        Value::Object(keys) => {
            for (key, expected) in keys {
                assert_close(&found[key], expected, tolerance);
            }
        }
        Value::Array(items) => {
            assert_eq!(found.as_array().map(Vec::len), Some(items.len()));
            for (index, expected) in items.iter().enumerate() {
                assert_close(&found[index], expected, tolerance);
            }
        }
        Value::Number(number) => {
            let (found, expected) = (found.as_f64().unwrap(), number.as_f64().unwrap());
            let is_close = (found - expected).abs() <= tolerance * (expected.abs() + 0.1);
            assert!(is_close, "{found} is not {expected}");
        }
        other => assert_eq!(found, other),
    }
}

/// A table of 27 spheres near the sites of a lattice in a box of edge 9, each of its own radius.
fn spread_table(draw: usize, scale: f64) -> String {
    let row = |k: usize| {
        let jitter = |salt: usize| ((k * 37 + draw * 11 + salt) as f64).sin();
        let [x, y, z] = [(k % 3, 1), (k / 3 % 3, 2), (k / 9, 3)]
            .map(|(n, salt)| 3.0 * n as f64 + 0.15 * jitter(salt));
        format!(
            "{x} {y} {z} {}\n",
            scale * (1.0 + 0.01 * ((k * 5 + draw) % 27) as f64)
        )
    };
    (0..27)
        .map(row)
        .fold("x y z radius\n".to_owned(), |table, row| table + &row)
}

#[test]
fn solve_prints_every_row_of_the_reference_boxes() {
    let rows = fs::read_to_string(reference_box("expected.json")).unwrap();
    let rows: Vec<serde_json::Map<String, Value>> = serde_json::from_str(&rows).unwrap();
    assert_eq!(rows.len(), 28);
    for mut row in rows {
        let mut command = stokesd("solve --json --jobs 1");
        command.arg(reference_box(row.remove("file").unwrap().as_str().unwrap()));
        let flags: Vec<String> = serde_json::from_value(row.remove("flags").unwrap()).unwrap();
        for entry in row["hydrodynamic_function"].as_array().unwrap() {
            command.args(["--wave", entry["wave"].to_string().trim_matches(['[', ']'])]);
        }
        let found = command.args(&flags).json();
        assert_close(&found, &row.into(), 1e-4);
        assert_eq!(found["truncation_error"].is_object(), flags[0] == "--order");
    }
}

#[test]
fn files_written_by_ase_and_gsd_give_the_same_properties() {
    let mut expected = stokesd("solve --json")
        .arg(reference_box("bi-12.xyz"))
        .json();
    expected.as_object_mut().unwrap().remove("provenance");
    for (name, tolerance) in [("ase.extxyz", 1e-6), ("diameters.gsd", 1e-5)] {
        let path = in_checkout("formats/tests/fixtures").join(name);
        assert_close(
            &stokesd("solve --json --frames 2").arg(path).json(),
            &expected,
            tolerance,
        );
    }
}

#[test]
fn a_spread_of_radii_is_reported_by_class_and_by_sphere() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("spread.txt");
    fs::write(&path, spread_table(0, 1.0)).unwrap();
    let report = stokesd("inspect --json --box 9").arg(&path).json();
    let expected = json!({
        "format": "table", "particles": 27, "box": 9, "counts": [13, 14],
        "radius_ranges": [[1.0, 1.12], [1.13, 1.26]], "cost": {"unknowns": 297, "solvable": true},
    });
    assert_close(&report, &expected, 1e-12);

    let solved = stokesd("solve --json --box 9 --per-particle")
        .arg(&path)
        .json();
    let spheres = solved["per_particle"].as_array().unwrap();
    assert_close(
        &spheres[1],
        &json!({"id": 2, "species": 1, "radius": 1.05}),
        1e-12,
    );
    let large = spheres.iter().filter(|sphere| sphere["species"] == 2);
    let sum: f64 = large
        .map(|sphere| sphere["drag_coefficient"].as_f64().unwrap())
        .sum();
    assert_close(&solved["drag_coefficient"][1], &(sum / 14.0).into(), 1e-12);
    assert_mentions(
        &stokesd("solve --box 9 --per-particle --no-lubrication")
            .arg(&path)
            .succeeds(),
        "hindered dʳ",
    );
}

#[test]
fn what_cannot_be_solved_is_refused_with_the_remedy() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large.txt");
    let site = |k: usize| format!("{} {} {} 0.4\n", k % 20, k / 20 % 20, k / 400);
    fs::write(
        &path,
        format!("x y z r\n{}", (0..8000).map(site).collect::<String>()),
    )
    .unwrap();
    assert_mentions(
        &stokesd("solve --box 20 --solver dense").arg(&path).fails(),
        " GB",
    );
    assert_mentions(
        &stokesd("inspect --box 20 --solver dense")
            .arg(&path)
            .succeeds(),
        "too large to solve",
    );
    assert_mentions(
        &stokesd("inspect --box 20").arg(&path).succeeds(),
        "iterative",
    );
    let [mono, bi] = ["mono-8.xyz", "bi-12.xyz"].map(reference_box);
    assert_mentions(&stokesd("solve --memory 1M").arg(&mono).fails(), "--memory");
    assert_mentions(
        &stokesd("solve").args([&mono, &bi]).fails(),
        "bi-12.xyz: packing 2",
    );
    assert_mentions(
        &stokesd("solve --wave 1,0,0").args([&bi, &bi]).fails(),
        "--frames",
    );
    assert_mentions(
        &stokesd("pack --phi 0.74 --particles 30 --out -").fails(),
        "jammed at",
    );
    assert_mentions(&stokesd("pack --phi 0.1,0.2 --out -").fails(), "--point");
}

#[test]
fn packings_give_their_campaigns_numbers_whether_solved_here_or_uploaded() {
    let cluster = Cluster::start("");
    let _worker = cluster.worker();
    let point = |submit: &mut std::process::Command| {
        cluster.finish(submit.succeeds().trim())["points"][0].take()
    };
    let generated = point(&mut cluster.stokesd(&format!("submit {POINT} --configurations 3")));

    let [single, trajectory, campaign] =
        ["0.xyz", "rest.xyz", "campaign.toml"].map(|name| cluster.folder().join(name));
    stokesd(&format!("pack {POINT} --out"))
        .arg(&single)
        .succeeds();
    let frames = [1, 2].map(|k| stokesd(&format!("pack {POINT} --index {k} --out -")).succeeds());
    fs::write(&trajectory, frames.concat()).unwrap();
    fs::write(&campaign, "name = \"mine\"").unwrap();
    let solved = stokesd("solve --json --jobs 2")
        .args([&single, &trajectory])
        .json();
    let uploaded = point(
        cluster
            .stokesd("submit")
            .args([&campaign, &single, &trajectory]),
    );
    for key in ["configurations", "counts", "raw", "properties", "curves"] {
        assert!(!generated[key].is_null());
        assert_close(&solved[key], &generated[key], 1e-5);
        assert_close(&uploaded[key], &generated[key], 1e-5);
    }
    assert_mentions(
        &cluster.stokesd("submit --phi 0.2").arg(&single).fails(),
        "the packings decide",
    );
}

#[test]
fn packings_that_each_drew_their_own_radii_and_density_are_one_ensemble() {
    let cluster = Cluster::start("");
    let _worker = cluster.worker();
    let files = [0, 1, 2].map(|draw| {
        let path = cluster.folder().join(format!("{draw}.txt"));
        fs::write(&path, spread_table(draw, 1.0 - 0.002 * draw as f64)).unwrap();
        path
    });
    let alone = |path| {
        stokesd("solve --json --box 9 --no-lubrication")
            .arg(path)
            .json()["shear_viscosity"]
            .as_f64()
            .unwrap()
    };
    let mean = files.iter().map(alone).sum::<f64>() / 3.0;
    let id = cluster
        .stokesd("submit --box 9 --no-lubrication")
        .args(&files)
        .succeeds();
    let uploaded = cluster.finish(id.trim())["points"][0].take();
    for point in [
        stokesd("solve --json --box 9 --no-lubrication")
            .args(&files)
            .json(),
        uploaded,
    ] {
        assert_close(&point["raw"]["shear_viscosity"]["mean"], &mean.into(), 1e-6);
        assert_mentions(&point["warnings"].to_string(), "The packings differ");
    }
}
