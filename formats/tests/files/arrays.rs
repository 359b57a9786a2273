//! The binary layouts that hold arrays: VTK and NumPy.

use crate::*;

pub(crate) const VTK: [&str; 8] = [
    "vtk/text.vtk",
    "vtk/binary.vtk",
    "vtk/text.vtu",
    "vtk/inline.vtp",
    "vtk/zlib.vtp",
    "vtk/raw.vtu",
    "vtk/lz4.vtu",
    "vtk/lzma.vtp",
];
pub(crate) const NPY: [&str; 3] = ["npy/plain.npy", "npy/frames.npy", "npy/records.npy"];

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(fixture(name)).unwrap()
}

#[test]
fn files_written_by_vtk_and_numpy_give_the_same_packing_unless_cut() {
    let expected = reference();
    let options = with_box(expected.edge());
    for name in VTK.into_iter().chain(NPY) {
        let bytes = bytes(name);
        let file = read(&bytes, &options).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(file.frames.len(), 1 + usize::from(name == "npy/frames.npy"));
        for frame in &file.frames {
            assert_same(&frame.packing, &expected, 1e-5);
        }
        assert_refused(read(&bytes[..bytes.len() / 4], &options), &["truncated"]);
        assert_refused(
            read(&bytes, &ReadOptions::default()),
            &["12 spheres", "--box"],
        );
    }
}

#[test]
fn an_array_with_a_row_for_each_coordinate_needs_its_names() {
    let (expected, bytes) = (reference(), bytes("npy/transposed.npy"));
    assert_refused(
        read(&bytes, &with_box(expected.edge())),
        &["each column is a sphere"],
    );
    let file = read(&bytes, &with_columns("x,y,z,radius", expected.edge())).unwrap();
    assert_same(&file.frames[0].packing, &expected, 1e-12);
}

#[test]
fn sizes_under_another_name_are_asked_for_and_a_mesh_is_refused() {
    let text = String::from_utf8(bytes("vtk/text.vtk"))
        .unwrap()
        .replace("Diameter", "Extent");
    let edge = reference().edge();
    assert_refused(
        read(&text, &with_box(edge)),
        &["\"Extent\"", "--columns x,y,z,radius,_,_,_"],
    );
    let file = read(&text, &with_columns("x,y,z,diameter,_,_,_", edge)).unwrap();
    assert_same(&file.frames[0].packing, &reference(), 1e-5);
    assert_refused(
        read(bytes("vtk/mesh.vtk"), &with_box(edge)),
        &["mesh", "Glyph"],
    );
}

/// A file of two records, from the header's description of them and their bytes.
fn records(descr: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': [{descr}], 'fortran_order': False, 'shape': (2,), }}\n");
    let latin_1 = Vec::from_iter(header.chars().map(|character| character as u8));
    let length = (latin_1.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\x00", &length[..], &latin_1, data].concat()
}

/// Two spheres of size 2, each followed by `rest` bytes.
fn two_spheres(rest: usize) -> Vec<u8> {
    let record = |x: f64| {
        [
            [x, 0.5, 0.5, 2.0].map(f64::to_le_bytes).concat(),
            vec![0xff; rest],
        ]
    };
    [record(0.5), record(5.5)].concat().concat()
}

fn radii(bytes: impl AsRef<[u8]>) -> Result<Vec<f64>, String> {
    let file = read(bytes, &with_box(10.0))?;
    Ok(file.frames[0].rows.iter().map(|row| row.radius).collect())
}

#[test]
fn the_names_of_fields_may_have_units_and_are_never_overruled() {
    let named = |names: [&str; 4]| {
        let descr = names.map(|name| format!("('{name}', '<f8')")).join(", ");
        radii(records(&descr, &two_spheres(0)))
    };
    for names in [
        ["x (µm)", "y (µm)", "z (µm)", "Diameter (um)"],
        ["x [sigma]", "y [sigma]", "z [sigma]", "d [sigma]"],
        ["x_px", "y_px", "z_px", "diam_px"],
    ] {
        assert_eq!(named(names), Ok(vec![1.0; 2]), "{names:?}");
    }
    assert_eq!(named(["f0", "f1", "f2", "f3"]), Ok(vec![2.0; 2]));
    assert_refused(named(["x_mm", "y_mm", "z_mm", "r_um"]), &["one unit"]);
    assert_refused(named(["x", "y", "z", "d(u)/dt"]), &["no radius"]);
    assert_refused(
        named(["c-0", "c-1", "c-2", "equivalent_diameter"]),
        &["--columns x,y,z,diameter"],
    );
    let vector = "('position_mm', '<f8', (3,)), ('radius_mm', '<f8')";
    assert_eq!(radii(records(vector, &two_spheres(0))), Ok(vec![2.0; 2]));
}

#[test]
fn a_field_of_any_type_matters_only_if_it_is_needed() {
    let sphere = "('pos', '<f8', (3,)), ('radius', '<f8')";
    for (other, size) in [
        ("('when', '<M8[ns]')", 8),
        ("(\"Young's\", '<f2')", 2),
        ("('spectrum', '<f4', (50, 50))", 10_000),
        (
            "('contact', [('count', '<i4'), ('force', '<c16', (2,))])",
            36,
        ),
        ("(('A title', 'note'), '|S3')", 3),
    ] {
        let bytes = records(&format!("{sphere}, {other}"), &two_spheres(size));
        assert_eq!(radii(bytes), Ok(vec![2.0; 2]), "{other}");
    }
    let half = "('pos', '<f8', (3,)), ('mass', '<f8'), ('radius', '<f2')";
    assert_refused(
        radii(records(half, &two_spheres(2))),
        &["\"radius\"", "float64"],
    );
}

#[test]
fn an_array_of_vtk_matters_only_if_it_is_needed() {
    let legacy = |more: &str| {
        format!(
            "# vtk DataFile Version 5.1\ntwo\nASCII\nDATASET POLYDATA\nPOINTS 2 float\n0 0 0 5 0 0\n\
             POINT_DATA 2\nFIELD FieldData 2\n{more}\nDiameter%20(%C2%B5m) 1 2 float\n2 2\n"
        )
    };
    for other in [
        "stress 1 2 float\n-nan(ind) 1.#INF",
        "short 1 1 int\n7",
        "mixed 1 2 variant\n6 1\n13 a",
        "v 2 2 float\n0 0 0 0\nMETADATA\nCOMPONENT_NAMES\n\nlast\n",
    ] {
        assert_eq!(radii(legacy(other)), Ok(vec![1.0; 2]), "{other}");
    }
    let xml = String::from_utf8(bytes("vtk/text.vtu")).unwrap();
    let spoilt = |name: &str| {
        let start = xml.find(&format!("Name=\"{name}\"")).unwrap();
        let (above, below) = xml.split_at(start);
        let text = above.to_owned() + &below.replacen('>', ">word ", 1);
        read(text, &with_box(reference().edge()))
    };
    assert_same(
        &spoilt("velocity").unwrap().frames[0].packing,
        &reference(),
        1e-5,
    );
    assert_refused(spoilt("Diameter"), &["\"Diameter\"", "damaged"]);
}

#[test]
fn the_precision_of_an_xyzd_file_is_found_in_any_unit() {
    let lattice = (0..27).map(|k| [k % 3, k / 3 % 3, k / 9].map(f64::from));
    let lattice = Packing::new(3.0, lattice.collect(), vec![0.5_f64.sqrt() / 2.0; 27]).unwrap();
    for packing in [reference(), lattice] {
        for (unit, count) in [1e-7, 0.1, 1.0, 3.0, 1e4]
            .into_iter()
            .flat_map(|unit| [3, 4, 11].map(|n| (unit, n)))
        {
            let spheres = packing.positions().iter().zip(packing.radii()).take(count);
            let numbers = spheres.flat_map(|(&[x, y, z], a)| [x, y, z, 2.0 * a].map(|l| l * unit));
            let single = numbers.clone().flat_map(|x| (x as f32).to_le_bytes());
            let widened = numbers
                .clone()
                .flat_map(|x| f64::from(x as f32).to_le_bytes());
            let double = numbers.flat_map(f64::to_le_bytes);
            for (bytes, is_single) in [
                (Vec::from_iter(single), true),
                (Vec::from_iter(widened), false),
                (Vec::from_iter(double), false),
            ] {
                let file = read(bytes, &with_box(unit * packing.edge())).unwrap();
                let rows = &file.frames[0].rows;
                assert_eq!(rows.len(), count);
                assert!((rows[0].radius / unit / packing.radii()[0] - 1.0).abs() < 1e-6);
                assert_eq!(file.notes.concat().contains("single precision"), is_single);
            }
        }
    }
}
