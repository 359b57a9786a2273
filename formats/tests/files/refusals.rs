use stokesd_formats::ReadOptions;

use crate::*;

fn read_alone(bytes: impl AsRef<[u8]>) -> Result<PackingFile, String> {
    read(bytes, &ReadOptions::default())
}

#[test]
fn diameters_read_as_radii_name_the_pair_and_the_cause() {
    let text = "x y z radius\n5 5 5 2\n0 0 0 2\n\n7.9 0 0 2\n";
    assert_refused(
        read(text, &with_box(10.0)),
        &[
            "spheres 2 and 3 (lines 3 and 5)",
            "diameters were read as radii",
        ],
    );
}

#[test]
fn a_file_cut_between_any_two_rows_is_called_truncated() {
    for (_, text) in writers::text_layouts(&reference()).into_iter().take(9) {
        let lines: Vec<&str> = text.split("\nVelocities").next().unwrap().lines().collect();
        // One line alone shows no layout.
        for kept in (lines.len() - 12).max(2)..lines.len() {
            assert_refused(
                read_alone(lines[..kept].join("\n")),
                &["line ", "truncated"],
            );
        }
    }
    let gsd = std::fs::read(fixture("diameters.gsd")).unwrap();
    let gzip = writers::gzip(writers::table(&reference()).as_bytes());
    for bytes in [gsd, gzip, writers::xyzd(&reference(), 1.0)] {
        assert_refused(read_alone(&bytes[..bytes.len() - 5]), &["truncated"]);
    }
}

#[test]
fn a_header_that_counts_too_few_rows_is_refused() {
    for (_, text) in writers::text_layouts(&reference()).into_iter().take(9) {
        let fewer = text.replacen("12\n", "11\n", usize::from(text.starts_with("12\n")));
        let fewer = fewer
            .replace("ATOMS\n12", "ATOMS\n11")
            .replace("12 atoms", "11 atoms")
            .replace("# 10 2", "# 9 2")
            .replace("12 0.5 ", "11 0.5 ")
            .replace("np 12", "np 11")
            .replace("12 2\n10 2", "11 2\n9 2");
        assert_refused(read_alone(fewer), &["line ", "count"]);
    }
}

#[test]
fn a_flat_box_or_packing_is_refused_with_its_line() {
    for (text, phrases) in [
        (
            "1\nLattice=\"5 0 0 0 5 0 5 5 0\"\nH 0 0 0 1\n",
            ["line 2", "no volume"],
        ),
        ("2\n1\n0.1\n1 0\n0 1\n0.5 0.5\n", ["line 1", "2 dimensions"]),
    ] {
        assert_refused(read_alone(text), &phrases);
    }
}

#[test]
fn a_file_that_has_lost_three_rows_does_not_give_its_cell_as_spheres() {
    let text = writers::torquato_jiao(&reference());
    let cut = Vec::from_iter(text.lines().take(15)).join("\n");
    assert_refused(read(cut, &with_box(100.0)), &["truncated"]);
}

#[test]
fn a_header_that_claims_a_billion_spheres_is_refused_with_the_memory() {
    for text in [
        "1000000000\nLattice=\"5 0 0 0 5 0 0 0 5\"\nH 0 0 0 1\n",
        "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n1000000000\n",
        "\n1000000000 atoms\n0 5 xlo xhi\n",
        "3\n1000000000\n0.1\n1 0 0\n",
        "# np1 np2 vf lx ly lz\n# 999999999 1 0.1 5 5 5\n",
        "3\n1000000000 1\n1000000000\n0.1\n1 0 0 0 1 0 0 0 1\nT T T\n",
        "1000000000 0 0 0 0 1 1 1\n0 0 0 0 0 0 1 0 0 0 0 0 0 0\n",
        "# vtk DataFile Version 3.0\nbig\nASCII\nDATASET POLYDATA\nPOINTS 1000000000 float\n",
    ] {
        assert_refused(read_alone(text), &["1000000000 spheres", "GB of memory"]);
    }
}

#[test]
fn a_gzip_bomb_is_refused_before_it_is_unpacked() {
    for filling in ["\0", "\n", "0 0 0 1\n"] {
        // Members may be joined: these would unpack to 4 GB or more.
        let bomb = writers::gzip(filling.repeat(1 << 20).as_bytes()).repeat(4096);
        assert_refused(read(bomb, &with_box(10.0)), &["expands more than 100-fold"]);
    }
}

#[test]
fn a_file_that_is_no_packing_is_told_the_layouts() {
    assert_refused(
        read_alone("Dear colleague,\nhere it is.\n"),
        &["not recognised", "[here | it | is.]", "x y z radius"],
    );
    assert_refused(read_alone(" \n"), &["empty"]);
}

#[test]
fn a_file_cut_inside_its_last_number_gets_a_note() {
    let notes = |text| read(text, &with_box(10.0)).unwrap().notes.concat();
    assert!(notes("x y z r\n0 0 0 1.25\n5 0 0 1.2").contains("truncated"));
    assert_eq!(notes("x y z r\n0 0 0 1.25\n5 0 0 1.25"), "");
}

#[test]
fn lines_that_count_the_rows_below_are_never_read_as_spheres() {
    let rows = [
        "0.5 0.5 0.5 0.4\n0.5 2.5 0.5 0.4\n",
        "8.5 0.5 0.5 0.4\n8.5 2.5 0.5 0.4\n",
    ];
    for [one, other] in [["5 5 5 2", "5 5 15 2"], ["2", "2"], ["1 2", "2 2"]] {
        let text = format!("Cells\n{one}\n{}{other}\n{}", rows[0], rows[1]);
        for options in [with_box(20.0), with_columns("x,y,z,radius", 20.0)] {
            assert_refused(
                read(&text, &options),
                &["line 2", "blocks", "not supported"],
            );
        }
    }
    for lattice in [
        "0 0 0 2\n4.5 0 0 2\n0 4.5 0 2\n9 9 9 2\n13.5 9 9 2\n9 13.5 9 2\n",
        "0 0 0 1\n2.5 2.5 2.5 0.5\n5 0 0 1\n7.5 2.5 2.5 0.5\n",
    ] {
        let file = read(lattice, &with_box(20.0)).unwrap();
        assert_eq!(file.frames[0].rows.len(), lattice.lines().count());
    }
}

#[test]
fn a_yaml_dump_must_have_the_rows_that_it_counts() {
    let text = std::fs::read_to_string(fixture("cases/lammps.yaml")).unwrap();
    for end in [
        text.find("data:").unwrap(),
        text.rfind("  - [").unwrap(),
        text.len() - 9,
    ] {
        assert_refused(read_alone(&text[..end]), &["line ", "truncated"]);
    }
    assert_refused(
        read_alone(text.replace("natoms: 12", "natoms: 11")),
        &["line 23", "count"],
    );
    let edited = text
        .replace("creator: LAMMPS\n", "")
        .replace("natoms: 12", "natoms: \"12\"");
    assert_eq!(read_alone(edited), read_alone(&text));
    let walled = read_alone(text.replace("p, p, ]", "f, f, ]")).unwrap();
    assert!(walled.warnings.concat().contains("not periodic along z"));
}
