"""The mobility and resistance products of `System`."""

import multiprocessing
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT

import stokesd

SPHERES = 27
AXES = np.repeat(np.eye(3)[:, None], SPHERES, axis=1)
LOADS = np.random.default_rng(1).normal(size=(2, 4, SPHERES, 3))
PAIR = [[0, 0, 0], [3, 0, 0]], 1, 9


def assert_close(found, expected, tolerance=1e-3):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * np.abs(expected).max())


@pytest.fixture(scope="module")
def arrays(mixture):
    """The species are shuffled, and no radius is 1."""
    order = np.random.default_rng(2).permutation(SPHERES)
    return 0.37 * mixture.positions[order], 0.37 * mixture.radii[order], 0.37 * mixture.cell


@pytest.fixture(scope="module")
def system(arrays):
    return stokesd.System(*arrays, order=3)


@pytest.fixture(scope="module")
def large():
    """Enough spheres for two threads."""
    return stokesd.pack(phi=0.2, particles=600)


@pytest.mark.parametrize("keys", [{}, {"accuracy": "converged"}, {"order": 3, "roughness": 0.05}])
def test_the_products_are_those_of_the_dense_solver(arrays, keys):
    named = keys or {"quadrupole": "explicit"}
    dense = stokesd.solve(*arrays, per_particle=True, solver="dense", **named).per_particle
    system, a = stokesd.System(*arrays, **keys), arrays[1][:, None]
    forces, torques = system.resistance(AXES)
    assert_close(forces / (6 * np.pi * a), dense.force.swapaxes(0, 1))
    assert_close(torques / (6 * np.pi * a**2), dense.torque.swapaxes(0, 1))
    # Under these weights, a lone sphere settles at the speed a².
    velocities, _ = system.mobility(6 * np.pi * a**3 * AXES)
    assert_close(velocities / a**2, dense.velocity.swapaxes(0, 1))


def test_a_lone_sphere_turns_as_stokes_found():
    _, spins = stokesd.System([[0, 0, 0]], 2.5, 100).mobility([[0, 0, 0]], [[0, 0, 1]])
    assert_close(spins, [[0, 0, 1 / (8 * np.pi * 2.5**3)]])


@pytest.mark.parametrize("product", ["mobility", "resistance"])
def test_the_products_are_symmetric_and_positive(system, product):
    power = np.einsum("pinc,pjnc->ij", LOADS, getattr(system, product)(*LOADS))
    assert_close(power, power.T)
    assert np.linalg.eigvalsh(power).min() > 0


def test_resistance_undoes_mobility(system):
    assert_close(system.resistance(*system.mobility(*LOADS)), LOADS, 3e-3)


def test_the_answer_has_the_shape_of_the_load(system):
    assert_close(system.mobility(*LOADS[:, 1]), np.array(system.mobility(*LOADS))[:, 1], 2e-3)
    for shape in [(SPHERES, 3), (1, SPHERES, 3), (0, SPHERES, 3)]:
        answer = np.array(system.resistance(np.zeros(shape, int)))
        assert answer.shape == (2, *shape)
        assert not answer.any()


def test_rows_keep_their_order_and_a_file_has_that_of_read(arrays, system, tmp_path):
    positions, radii, cell = arrays
    ids = np.random.default_rng(3).permutation(SPHERES)
    table = pd.DataFrame(positions, columns=list("xyz")).assign(id=ids + 1, radius=radii)
    expected = system.mobility(LOADS[0])[0]
    assert_close(stokesd.System(table, box=cell, order=3).mobility(LOADS[0])[0], expected)
    table.to_csv(tmp_path / "spheres.csv", index=False)
    from_file = stokesd.System(tmp_path / "spheres.csv", box=cell, order=3)
    by_id = np.argsort(ids)
    assert_close(from_file.mobility(LOADS[0][:, by_id])[0], expected[:, by_id])


@pytest.mark.parametrize(
    ("product", "loads", "message"),
    [
        ("mobility", [np.ones((26, 3))], r"forces: .*\(27, 3\).* found \(26, 3\)"),
        ("mobility", [np.ones(81)], r"forces: .* found \(81,\)"),
        ("mobility", [LOADS], r"forces: .* found \(2, 4, 27, 3\)"),
        ("mobility", [AXES, AXES[0]], "torques: expected the shape of forces"),
        ("mobility", [AXES * np.nan], r"forces\[0, 0, 0\]: expected a finite"),
        ("resistance", [AXES, AXES + np.inf], r"spins\[0, 0, 0\]: expected a finite"),
        ("resistance", [AXES * 1j], "velocities: expected an array of real"),
        ("resistance", [None], "velocities: expected an array of real"),
    ],
)
def test_a_bad_load_is_refused_by_name(system, product, loads, message):
    with pytest.raises(ValueError, match=message):
        getattr(system, product)(*loads)


@pytest.mark.parametrize(
    ("packing", "keys", "message"),
    [
        (PAIR, {"phi": 0.3}, "phi"),
        (PAIR, {"order": 99}, "order"),
        (PAIR, {"quadrupole": "mean-field"}, "quadrupole: a system has no"),
        (([[0, 0, 0], [1, 0, 0]], 1, 9), {}, "overlap"),
        (([[0, 0, 0], [3, 0, 0], [9, 0, 0]], 1, 9), {}, "give each sphere once"),
        (([PAIR[0], [[0, 0, 0], [4, 0, 0]]], 1, 9), {}, "one packing, and there are 2"),
    ],
)
def test_a_bad_system_is_refused(packing, keys, message):
    with pytest.raises(ValueError, match=message):
        stokesd.System(*packing, **keys)


def test_unused_keys_and_walls_are_warned_of(mixture):
    with pytest.warns(stokesd.StokesdWarning, match="`solver` has no effect"):
        stokesd.System(*PAIR, solver="dense")
    walled = stokesd.Packing(**vars(mixture) | {"periodic": (True, True, False)})
    with pytest.warns(stokesd.StokesdWarning, match="not periodic along z"):
        stokesd.System(walled)


def test_a_second_call_builds_nothing(tmp_path, monkeypatch):
    np.savetxt(tmp_path / "pair.txt", PAIR[0])
    system = stokesd.System(tmp_path / "pair.txt", *PAIR[1:])
    built, first = system._native, system.mobility(np.ones((2, 3)))
    (tmp_path / "pair.txt").unlink()
    monkeypatch.delattr(stokesd._native, "System")
    np.testing.assert_array_equal(system.mobility(np.ones((2, 3))), first)
    assert system._native is built


def test_threads_can_share_a_system(system):
    expected = [system.mobility(forces) for forces in LOADS[0]]
    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_array_equal(list(pool.map(system.mobility, LOADS[0])), expected)


def test_other_threads_run_during_a_product(large):
    forces = np.random.default_rng(4).normal(size=(48, 600, 3))
    product = threading.Thread(target=stokesd.System(large, jobs=1).mobility, args=[forces])
    product.start()
    turns = 0
    while product.is_alive():
        product.join(0.001)
        turns += 1
    assert turns > 30


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_goes_on_with_its_parents_system(large):
    system, forces = stokesd.System(large, jobs=2), np.sin(large.positions)
    expected = system.mobility(forces)

    def in_child():
        for own in [system, stokesd.System(large, jobs=2)]:
            np.testing.assert_array_equal(own.mobility(forces), expected)

    child = multiprocessing.get_context("fork").Process(target=in_child, daemon=True)
    child.start()
    child.join(300)
    assert child.exitcode == 0


def test_the_example_of_the_manual_runs():
    section = (ROOT / "docs/python.md").read_text().split("## Your own forces")[1]
    names = {}
    exec(section.split("```python\n")[1].split("```")[0], names)
    # The wave drives the suspension as a fluid of viscosity η: u = nF/(ηk²), besides some slip.
    edge = names["packing"].cell[0, 0]
    in_solvent = 200 / edge**3 / (2 * np.pi / edge) ** 2
    assert 1.5 < in_solvent / names["amplitude"] < 3
