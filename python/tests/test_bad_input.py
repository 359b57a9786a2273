import numpy as np
import pytest
from conftest import BOXES

import stokesd

PAIR = {"positions": [[0, 0, 0], [3, 0, 0]], "radii": 1, "box": 8}


def assert_refused(name, call, **arguments):
    with pytest.raises(ValueError, match=rf"\b{name}\b") as refusal:
        call(**arguments)
    assert "--" not in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("positions", None),
        ("positions", []),
        ("positions", [[0, 0], [3, 0]]),
        ("positions", [[0, 0, 0], [3, 0]]),
        ("positions", [[0, 0, np.nan], [3, 0, 0]]),
        ("positions", np.ones((2, 3), complex)),
        ("positions", [[0, 0, 0], [1, 0, 0]]),
        ("positions", np.zeros((1_000_000, 3))),
        ("radii", None),
        ("radii", [1, 1, 1]),
        ("radii", [1, -1]),
        ("radii", "big"),
        ("box", None),
        ("box", -8),
        ("box", [8, 8]),
        ("box", [8, 8, 8, 90, 90, 90]),
        ("box", np.ones((3, 3))),
        ("box", [-4, 4, -4, 4, -4, 4]),
        ("box", [1, 5, 1, 5, 1, 5]),
        ("box", [[-4, -4, -4], [4, 4, 4]]),
        ("box", [[4, -4], [4, -4], [-4, 4]]),
        ("waves", [[1, 0]]),
        ("waves", [[0.5, 0, 0]]),
        ("waves", [[0, 0, 0]]),
        ("tolerance", 5),
        ("tolerance", np.inf),
        ("length_unit", "kg"),
        ("overlaps", "ignore"),
        ("per_particle", "yes"),
        ("out", "forces.docx"),
        ("seed", -1),
        ("jobs", 0),
        ("memory", 500),
        ("memory", "1M"),
        ("accuracy", "best"),
        ("order", 99),
        ("order", object()),
        ("phi", 0.3),
        ("acuracy", "converged"),
    ],
)
def test_solve_names_the_argument(name, value):
    assert_refused(name, stokesd.solve, **PAIR | {name: value})


@pytest.mark.parametrize("call", [stokesd.run, stokesd.pack, stokesd.theory])
@pytest.mark.parametrize(
    ("name", "value"),
    [("phi", 30), ("phi", np.nan), ("size_ratio", 99), ("size_table", "absent.csv"), ("y1", "a")],
)
def test_campaigns_name_the_argument(call, name, value):
    assert_refused(name, call, **{"phi": 0.3, name: value})


def test_read_and_pack_name_the_argument(tmp_path):
    (tmp_path / "bare.txt").write_text("0 0 0\n3 0 0\n")
    assert_refused("box", stokesd.read, path=tmp_path / "bare.txt")
    assert_refused("radii", stokesd.read, path=tmp_path / "bare.txt", box=8)
    assert_refused("frames", stokesd.read, path=BOXES / "bi-12.xyz", frames=0)
    assert_refused("path", stokesd.read, path=3)
    assert_refused("point", stokesd.pack, phi=[0.1, 0.2])
    assert_refused("index", stokesd.pack, phi=0.1, index=-1)
