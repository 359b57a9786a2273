//! Outputs that must agree with each other, whatever the radii and however they are classed.

use std::collections::HashMap;
use std::f64::consts::PI;
use std::fs;
use std::path::{Path, PathBuf};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reqwest::Method;
use serde_json::{Value, json};
use stokesd_physics::{Cell, Packing};

use crate::harness::{Cluster, Run, stokesd};

const CONVERGED_DRAG: &str = "--json --accuracy converged --properties drag";

pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures")
        .join(name)
}

pub(crate) fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is no number"))
}

#[track_caller]
pub(crate) fn assert_ratio(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found / expected - 1.0).abs() <= tolerance,
        "{found} is not {expected}"
    );
}

/// 3/tr(K⁻¹).
fn harmonic_mean(principal_values: &Value) -> f64 {
    3.0 / (0..3)
        .map(|k| 1.0 / number(&principal_values[k]))
        .sum::<f64>()
}

/// Spheres that each have their own radius, in an oblique cell and an arbitrary unit.
struct Bed {
    cell: [[f64; 3]; 3],
    positions: Vec<[f64; 3]>,
    radii: Vec<f64>,
}

impl Bed {
    fn random(seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (unit, widest) = (
            random.random_range(0.1..10.0),
            random.random_range(1.5..4.0_f64),
        );
        let count = random.random_range(12..56);
        let mut sizes = Vec::from_iter((0..count).map(|_| unit * widest.powf(random.random())));
        sizes.sort_by(|a: &f64, b| b.total_cmp(a));
        let solid: f64 = sizes.iter().map(|a| 4.0 / 3.0 * PI * a.powi(3)).sum();
        let edge = (solid / random.random_range(0.1..0.28)).cbrt();
        let tilt = edge * random.random_range(-0.3..0.3);
        let cell = [
            [1.1 * edge, 0.0, 0.0],
            [tilt, edge, 0.0],
            [0.0, 0.0, edge / 1.1],
        ];
        let (mut positions, mut radii) = (Vec::new(), Vec::new());
        for radius in sizes {
            radii.push(radius);
            loop {
                positions.push([(); 3].map(|()| random.random_range(0.0..4.0 * edge)));
                let trial = Packing::in_cell(Cell::new(cell), positions.clone(), radii.clone());
                if trial.is_ok_and(|packing| packing.smallest_gap().width > 0.01) {
                    break;
                }
                positions.pop();
            }
        }
        Self {
            cell,
            positions,
            radii,
        }
    }

    fn xyz(&self) -> String {
        let lattice = Vec::from_iter(self.cell.as_flattened().iter().map(f64::to_string)).join(" ");
        let header = format!(
            "{}\nLattice=\"{lattice}\" Properties=species:S:1:pos:R:3:radius:R:1\n",
            self.radii.len()
        );
        let rows = self.positions.iter().zip(&self.radii);
        rows.fold(header, |text, ([x, y, z], a)| {
            text + &format!("A {x} {y} {z} {a}\n")
        })
    }

    fn volume(&self) -> f64 {
        (0..3).map(|k| self.cell[k][k]).product()
    }

    fn sum(&self, power: i32) -> f64 {
        self.radii.iter().map(|a| a.powi(power)).sum()
    }

    fn phi(&self) -> f64 {
        4.0 / 3.0 * PI * self.sum(3) / self.volume()
    }

    /// The pressure gradient along `component` that balances the forces of a unit flow along
    /// `flow`, which is an entry of K⁻¹ in the bed's unit.
    fn gradient(&self, solved: &Value, flow: usize, component: usize) -> f64 {
        let force = |(index, a): (usize, &f64)| {
            6.0 * PI * a * number(&solved["per_particle"][index]["force"][flow][component])
        };
        self.radii.iter().enumerate().map(force).sum::<f64>() / self.volume()
    }
}

fn assert_solve_is_consistent(bed: &Bed, solved: &Value, rows: &[HashMap<String, f64>]) {
    let (k, area) = (
        number(&solved["permeability"]),
        number(&solved["length_unit"]).powi(2),
    );
    assert_ratio(k, harmonic_mean(&solved["principal_permeabilities"]), 1e-9);
    for (flow, axis) in (0..9).map(|entry| (entry / 3, entry % 3)) {
        let tensor = |j: usize| area * number(&solved["permeability_tensor"][axis][j]);
        let velocity: f64 = (0..3)
            .map(|j| tensor(j) * bed.gradient(solved, flow, j))
            .sum();
        assert!(
            (velocity - f64::from(flow == axis)).abs() < 2e-3,
            "Darcy's law gives {velocity}"
        );
    }
    for (index, row) in rows.iter().enumerate() {
        let own = &solved["per_particle"][index];
        let trace: f64 = (0..3).map(|k| number(&own["force"][k][k])).sum();
        assert_ratio(
            (1.0 - bed.phi()) * trace / 3.0,
            number(&own["drag_coefficient"]),
            1e-9,
        );
        assert_ratio(row["force_flow_x_y"], number(&own["force"][0][1]), 1e-6);
        assert_ratio(row["torque_flow_z_x"], number(&own["torque"][2][0]), 1e-6);
    }
    let (phi, diameter) = (bed.phi(), 2.0 * bed.sum(3) / bed.sum(2));
    let kozeny_carman = diameter.powi(2) * (1.0 - phi).powi(3) / (180.0 * phi * phi);
    for (unit, scale) in [("file", 1.0), ("m2", 1e-6)] {
        let own = &solved["permeability_in"][unit];
        assert_ratio(number(&own["permeability"]), k * area * scale, 1e-9);
        assert_ratio(number(&own["kozeny_carman"]), kozeny_carman * scale, 1e-9);
    }
}

/// `solved` is the same bed under `solve`. The upload has a mean radius of 1 µm, in a solvent of 2 cP.
fn assert_upload_is_consistent(bed: &Bed, point: &Value, solved: &Value) {
    let k = number(&point["properties"]["permeability"]["mean"]);
    assert_ratio(
        k,
        harmonic_mean(&point["permeability_tensor"]["principal_values"]["mean"]),
        1e-9,
    );
    assert_ratio(k, number(&solved["permeability"]), 1e-4);
    let (unit, mean_radius) = (number(&solved["length_unit"]), bed.sum(1) / bed.sum(0));
    let si = |key: &str| number(&point["physical"][key]["mean"]);
    assert_ratio(
        si("permeability"),
        k * (1e-6 * unit / mean_radius).powi(2),
        1e-9,
    );
    assert_ratio(
        si("shear_viscosity"),
        2e-3 * number(&point["properties"]["shear_viscosity"]["mean"]),
        1e-9,
    );

    // Each sphere's force, less that of the pressure gradient on its volume.
    let gradient = (0..3).map(|k| bed.gradient(solved, k, k)).sum::<f64>() / 3.0;
    let spheres = solved["per_particle"].as_array().unwrap();
    for (class, count) in point["counts"].as_array().unwrap().iter().enumerate() {
        let members = spheres
            .iter()
            .filter(|sphere| sphere["species"] == class + 1);
        let without = |sphere: &Value| {
            number(&sphere["drag_coefficient"]) / (1.0 - bed.phi())
                - 2.0 / 9.0 * number(&sphere["radius"]).powi(2) * gradient
        };
        let found = &point["drag_without_gradient"]["coefficient"]["mean"][class];
        assert_ratio(
            number(found),
            members.map(without).sum::<f64>() / number(count),
            1e-3,
        );
    }

    // Van der Hoef's law, summed over the spheres, depends on ⟨a²⟩, ⟨a³⟩ and ⟨a⁴⟩ alone.
    let (phi, sauter) = (bed.phi(), bed.sum(3) / bed.sum(2));
    let equal = 10.0 * phi / (1.0 - phi).powi(2) + (1.0 - phi).powi(2) * (1.0 + 1.5 * phi.sqrt());
    let drag = equal * (1.0 + 0.064 * (1.0 - phi) * bed.sum(4) / bed.sum(3) / sauter);
    let mut laws = point["theory"].as_array().unwrap().iter();
    let law = laws.find(|law| law["property"] == "permeability").unwrap();
    let expected = 2.0 * (sauter / unit).powi(2) * (1.0 - phi) / (9.0 * phi * drag);
    assert_ratio(number(&law["values"][0]), expected, 1e-9);
}

#[test]
fn the_outputs_for_random_beds_agree_with_each_other() {
    let cluster = Cluster::start("");
    let _worker = cluster.worker();
    let [path, out] = ["bed.xyz", "spheres.csv"].map(|name| cluster.folder().join(name));
    for seed in 0..6 {
        let (bed, solver) = (Bed::random(seed), ["dense", "iterative"][seed as usize % 2]);
        println!("seed {seed}: {} spheres, {solver}", bed.radii.len());
        fs::write(&path, bed.xyz()).unwrap();
        let flags = "--json --order 2 --properties drag,viscosity --per-particle --length-unit mm";
        let mut solve = stokesd(&format!("solve {flags} --solver {solver} --out"));
        let solved = solve.args([&out, &path]).json();
        let mut table = csv::Reader::from_path(&out).unwrap();
        let rows = Vec::from_iter(table.deserialize().map(Result::unwrap));
        assert_eq!(rows.len(), bed.radii.len());
        assert_solve_is_consistent(&bed, &solved, &rows);

        let upload = json!({
            "campaign": {
                "order": 2, "solver": solver, "properties": ["drag", "viscosity"],
                "mean_radius": "1 um", "solvent_viscosity": "2 cP",
            },
            "packings": [{"edge": 1, "cell": bed.cell, "positions": bed.positions, "radii": bed.radii}],
        });
        let created = cluster.call(Method::POST, "/v1/uploads", Some(&upload));
        let results = cluster.finish(created["id"].as_str().unwrap());
        assert_upload_is_consistent(&bed, &results["points"][0], &solved);
    }
    cluster.assert_sound();
}

#[test]
fn a_lognormal_bed_has_the_permeability_of_its_tensor() {
    let (path, folder) = (fixture("lognormal-200.xyz"), tempfile::tempdir().unwrap());
    let solved = stokesd(&format!("solve {CONVERGED_DRAG}"))
        .arg(&path)
        .json();
    let k = number(&solved["permeability"]);
    assert_ratio(k, harmonic_mean(&solved["principal_permeabilities"]), 1e-9);
    assert_ratio(k, 0.006_815 / number(&solved["length_unit"]).powi(2), 0.02);
    let mut run = stokesd(&format!("run {CONVERGED_DRAG}"));
    let results = run.arg(&path).current_dir(&folder).json();
    assert_ratio(
        number(&results["points"][0]["properties"]["permeability"]["mean"]),
        k,
        1e-3,
    );
}

#[test]
fn a_packing_from_a_sieve_curve_has_the_permeability_of_its_campaign() {
    let folder = tempfile::tempdir().unwrap();
    let with_sieve = |command: &str| {
        let mut command = stokesd(&format!("{command} --phi 0.6 --particles 400 --size-table"));
        command.arg(fixture("sieve.csv")).current_dir(&folder);
        command
    };
    with_sieve("pack --out bed.xyz").succeeds();
    let model = "--json --order 3 --solver iterative --properties drag";
    let solved = stokesd(&format!("solve bed.xyz {model}"))
        .current_dir(&folder)
        .json();
    let k = number(&solved["permeability"]);
    assert_ratio(k, harmonic_mean(&solved["principal_permeabilities"]), 1e-9);
    let results = with_sieve(&format!("run --configurations 1 {model}")).json();
    assert_ratio(
        number(&solved["permeability_in"]["file"]["permeability"]),
        number(&results["points"][0]["properties"]["permeability"]["mean"]),
        1e-3,
    );
}

/// The rows of `--out` for a table of spheres.
fn sphere_rows(table: &str, flags: &str) -> Vec<HashMap<String, f64>> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("a.txt"),
        format!("x y z radius\n{table}"),
    )
    .unwrap();
    let mut solve = stokesd(&format!("solve a.txt {flags} --out f.csv"));
    solve.current_dir(&folder).succeeds();
    let mut rows = csv::Reader::from_path(folder.path().join("f.csv")).unwrap();
    rows.deserialize().map(Result::unwrap).collect()
}

#[test]
fn a_touching_cubic_lattice_has_zick_and_homsys_force() {
    let rows = sphere_rows("0 0 0 1\n", &format!("--box 2 {CONVERGED_DRAG}"));
    assert_ratio(rows[0]["force_flow_x_x"], 42.1, 0.01);
}

/// By Faxén's law, a force F at the distance r turns a fixed sphere with the torque a³F/r².
#[test]
fn the_torque_is_that_of_a_distant_spheres_force() {
    let rows = sphere_rows("0 0 0 2\n30 0 0 1\n", "--box 400 --order 3 --solver dense");
    let expected = 2.0 * rows[1]["force_flow_z_z"] / 30_f64.powi(2);
    assert_ratio(rows[0]["torque_flow_z_y"], expected, 0.01);
}
