//! Boxes that are no cubes.

use stokesd_formats::{Frame, write_xyz};
use stokesd_physics::Cell;

use crate::*;

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64]) {
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 2e-6 * (b.abs() + 1.0);
    let is_same = found.len() == expected.len() && found.iter().zip(expected).all(is_near);
    assert!(is_same, "{found:?} is not {expected:?}");
}

/// Compares the cell, the origin, and each row's position and radius.
#[track_caller]
fn assert_frame(frame: &Frame, cell: [[f64; 3]; 3], origin: [f64; 3], rows: &[[f64; 4]]) {
    assert_near(frame.cell.vectors().as_flattened(), cell.as_flattened());
    assert_near(&frame.origin, &origin);
    let found = frame
        .rows
        .iter()
        .flat_map(|row| row.position.into_iter().chain([row.radius]));
    assert_near(&Vec::from_iter(found), rows.as_flattened());
    let in_packing = frame.packing.cell().in_units_of(frame.unit().recip());
    assert_near(in_packing.vectors().as_flattened(), cell.as_flattened());
}

fn first_frame(name: &str) -> Frame {
    let file = read_packings(&fixture(name), &ReadOptions::default());
    file.unwrap().frames.remove(0)
}

#[test]
fn tilted_boxes_of_lammps_and_gsd_are_those_that_went_in() {
    let cell = [[10.0, 0.0, 0.0], [-3.0, 12.0, 0.0], [2.0, -4.0, 14.0]];
    let rows = [
        [1.0, 4.0, 5.0, 1.0],
        [4.0, 7.0, 9.0, 1.0],
        [0.0, 6.0, 14.0, 1.5],
    ];
    for name in [
        "tilted.dump",
        "tilted_scaled.dump",
        "tilted.data",
        "tilted.yaml",
    ] {
        assert_frame(
            &first_frame(&format!("lammps/{name}")),
            cell,
            [-2.0, 1.0, 3.0],
            &rows,
        );
    }
    let centred = rows.map(|[x, y, z, radius]| [x - 2.5, y - 5.0, z - 10.0, radius]);
    assert_frame(
        &first_frame("lammps/tilted.gsd"),
        cell,
        [-4.5, -4.0, -7.0],
        &centred,
    );

    let cell = [[8.0, 6.0, 0.0], [-6.0, 9.0, 1.0], [1.0, -2.0, 12.0]];
    let rows = [
        [-8.1, -4.2, 3.8, 1.0],
        [-5.8, 1.3, 5.3, 1.0],
        [-9.6, 1.4, 10.4, 1.0],
    ];
    for name in ["general.dump", "general_scaled.dump", "general.data"] {
        assert_frame(
            &first_frame(&format!("lammps/{name}")),
            cell,
            [-8.0, -6.0, 0.0],
            &rows,
        );
    }
}

#[test]
fn files_of_liggghts_give_their_rectangular_box() {
    let cell = Cell::rectangular([0.02, 0.02, 0.04]).vectors();
    let rows = [
        [0.005, 0.003, 0.004, 0.002],
        [-0.002, 0.013, 0.014, 0.002],
        [0.001, 0.008, 0.031, 0.003],
    ];
    for name in ["liggghts.dump", "liggghts.data", "liggghts_0.vtk"] {
        assert_frame(
            &first_frame(&format!("lammps/{name}")),
            cell,
            [-0.01, 0.0, 0.0],
            &rows,
        );
    }
}

#[test]
fn shear_tilts_the_box_of_lf_dem() {
    let cell = [[5.0, 0.0, 0.0], [0.0, 6.0, 0.0], [-1.0, 0.0, 7.0]];
    let header =
        "# LF_DEM version 2\n# np 1\n# Lx 5\n# Ly 6\n# Lz 7\n#1: particle index\n#2: radius\n";
    for text in [
        "# np1 np2 vf lx ly lz vf1 vf2 disp\n# 1 0 0.1 5 6 7 0.1 0 4\n1 2 3 1\n".to_owned(),
        format!("{header}# 0.57 4 1 0 0.57\n0 1 1 2 3 0 0 0\n"),
        format!(
            "{header}# cumulated strain : 0.57\n# shear disp : 4\n# shear rate : 1\n0 1 1 2 3\n"
        ),
    ] {
        let file = read(text, &ReadOptions::default()).unwrap();
        assert_frame(&file.frames[0], cell, [0.0; 3], &[[1.0, 2.0, 3.0, 1.0]]);
    }
}

#[test]
fn a_very_skewed_cell_is_written_and_read_and_loses_its_periodic_copies() {
    let vectors = [[6.0, 8.0, 0.0], [592.0, 806.0, 0.0], [-54.0, -72.0, 10.0]];
    let rows = [[0.0, 0.0, 0.0, 1.0], [3.0, 1.0, 4.0, 2.0]];
    let table = "x y z r\n0 0 0 1\n3 1 4 2\n-8 6.0001 0 1\n3 1 14 2\n";
    let mut options = ReadOptions::default();
    options.cell = Some(Cell::new(vectors));
    // The third vector less nine of the first is (0, 0, 10).
    let frame = read(table, &options).unwrap().frames.remove(0);
    assert_frame(&frame, vectors, [0.0; 3], &rows);
    assert_eq!(frame.periodic_copies, 2);
    let again = read(write_xyz(&frame.packing, &[]), &ReadOptions::default()).unwrap();
    assert_eq!(again.frames[0].cell, frame.cell);
    assert_near(
        again.frames[0].packing.positions().as_flattened(),
        frame.packing.positions().as_flattened(),
    );
}

#[test]
fn a_cube_but_for_rounding_is_an_exact_one() {
    let dump = "ITEM: NUMBER OF ATOMS\n1\nITEM: BOX BOUNDS xy xz yz\n0 5.00003 1e-5\n0 5 0\n0 5 0\n\
                ITEM: ATOMS x y z radius\n1 1 1 1\n";
    let frame = read(dump, &ReadOptions::default())
        .unwrap()
        .frames
        .remove(0);
    assert!(frame.cell.is_cube() && (frame.edge - 5.00001).abs() < 1e-12);
}
