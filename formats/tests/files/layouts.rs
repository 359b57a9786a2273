use stokesd_formats::{Format, Input, ReadOptions, read_input, read_packings};
use stokesd_physics::Packing;

use crate::*;

#[test]
fn every_text_layout_gives_the_same_packing_however_it_is_saved() {
    let expected = reference();
    for (format, text) in writers::text_layouts(&expected) {
        for bytes in writers::saved_forms(&text) {
            let file = read(&bytes, &ReadOptions::default()).unwrap();
            assert_eq!((file.format, file.frames.len()), (format, 1));
            let assumes = matches!(format, Format::Table | Format::MercuryDpm);
            assert_eq!(file.notes.len(), usize::from(assumes), "{file:?}");
            assert_same(&file.frames[0].packing, &expected, 1e-12);
            assert_eq!(file.frames[0].ids, Vec::from_iter(1..=12));
            let input = with_file(&bytes, |path| read_input(path, &ReadOptions::default()));
            assert!(matches!(input, Ok(Input::Packings(_))));
        }
    }
}

#[test]
fn files_written_by_ase_and_gsd_give_the_same_packing_to_their_precision() {
    for (name, options, frames, tolerance) in [
        ("ase.extxyz", ReadOptions::default(), 2, 1e-7),
        ("ase.data", with_radii("1,2"), 1, 1e-12),
        ("diameters.gsd", ReadOptions::default(), 2, 2e-6),
        ("diameters.gsd", with_radii("small=1,large=2"), 2, 2e-6),
        ("shapes.gsd", ReadOptions::default(), 2, 2e-6),
    ] {
        let file = read_packings(&fixture(name), &options).unwrap();
        assert_eq!(file.frames.len(), frames, "{name}");
        for frame in &file.frames {
            assert_same(&frame.packing, &reference(), tolerance);
        }
        assert!(frames == 1 || file.frames[0].packing != file.frames[1].packing);
    }
}

#[test]
fn an_old_gsd_file_takes_its_radius_from_the_monte_carlo_state() {
    let floats = |values: &[f32]| {
        values
            .iter()
            .flat_map(|x| x.to_le_bytes())
            .collect::<Vec<u8>>()
    };
    let chunks = [
        (
            "configuration/box",
            6_u64,
            1_u32,
            9,
            floats(&[4.0, 4.0, 4.0, 0.0, 0.0, 0.0]),
        ),
        ("particles/N", 1, 1, 3, 2_u32.to_le_bytes().to_vec()),
        (
            "particles/position",
            2,
            3,
            9,
            floats(&[0.0, 0.0, 0.0, -2.0, 1.0, 1.0]),
        ),
        ("state/hpmc/sphere/radius", 1, 1, 9, floats(&[0.75])),
    ];
    let header = [0x65df_65df_65df_65df_u64, 256, 4, 384, 4, 1 << 48];
    let mut bytes: Vec<u8> = header.into_iter().flat_map(u64::to_le_bytes).collect();
    bytes.resize(640, 0);
    bytes[112..117].copy_from_slice(b"hoomd");
    for (id, (name, rows, width, kind, data)) in chunks.into_iter().enumerate() {
        let place = [0, rows, bytes.len() as u64].map(u64::to_le_bytes).concat();
        let entry = [&place[..], &width.to_le_bytes(), &[id as u8, 0, kind, 0]].concat();
        bytes[256 + 32 * id..][..32].copy_from_slice(&entry);
        bytes[384 + 64 * id..][..name.len()].copy_from_slice(name.as_bytes());
        bytes.extend(data);
    }
    let file = read(bytes, &ReadOptions::default()).unwrap();
    assert_eq!((file.frames[0].unit(), file.frames[0].ids.len()), (0.75, 2));
}

#[test]
fn a_torquato_jiao_file_gives_its_one_diameter_to_all() {
    let expected = reference();
    let expected = Packing::new(
        expected.edge(),
        expected.positions().to_vec(),
        vec![1.0; 12],
    )
    .unwrap();
    let file = read(writers::torquato_jiao(&expected), &ReadOptions::default()).unwrap();
    assert_eq!(file.format, Format::TorquatoJiao);
    assert_same(&file.frames[0].packing, &expected, 1e-12);
}

#[test]
fn an_xyzd_file_takes_its_box_and_final_diameters_from_its_nfo() {
    let expected = reference();
    let (edge, phi) = (expected.edge(), expected.mixture().phi());
    let folder = tempfile::tempdir().unwrap();
    let nfo = format!(
        "N: 12\n Dimensions: {edge} {edge} {edge}\n Theoretical Porosity: {}\nFinal Porosity: {} (Tolerance: 1.0001)\n",
        1.0 - phi * 1.331,
        1.0 - phi
    );
    std::fs::write(folder.path().join("run.1.nfo"), nfo).unwrap();
    let path = folder.path().join("run.1.xyzd.gz");
    // As the generator leaves it, and as its users rescale it.
    for excess in [1.1, 1.0] {
        std::fs::write(&path, writers::gzip(&writers::xyzd(&expected, excess))).unwrap();
        let file = read_packings(&path, &ReadOptions::default()).unwrap();
        assert_eq!(file.format, Format::Xyzd);
        assert_same(&file.frames[0].packing, &expected, 1e-12);
    }
    assert_refused(
        read(writers::xyzd(&expected, 1.0), &ReadOptions::default()),
        &["--box", ".nfo"],
    );
}

#[test]
fn radii_come_from_the_flag_for_all_or_by_type() {
    let expected = reference();
    let dump = writers::dump_without_radii(&expected);
    for radii in ["1,2", "2=2,1=1"] {
        assert_same(
            &read(&dump, &with_radii(radii)).unwrap().frames[0].packing,
            &expected,
            1e-12,
        );
    }
    assert_eq!(
        read(&dump, &with_radii("0.5")).unwrap().frames[0].unit(),
        0.5
    );
    assert_refused(
        read(&dump, &ReadOptions::default()),
        &["line 9", "12 spheres", "--radius"],
    );
    assert_refused(read(&dump, &with_radii("1=1")), &["type \"2\""]);
    assert_refused(read(&dump, &with_radii("1,2,3")), &["3 radii"]);
}

#[test]
fn plain_xyz_needs_only_the_box_and_the_radii() {
    let expected = reference();
    let rows = writers::rows(&expected, |_, kind, [x, y, z], _| {
        format!("{} {x} {y} {z}", ["", "A", "B"][kind])
    });
    let mut options = with_radii("A=1,B=2");
    options.edge = Some(expected.edge());
    for comment in ["", "from a run of 12 h"] {
        let file = read(format!("12\n{comment}\n{rows}"), &options).unwrap();
        assert_same(&file.frames[0].packing, &expected, 1e-12);
    }
}

#[test]
fn frames_are_all_read_or_chosen_by_a_range() {
    let packing = reference();
    let moved = |step: usize| {
        let shift = |x: &[f64; 3]| x.map(|x| x + step as f64);
        let positions = packing.positions().iter().map(shift).collect();
        Packing::new(packing.edge(), positions, packing.radii().to_vec()).unwrap()
    };
    for layout in 0..5 {
        let frame = |step| writers::text_layouts(&moved(step)).remove(layout).1;
        let text: String = (0..5).map(frame).collect();
        let numbers = |range: &str| {
            let mut options = ReadOptions::default();
            options.frames = range.parse().unwrap();
            let file = read(&text, &options)?;
            Ok(Vec::from_iter(file.frames.iter().map(|frame| frame.number)))
        };
        assert_eq!(numbers(":"), Ok(vec![1, 2, 3, 4, 5]));
        assert_eq!(numbers("2::2"), Ok(vec![2, 4]));
        assert_eq!(numbers("3"), Ok(vec![3]));
        assert_refused(numbers("6:"), &["it has 5"]);
    }
}

#[test]
fn a_fault_in_a_frame_that_is_not_selected_never_matters() {
    for (_, text) in writers::text_layouts(&reference()).into_iter().take(5) {
        let last_value = text.trim_end().rfind(' ').unwrap();
        let text = format!("{}\n{text}", &text[..last_value]);
        let mut options = ReadOptions::default();
        assert_refused(read(&text, &options), &["values instead of"]);
        options.frames = "2".parse().unwrap();
        assert_eq!(read(&text, &options).unwrap().frames[0].number, 2);
    }
}

#[test]
fn periodic_copies_are_dropped_with_a_note() {
    let text = "x y z r\n0.2 5 5 1\n5 5 5 1\n10.2001 5 5 1\n0 0 9.9 1.5\n10 9.9999 -0.1 1.5\n";
    let file = read(text, &with_box(10.0)).unwrap();
    assert_eq!(file.frames[0].ids, [1, 2, 4]);
    assert_eq!(
        file.notes,
        ["Dropped 2 rows that are periodic copies of other spheres."]
    );
    assert_refused(
        read(format!("{text}5 5 5 1"), &with_box(10.0)),
        &["spheres 2 and 6", "twice"],
    );
}

#[test]
fn a_slight_overlap_is_contact_with_a_note() {
    let file = read("x y z r\n0 0 0 1\n1.9999 0 0 1\n", &with_box(10.0)).unwrap();
    assert!(file.notes[0].contains("5.0e-5"), "{:?}", file.notes);
}

#[test]
fn a_text_in_a_row_may_hold_a_hash_or_a_space() {
    for (label, remark) in [
        ("a#1", ""),
        ("#ff0000", "# red"),
        ("\"a b\"", ""),
        ("a", "#1 2"),
    ] {
        let text = format!(
            "1\nLattice=\"9 0 0 0 9 0 0 0 9\" Properties=pos:R:3:label:S:1:radius:R:1\n\
             1 2 3 {label} 0.75 {remark}\n"
        );
        for options in [ReadOptions::default(), with_columns("x,y,z,_,radius", 9.0)] {
            assert_eq!(
                read(&text, &options).unwrap().frames[0].rows[0].radius,
                0.75
            );
        }
    }
}

#[test]
fn radii_are_read_like_any_typed_number() {
    let radii = |text: &str| text.parse::<stokesd_formats::Radii>();
    assert_eq!(
        radii("A=50%, B=7e−1").unwrap(),
        radii("A=0.5,B=0.7").unwrap()
    );
    for text in ["−1", "0%", "inf", "1 mm"] {
        assert!(radii(text).is_err(), "{text}");
    }
}
