//! One packing in every text layout, each in another unit or with another origin.

use std::io::Write;

use flate2::write::GzEncoder;
use stokesd_formats::Format;
use stokesd_physics::Packing;

/// One line for each sphere, from its number, type, position and radius.
pub(crate) fn rows(
    packing: &Packing,
    row: impl Fn(usize, usize, [f64; 3], f64) -> String,
) -> String {
    let line = |i: usize| {
        row(
            i + 1,
            packing.species()[i] + 1,
            packing.positions()[i],
            packing.radii()[i],
        ) + "\n"
    };
    (0..packing.radii().len()).map(line).collect()
}

pub(crate) fn table(packing: &Packing) -> String {
    rows(packing, |_, _, [x, y, z], a| {
        format!("{x:?} {y:?} {z:?} {a:?}")
    })
}

fn dump(packing: &Packing, bounds: &str, columns: &str, rows: &str) -> String {
    let count = packing.radii().len();
    // LAMMPS does not sort its rows.
    let rows: Vec<&str> = rows.lines().rev().collect();
    format!(
        "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n{count}\nITEM: BOX BOUNDS {bounds}ITEM: ATOMS {columns}\n{}\n",
        rows.join("\n")
    )
}

pub(crate) fn dump_without_radii(packing: &Packing) -> String {
    let bounds = format!("pp pp pp\n{}", format!("0 {}\n", packing.edge()).repeat(3));
    let rows = rows(packing, |id, kind, [x, y, z], _| {
        format!("{id} {kind} {x} {y} {z}")
    });
    dump(packing, &bounds, "id type x y z", &rows)
}

/// Files that hold their box and their sizes.
pub(crate) fn text_layouts(packing: &Packing) -> Vec<(Format, String)> {
    let (edge, count) = (packing.edge(), packing.radii().len());
    let microns = rows(packing, |id, kind, x, a| {
        let [x, y, z] = x.map(|x| x * 1e-6);
        format!("{:e} {kind} 0 0 0 {x:e} {y:e} {z:e} {id}", a * 1e-6)
    });
    let xyz = format!(
        "{count}\nTime=1.5 properties=Radius:R:1:species:I:1:velo:R:3:pos:R:3:id:I:1 Lattice=\"{0:e} 0 0 0 {0:e} 0 0 0 {0:e}\"\n{microns}",
        edge * 1e-6
    );
    let unwrapped = rows(packing, |id, _, [x, y, z], a| {
        format!("{a} {} {y} {} {id}", z - 3.0 * edge, x + id as f64 * edge)
    });
    let bounds = format!("pp pp pp\n{}", format!("-1 {}\n", edge - 1.0).repeat(3));
    let scaled = rows(packing, |id, kind, x, a| {
        let [x, y, z] = x.map(|x| x / edge);
        format!("{id} {kind} {x} {y} {z} {}", 2.0 * a)
    });
    let triclinic = format!("xy xz yz pp pp pp\n{}", format!("0 {edge} 0\n").repeat(3));
    let atoms = rows(packing, |id, kind, [x, y, z], a| {
        format!("{id} {kind} {} 2.5 {x} {y} {z} 0 -1 0", 2.0 * a)
    });
    let velocities = rows(packing, |id, _, _, _| format!("{id} 0 0 0 0 0 0"));
    let data = format!(
        "Written for a test\n\n{count} atoms\n2 atom types\n\n0 {edge} xlo xhi\n0 {edge} ylo yhi\n0 {edge} zlo zhi\n0 0 0 xy xz yz\n\nAtoms # sphere\n\n{atoms}\nVelocities\n\n{velocities}"
    );
    let lf_dem = format!(
        "# np1 np2 vf lx ly lz vf1 vf2 disp\n# {} 2 0.3 {edge} {edge} {edge} 0.15 0.15 0\n{}",
        count - 2,
        table(packing)
    );
    let par = format!(
        "# LF_DEM version 3\n# np {count}\n# VF 0.3\n# Lx {edge}\n# Ly {edge}\n# Lz {edge}\n# flow_type shear\n#1: particle index\n#2: radius\n#3-5: position (x, y, z)\n\n# shear disp : {edge}\n{}",
        rows(packing, |id, _, [x, y, z], a| format!(
            "{id} {a} {x} {y} {z} 0 0 0 "
        ))
    );
    let mercury = format!(
        "{count} 0.5 -1 0 0 {} {edge} {edge} \n{}",
        edge - 1.0,
        rows(packing, |_, kind, [x, y, z], a| format!(
            "{x} {y} {z} 0 0 0 {a} 0 0 0 0 0 0 {kind}"
        ))
    );
    let packlsd = format!(
        "3\n{count} 2\n10 2\n2 4\n{edge} 0 0 0 {edge} 0 0 0 {edge}\nT T T\n{}",
        rows(packing, |_, _, [x, y, z], _| format!("{x} {y} {z}"))
    );
    let yaml = format!(
        "---\ncreator: LAMMPS\nnatoms: {count}\nbox:\n{}keywords: [ id, x, y, z, radius,  ]\ndata:\n{}...\n",
        format!("  - [ 0, {edge} ]\n").repeat(3),
        rows(packing, |id, _, [x, y, z], a| format!(
            "  - [ {id} , {x} , {y} , {z} , {a}, ]"
        ))
    );
    vec![
        (
            Format::ExtendedXyz,
            stokesd_formats::write_xyz(packing, &[("note", "a \"b\" Lattice=c".to_owned())]),
        ),
        (Format::ExtendedXyz, xyz),
        (
            Format::LammpsDump,
            dump(packing, &bounds, "radius zu yu xu id", &unwrapped),
        ),
        (
            Format::LammpsDump,
            dump(packing, &triclinic, "id type xs ys zs diameter", &scaled),
        ),
        (Format::MercuryDpm, mercury),
        (Format::LammpsData, data),
        (Format::LfDem, lf_dem),
        (Format::LfDemPar, par),
        (Format::PackLsd, packlsd),
        (
            Format::Table,
            format!("0 {edge}\n").repeat(3) + &table(packing),
        ),
        (Format::LammpsYaml, yaml),
    ]
}

pub(crate) fn torquato_jiao(packing: &Packing) -> String {
    let (edge, count) = (packing.edge(), packing.radii().len());
    let centres = rows(packing, |_, _, [x, y, z], _| format!("{x}\t{y}\t{z}\t"));
    format!("3\n{count}\n2\n{edge}\t0\t0\t\n0\t{edge}\t0\t\n0\t0\t{edge}\t\n{centres}")
}

/// With every diameter multiplied by `excess`.
pub(crate) fn xyzd(packing: &Packing, excess: f64) -> Vec<u8> {
    let spheres = packing.positions().iter().zip(packing.radii());
    spheres
        .flat_map(|(&[x, y, z], a)| [x, y, z, 2.0 * a * excess])
        .flat_map(f64::to_le_bytes)
        .collect()
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The ways in which editors save any text.
pub(crate) fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        text.into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " \n\n").into(),
        text.replace(' ', "\u{a0}").into(),
        text.trim_end().into(),
        format!("My second try\n\n{text}").into(),
        format!("```text\n{text}\n```\n").into(),
        gzip(text.as_bytes()),
    ]
}
