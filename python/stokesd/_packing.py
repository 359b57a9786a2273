"""The packings that `pack` and `read` give."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats


@dataclass(eq=False, repr=False)
class Packing:
    """Spheres in a periodic cell, in any one unit of length."""

    positions: Floats
    """The centres, with the shape (spheres, 3)."""
    radii: Floats
    cell: Floats
    """The cell's three vectors, as rows."""
    ids: NDArray[np.uint64] | None = None
    """Each sphere's identifier in its file."""
    warnings: list[str] = field(default_factory=list)
    """What reading the file found, such as a wall. Results repeat them."""
    periodic: tuple[bool, ...] = (True, True, True)
    """Along each vector. Where it is false, results warn that no wall is modelled."""

    @property
    def phi(self) -> float:
        """The share of the cell's volume that the spheres take."""
        return float(4 / 3 * np.pi * np.sum(self.radii**3) / abs(np.linalg.det(self.cell)))

    def __repr__(self) -> str:
        return f"<Packing of {len(self.radii)} spheres, φ = {self.phi:.4g}>"


def from_native(document: Any, arrays: list[bytes]) -> list[Packing]:
    def packing(header: Any, array: bytes) -> Packing:
        spheres = np.frombuffer(array).reshape(-1, 4)
        cell, ids = np.array(header["cell"]), np.array(header["ids"], dtype=np.uint64)
        return Packing(spheres[:, :3].copy(), spheres[:, 3].copy(), cell, ids, header["warnings"])

    return [packing(*both) for both in zip(document["packings"], arrays, strict=True)]
