"""Outputs that must agree with each other, whatever the radii and however they are classed."""

import numpy as np
import pytest

import stokesd

MODEL = {"order": 2, "properties": ["drag", "viscosity"]}


def random_bed(seed):
    """Spheres that each have their own radius, in a rectangular cell and an arbitrary unit."""
    random = np.random.default_rng(seed)
    spread = random.uniform(1.5, 4) ** random.random(random.integers(12, 56))
    radii = random.uniform(0.1, 10) * np.sort(spread)[::-1]
    volume = 4 / 3 * np.pi * np.sum(radii**3) / random.uniform(0.1, 0.28)
    edges = np.cbrt(volume) * np.array([1.1, 1, 1 / 1.1])
    centres = np.empty((0, 3))
    while (placed := len(centres)) < len(radii):
        trial = edges * random.random(3)
        offsets = (centres - trial + edges / 2) % edges - edges / 2
        if np.all(np.linalg.norm(offsets, axis=1) > 1.01 * (radii[:placed] + radii[placed])):
            centres = np.vstack([centres, trial])
    return centres, radii, edges


@pytest.mark.filterwarnings("ignore::stokesd.StokesdWarning")
@pytest.mark.parametrize(("seed", "solver"), list(enumerate(["dense", "iterative"] * 3)))
def test_the_outputs_for_a_random_bed_agree_with_each_other(seed, solver):
    centres, radii, edges = random_bed(seed)
    keys = MODEL | {"solver": solver}
    solved = stokesd.solve(centres, radii, edges, per_particle=True, length_unit="mm", **keys)
    tensor = solved.permeability_tensor * solved.length_unit**2
    k = 3 / np.trace(np.linalg.inv(tensor))
    np.testing.assert_allclose(solved.permeability * solved.length_unit**2, k, 1e-9)
    np.testing.assert_allclose(solved.physical.permeability, 1e-6 * k, 1e-9)

    forces = solved.per_particle.force
    gradients = 6 * np.pi * np.einsum("s,sfc->fc", radii, forces) / np.prod(edges)
    np.testing.assert_allclose(gradients @ tensor, np.eye(3), atol=2e-3)
    drags = (1 - solved.phi) * np.trace(forces, axis1=1, axis2=2) / 3
    np.testing.assert_allclose(solved.per_particle.drag_coefficient, drags, 1e-9)

    packing = stokesd.Packing(centres, radii, np.diag(edges))
    units = {"mean_radius": "1 um", "solvent_viscosity": "2 cP"}
    point = stokesd.run(packings=[packing], **keys, **units).points[0]
    np.testing.assert_allclose(point.properties.permeability.mean, solved.permeability, 1e-4)
    in_si = point.physical
    np.testing.assert_allclose(in_si.permeability.mean, k * (1e-6 / radii.mean()) ** 2, 1e-4)
    np.testing.assert_allclose(in_si.shear_viscosity.mean, 2e-3 * solved.shear_viscosity, 1e-4)


@pytest.mark.filterwarnings("ignore::stokesd.StokesdWarning")
def test_shrunk_spheres_are_corrected_with_their_own_structure():
    frames = [stokesd.pack(phi=0.3, particles=60, index=index) for index in range(6)]
    centres = np.stack([frame.positions for frame in frames])
    fluid, shrunk = (stokesd.solve(centres, radius, frames[0].cell) for radius in [1, 0.8])
    assert len(fluid.theory) > 0
    assert len(shrunk.theory) == 0
    assert any("measured S(q)" in warning for warning in shrunk.warnings)
