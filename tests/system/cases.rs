//! Small files that each stand for a kind of trouble in the files that people have.

use std::f64::consts::PI;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

use crate::harness::{Run, assert_mentions, stokesd};
use crate::packings::assert_close;

fn case(name: &str) -> PathBuf {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("formats/tests/fixtures/cases");
    cases.join(name)
}

fn on_case(command: &str, name: &str) -> Command {
    let mut command = stokesd(command);
    command.arg(case(name));
    command
}

fn inspect(name: &str, flags: &str) -> Value {
    on_case(&format!("inspect --json {flags}"), name).json()
}

#[test]
fn each_file_gives_its_spheres_and_says_what_was_assumed() {
    let four = (json!([4]), json!([1.0]));
    let small = (json!([4]), json!([0.5]));
    let beads = (json!([3, 2]), json!([900.5, 1250.5]));
    let labelled = (json!([2, 2]), json!([0.5, 1.0]));
    for (name, flags, edge, (counts, radii), note) in [
        (
            "pandas_header.csv",
            "--box 20",
            20.0,
            &four,
            "read as a header",
        ),
        ("rigid.gsd", "", 20.0, &four, "permeability still hold"),
        (
            "shape_and_diameter.gsd",
            "",
            20.0,
            &small,
            "diameter is ignored",
        ),
        ("repeated_frame.dump", "", 20.0, &four, "counted once"),
        (
            "empty_first_frame.dump",
            "",
            20.0,
            &four,
            "1 frame with no spheres",
        ),
        ("empty_first_frame.dump", "--frames 2", 20.0, &four, ""),
        (
            "count_changes.gsd",
            "--frames 2",
            6.0,
            &(json!([6]), json!([0.5])),
            "default diameter",
        ),
        ("yade_periodic.txt", "", 20.0, &four, ""),
        ("lbpm_header.out", "", 20.0, &four, ""),
        ("packlsd.dat", "", 20.0, &four, ""),
        (
            "no_cell.dat",
            "--box 20",
            20.0,
            &four,
            "without cell vectors",
        ),
        (
            "xyz_numeric_comment.xyz",
            "--box 20 --radius 1",
            20.0,
            &four,
            "",
        ),
        (
            "typelabel.dump",
            "--radius small=0.5,big=1",
            20.0,
            &labelled,
            "0.5 for type",
        ),
        ("paraview.csv", "--box 20", 20.0, &small, ""),
        (
            "colour_r.csv",
            "--box 20 --columns x,y,z,radius,_,_,_",
            20.0,
            &four,
            "",
        ),
        (
            "total_row.csv",
            "--box 8000",
            8000.0,
            &beads,
            "Line 7 is a total",
        ),
        ("newline_cell.csv", "--box 8000", 8000.0, &beads, ""),
    ] {
        let report = inspect(name, flags);
        let found = ["frames", "box", "counts", "radii", "warnings"].map(|key| &report[key]);
        assert_close(&json!(found), &json!([1, edge, counts, radii, []]), 1e-12);
        assert_mentions(&report["notes"].to_string(), note);
        assert_eq!(report["notes"] == json!([]), note.is_empty(), "{name}");
    }
}

#[test]
fn sizes_are_found_by_their_names_whatever_else_a_file_holds() {
    // Six spheres of radius 0.5 and six of radius 0.75, in a volume of 5 × 6 × 7.
    let phi = 8.0 * PI * (0.5_f64.powi(3) + 0.75_f64.powi(3)) / 210.0;
    for (name, flags, phi) in [
        ("int16.vtk", "--box 5,6,7", phi),
        ("component-names.vtk", "--box 5,6,7", phi),
        ("wide-array.vtp", "--box 5,6,7", phi),
        ("named-units.vtp", "--box 5,6,7", phi),
        ("named-units.npy", "--box 5,6,7", phi / 8.0),
        ("tensor-field.npy", "--box 5,6,7", phi),
        ("text-types.npy", "--box 5,6,7 --radius A=0.5,B=0.75", phi),
        ("hash-in-text.xyz", "", phi),
        ("lammps.yaml", "", phi),
    ] {
        let report = inspect(name, flags);
        assert_eq!(report["counts"], json!([6, 6]), "{name}");
        assert_close(&report["phi"], &json!(phi), 1e-12);
        assert!(!report["notes"].to_string().contains("no label"), "{name}");
    }
}

#[test]
fn an_xyzd_file_may_be_in_single_precision() {
    let report = inspect("single-precision.xyzd", "--box 4.4");
    assert_eq!(report["counts"], json!([64]));
    assert_close(
        &report["phi"],
        &json!(64.0 * PI / 6.0 / 4.4_f64.powi(3)),
        1e-12,
    );
    assert_mentions(&report["notes"].to_string(), "single precision");
}

#[test]
fn the_advice_on_a_file_of_keywords_can_be_followed() {
    let (name, columns) = ("keyword-records.txt", "--columns _,_,_,_,x,y,z,_,radius");
    assert_mentions(&on_case("inspect --box 10", name).fails(), columns);
    for flags in ["", columns] {
        let message = on_case(&format!("inspect --box 10 {flags}"), name).fails();
        for phrase in ["\"contacts\"", "not supported", "keep only the lines"] {
            assert_mentions(&message, phrase);
        }
        assert!(!message.contains("truncated"), "{message}");
    }
    let kept = tempfile::NamedTempFile::new().unwrap();
    let text = fs::read_to_string(case(name)).unwrap();
    fs::write(&kept, text.replace("contacts 0\n", "")).unwrap();
    let mut command = stokesd(&format!("inspect --json --box 10 {columns}"));
    let report = command.arg(kept.path()).json();
    assert_eq!(
        [&report["counts"], &report["radii"]],
        [&json!([2]), &json!([0.5])]
    );
}

#[test]
fn a_refusal_names_the_cause_and_the_remedy() {
    for (name, flags, phrases) in [
        (
            "colour_r.csv",
            "--box 20",
            ["\"size\", \"r\"", "which column", "--columns"],
        ),
        (
            "superquadric.dump",
            "",
            ["line 10", "superquadric", "only spheres"],
        ),
        ("clump.txt", "--box 100", ["line 3", "45.000%", "clump"]),
        (
            "block-headers.txt",
            "--box 10",
            ["line 1", "blocks", "not supported"],
        ),
        ("ellipsoids.gsd", "", ["shape", "Ellipsoid", "only spheres"]),
        ("no_cell.dat", "", ["4 spheres", "no box", "--box"]),
        ("soft.dump", "", ["frame 2", "2.000%", "--overlaps remove"]),
    ] {
        let message = on_case(&format!("inspect {flags}"), name).fails();
        phrases
            .iter()
            .for_each(|phrase| assert_mentions(&message, phrase));
    }
}

#[test]
fn a_box_is_the_files_own_or_has_one_three_or_nine_numbers() {
    for (flags, cell) in [
        ("", [[20.0, 0.0, 0.0], [0.0, 20.0, 0.0], [0.0, 0.0, 40.0]]),
        (
            "--box 30",
            [[30.0, 0.0, 0.0], [0.0, 30.0, 0.0], [0.0, 0.0, 30.0]],
        ),
        (
            "--box 21,22,23",
            [[21.0, 0.0, 0.0], [0.0, 22.0, 0.0], [0.0, 0.0, 23.0]],
        ),
        (
            "--box -9,9,9,9,-9,9,9,9,-9",
            [[-9.0, 9.0, 9.0], [9.0, -9.0, 9.0], [9.0, 9.0, -9.0]],
        ),
    ] {
        let report = inspect("rectangular.dump", flags);
        assert_eq!(report["cell"], json!(cell));
        assert_eq!(
            report["notes"].to_string().contains("own box of 20,20,40"),
            !flags.is_empty()
        );
    }
    assert_mentions(
        &on_case("inspect --box 1,0,0,0,1,0,1,1,0", "rectangular.dump").fails(),
        "volume",
    );
}

#[test]
fn the_porosity_beside_an_xyzd_file_sets_its_diameters() {
    let report = inspect("porosity.xyzd", "");
    assert!((report["phi"].as_f64().unwrap() - 0.003).abs() < 1e-12);
    assert_mentions(&report["notes"].to_string(), "final porosity");
}

#[test]
fn a_column_in_a_wide_box_is_called_not_uniform() {
    let warnings = |flags| inspect("tall_in_cube.txt", flags)["warnings"].to_string();
    assert_mentions(&warnings("--box 16.8"), "not uniform");
    let solved = on_case("solve --json --box 16.8", "tall_in_cube.txt").json();
    assert_mentions(&solved["warnings"].to_string(), "not uniform");
    assert_eq!(warnings("--box 4.2,4.2,16.8"), "[]");
}

#[test]
fn touching_spheres_get_a_warning_of_what_their_gaps_decide() {
    let solve = |flags| on_case(&format!("solve --json --box 4 {flags}"), "touching.txt").json();
    let (touching, apart) = (solve(""), solve("--radius 0.99999"));
    for result in [&touching, &apart] {
        for phrase in ["smallest gap", "viscosities", "diffusivities"] {
            assert_mentions(&result["warnings"].to_string(), phrase);
        }
    }
    assert_close(
        &touching["drag_coefficient"],
        &apart["drag_coefficient"],
        1e-3,
    );
}

#[test]
fn soft_spheres_are_solved_once_their_overlaps_are_removed() {
    let change = &inspect("soft.dump", "--overlaps remove --frames 2")["separation"];
    assert!((change["largest_move"].as_f64().unwrap() - 0.02).abs() < 2e-5);
    assert_eq!(change["phi_before"], change["phi_after"]);
    let point = on_case("solve --json --overlaps remove", "soft.dump").json();
    assert_eq!(point["configurations"], 2);
    assert_mentions(&point["notes"].to_string(), "No sphere shrank");
}

#[test]
fn two_close_radii_at_a_class_boundary_leave_one_ensemble() {
    let point = on_case("solve --json", "redrawn_radii.dump").json();
    assert_eq!(point["configurations"], 2);
    assert_eq!(point["counts"], json!([10, 10]));
}
