"""Short-time transport properties of suspensions and porous media of spheres.

>>> import stokesd
>>> packing = stokesd.pack(phi=0.05, particles=20)
>>> bool(stokesd.solve(packing).shear_viscosity > 1)
True
"""

from ._calls import pack, read, run, solve, theory
from ._client import Client, Submitted
from ._library import native
from ._packing import Packing
from ._record import Record
from ._results import Campaign, Point, Solution, Theory
from ._system import System
from ._tasks import StokesdNote, StokesdWarning

__version__: str = native.VERSION
__all__ = [
    "Campaign",
    "Client",
    "Packing",
    "Point",
    "Record",
    "Solution",
    "StokesdNote",
    "StokesdWarning",
    "Submitted",
    "System",
    "Theory",
    "pack",
    "read",
    "run",
    "solve",
    "theory",
]
