"""The mobility and the resistance of one packing."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Floats, campaign_keys, encode, floats
from ._library import native
from ._sources import listed, packing_arguments
from ._tasks import finish


class System:
    """The hydrodynamics of one periodic packing: built once, for any number of products.

    Lengths are the packing's own, the viscosity is 1, and the mean flow of the whole cell is zero.
    The spheres keep the order of the rows given. Those of a file are in the order of `read`.

    Args:
        positions: One packing, in any form that `solve` takes.
        radii: One radius, one for each sphere, or a dictionary by type.
        box: The cell, in any form that `solve` takes.
        overlaps: "remove" separates overlapping spheres. The default is "refuse".
        diameters: The sizes are diameters, though they do not say so.
        columns: What the columns of a table hold, such as "id,x,y,z,radius".
        jobs: The cores to use; by default all.
        memory: The memory to use, such as "8G".
        progress: Whether long calls show a bar; by default in a terminal or a notebook.
        **keys: The model: `accuracy="converged"`, `order`, `quadrupole`, `lubrication`,
            `roughness` and `precision`.

    Raises:
        ValueError: An argument is wrong. The message names it.
        RuntimeError: A solve failed, or did not converge.
    """

    def __init__(
        self,
        positions: Any,
        radii: ArrayLike | Mapping[Any, float] | None = None,
        box: Any = None,
        *,
        overlaps: str | None = None,
        diameters: bool = False,
        columns: str | Sequence[str] | None = None,
        jobs: int | None = None,
        memory: str | None = None,
        progress: bool | None = None,
        **keys: Any,
    ) -> None:
        sources, arrays = packing_arguments("positions", positions, radii, box)
        arguments = encode(
            **sources,
            keys=campaign_keys(keys),
            overlaps=overlaps,
            diameters=diameters,
            columns=listed("columns", columns),
            jobs=jobs,
            memory=memory,
        )
        self._native = native.System()
        self._progress = progress
        self._spheres: int = finish(self._native.build(arguments, arrays), progress)[0]

    def mobility(
        self, forces: ArrayLike, torques: ArrayLike | None = None
    ) -> tuple[Floats, Floats]:
        """The velocities and the angular velocities of free spheres under forces and torques.

        All four have one shape: (spheres, 3), or (loads, spheres, 3). Torques left out are zero.
        """
        return self._product(self._native.mobility, ("forces", "torques"), forces, torques)

    def resistance(
        self, velocities: ArrayLike, spins: ArrayLike | None = None
    ) -> tuple[Floats, Floats]:
        """The forces and the torques that spheres in this motion exert on the fluid.

        All four have one shape: (spheres, 3), or (loads, spheres, 3). Spins left out are zero.
        """
        return self._product(self._native.resistance, ("velocities", "spins"), velocities, spins)

    def __repr__(self) -> str:
        return f"<System of {self._spheres} spheres>"

    def _product(
        self,
        start: Callable[[bytes], native.Task],
        names: tuple[str, str],
        linear: ArrayLike,
        angular: ArrayLike | None,
    ) -> tuple[Floats, Floats]:
        first = floats(names[0], linear)
        if first.ndim > 3 or first.shape[-2:] != (self._spheres, 3):
            raise ValueError(
                f"{names[0]}: expected the shape ({self._spheres}, 3) or "
                f"(loads, {self._spheres}, 3), but found {first.shape}"
            )
        second = np.zeros_like(first) if angular is None else floats(names[1], angular)
        if second.shape != first.shape:
            raise ValueError(
                f"{names[1]}: expected the shape of {names[0]}, {first.shape}, "
                f"but found {second.shape}"
            )
        loads = np.concatenate([first, second], axis=-1)
        (numbers,) = finish(start(loads.tobytes()), self._progress)[1]
        answer = np.frombuffer(numbers).reshape(loads.shape)
        return answer[..., :3].copy(), answer[..., 3:].copy()
