"""An object of another library gives what its file gives."""

import warnings

import ase
import ase.io
import gsd.hoomd
import numpy as np
import pandas as pd
import pytest
from conftest import ROOT

import stokesd

FIXTURES = ROOT / "formats/tests/fixtures"
CENTRES = np.array([[0, 0, 0], [2.5, 0.5, 0.25], [-1, 2, -2], [1, -1, 2.5]])
SIZES = np.array([1, 1, 1.5, 1.5])


def outcome(source, **arguments):
    """The numbers or the refusal, and the notes, each without the name of its source."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = stokesd.solve(source, **arguments)
            answer = [result.phi, result.radii.tolist(), result.permeability_tensor.tolist()]
        except ValueError as refusal:
            answer = str(refusal).split(": ", 1)[1]
    notes = [one for one in caught if one.category is stokesd.StokesdNote]
    return answer, [str(note.message).split(": ", 1)[1] for note in notes]


def phi_of(radii, volume):
    return pytest.approx(4 / 3 * np.pi * np.sum(radii**3) / volume)


@pytest.mark.parametrize(
    ("name", "arguments", "phrase"),
    [
        ("cases/shapes.gsd", {}, "[1.0, 1.5]"),
        ("cases/shapes.gsd", {"diameters": True}, "[1.0, 1.5]"),
        ("cases/shapes.gsd", {"radii": {"A": 0.25, "B": 0.5}}, "[1.0, 2.0]"),
        ("cases/ellipsoids.gsd", {}, "only spheres"),
        ("cases/ellipsoids.gsd", {"radii": 0.3}, "only spheres"),
        ("cases/rigid.gsd", {}, "rigid bodies"),
        ("cases/shape_and_diameter.gsd", {}, "diameter is ignored"),
        ("lammps/tilted.gsd", {"box": 30}, "replaces"),
    ],
)
def test_a_gsd_frame_is_read_like_its_file(name, arguments, phrase):
    with gsd.hoomd.open(FIXTURES / name) as frames:
        found = outcome(frames, **arguments)
    assert found == outcome(FIXTURES / name, **arguments)
    assert phrase in str(found)


@pytest.mark.parametrize(
    ("arrays", "arguments", "radii"),
    [
        ({"Diameter_um": SIZES}, {}, SIZES / 2),
        ({"diameter": SIZES}, {"diameters": True}, SIZES / 2),
        ({"radius": SIZES}, {"diameters": True}, SIZES / 2),
        ({"radius": SIZES, "energy": np.full(4, np.nan)}, {}, SIZES),
        ({}, {"radii": {"H": 1, "He": 1.5}}, SIZES),
    ],
)
def test_atoms_are_read_like_their_file(tmp_path, arrays, arguments, radii):
    atoms = ase.Atoms("H2He2", CENTRES, cell=[8, 9, 10], pbc=True)
    atoms.arrays |= arrays
    ase.io.write(tmp_path / "atoms.extxyz", atoms)
    found = outcome(atoms, **arguments)
    assert found == outcome(tmp_path / "atoms.extxyz", **arguments)
    assert found[0][0] == phi_of(radii, 720)


def test_atoms_that_are_ellipsoids_are_refused():
    atoms = ase.Atoms(positions=CENTRES, cell=[8, 9, 10], pbc=True)
    atoms.arrays |= {"radius": SIZES, "aspherical_shape": np.outer(SIZES, [1, 1, 0.5])}
    with pytest.raises(ValueError, match="ellipsoid"):
        stokesd.solve(atoms)


def test_tables_are_read_by_the_names_of_their_columns():
    path, box = FIXTURES / "cases/named-units.npy", [5, 6, 7]
    expected, records = outcome(path, box=box), np.load(path)
    assert expected[0][0] == pytest.approx(0.00818, abs=5e-6)
    table = pd.DataFrame(records)
    for source in [records, table, table.iloc[:, ::-1].assign(remark="fine")]:
        assert outcome(source, box=box) == expected
    unnamed = pd.DataFrame(table.to_numpy())
    assert outcome(unnamed, box=box, columns="x,y,z,diameter") == expected
    assert outcome(unnamed.iloc[:, :3], box=box, radii=table.diameter_um / 2) == expected


def test_pairs_of_bounds_give_their_box(tmp_path):
    np.savetxt(tmp_path / "centres.txt", CENTRES)
    for source in [CENTRES, tmp_path / "centres.txt"]:
        for bounds, edges in [([[-3, 3]] * 3, [6, 6, 6]), ([[1, 7], [-2, 5], [0, 8]], [6, 7, 8])]:
            np.testing.assert_array_equal(stokesd.solve(source, 1, bounds).cell, np.diag(edges))


def test_given_sizes_are_never_taken_for_radii_against_the_users_word():
    assert stokesd.solve(CENTRES, SIZES, 8, diameters=True).phi == phi_of(SIZES / 2, 512)
    with pytest.raises(ValueError, match="half of each diameter"):
        stokesd.solve(FIXTURES / "cases/shapes.gsd", 1, diameters=True)
