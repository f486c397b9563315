"""A supply chain PDE as a mixed-integer program, and the presolve that makes it solvable.

The model and levels 1 to 3 follow Dittel, Fügenschuh, Göttlich and Herty, *MIP presolve
techniques for a PDE-based supply chain model*, Optimization Methods & Software, 2009. Equation
numbers in the docstrings are theirs.
"""

from . import examples
from .bounds import Bounds, presolve
from .errors import InputError
from .inflow import Pulse
from .instance import Instance
from .mip import MIP
from .model import to_mip
from .mps import read_mps, write_mps
from .network import Network, Processor
from .replay import replay
from .simulation import Trajectory, simulate
from .strengthening import strengthen

__all__ = [
    "MIP",
    "Bounds",
    "InputError",
    "Instance",
    "Network",
    "Processor",
    "Pulse",
    "Trajectory",
    "examples",
    "presolve",
    "read_mps",
    "replay",
    "simulate",
    "strengthen",
    "to_mip",
    "write_mps",
]
