import numpy as np
import pytest

import stokesd

SMALL = {"phi": 0.05, "particles": 40, "configurations": 1, "mean_radius": "120 nm"}


def test_typed_text_gives_the_sample_of_its_numbers():
    typed = {"phi": "5%", "polydispersity": "8 %", "charge": "\N{MINUS SIGN}300"}
    with pytest.warns(stokesd.StokesdWarning):
        points = stokesd.run(**SMALL | typed, salt="0.1, 1, 10 mM").points
    found = [(point.phi, point.polydispersity, point.charge, point.salt) for point in points]
    assert found == [(0.05, 0.08, -300, salt) for salt in [0.1, 1, 10]]
    packings = [stokesd.pack(phi=phi, particles=10) for phi in ["30%", 0.3]]
    assert np.array_equal(packings[0].positions, packings[1].positions)


@pytest.mark.parametrize(
    ("key", "text", "spelling"),
    [
        ("y1", "0,5", "0.5"),
        ("particles", "1,000", "1000"),
        ("solvent_viscosity", "0,89 cP", "0.89"),
    ],
)
def test_an_error_that_a_comma_causes_gives_the_right_spelling(key, text, spelling):
    with pytest.raises(ValueError, match=f"{key}: .*write {spelling}"):
        stokesd.run(**SMALL | {key: text})


@pytest.mark.parametrize(
    ("keys", "advice", "points"),
    [
        ({"charge": "1,200", "salt": "1 mM"}, "write 1200", 2),
        ({"particle_density": "2.200 kg/m3"}, "2200 kg/m3", 1),
    ],
)
def test_a_likely_slip_runs_with_a_warning(keys, advice, points):
    with pytest.warns(stokesd.StokesdWarning) as warnings:
        assert len(stokesd.run(**SMALL | keys).points) == points
    assert any(advice in str(warning.message) for warning in warnings)


@pytest.mark.parametrize("call", [stokesd.pack, stokesd.theory])
def test_a_histogram_that_may_be_cumulative_gets_a_warning(call):
    with pytest.warns(stokesd.StokesdWarning, match="is read as a histogram"):
        call(phi=0.1, size_table={"diameter": [1, 2, 3], "volume": [10, 60, 100]})


def test_the_tolerance_is_read_like_any_typed_number():
    packing = stokesd.pack(phi=0.1, particles=10)
    for typed in ["5%", "5e\N{MINUS SIGN}2", 0.05]:
        assert stokesd.solve(packing, tolerance=typed).to_dict()["tolerance"]["requested"] == 0.05
    with pytest.raises(ValueError, match=r"tolerance: .*write 0\.05"):
        stokesd.solve(packing, tolerance="0,05")
