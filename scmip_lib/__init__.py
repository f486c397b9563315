"""A supply chain PDE as a mixed-integer program, and the presolve that makes it solvable.

The model and levels 1 to 3 follow Dittel, Fügenschuh, Göttlich and Herty, *MIP presolve
techniques for a PDE-based supply chain model*, Optimization Methods & Software, 2009. Equation
numbers in the docstrings are theirs.
"""

from . import examples, transport
from .bounds import Bounds, presolve
from .errors import InputError
from .files import load, read_table, save
from .inflow import Pulse
from .instance import Instance
from .mip import MIP
from .model import to_mip
from .mps import read_mps, write_mps
from .network import Network, Processor
from .replay import replay
from .reports import summary, to_frame, write_csv
from .simulation import Trajectory, simulate
from .solvers import Solution, installed_solvers, solve
from .strengthening import strengthen

__all__ = [
    "MIP",
    "Bounds",
    "InputError",
    "Instance",
    "Network",
    "Processor",
    "Pulse",
    "Solution",
    "Trajectory",
    "examples",
    "load",
    "installed_solvers",
    "presolve",
    "read_mps",
    "read_table",
    "replay",
    "save",
    "simulate",
    "solve",
    "strengthen",
    "summary",
    "to_frame",
    "to_mip",
    "transport",
    "write_csv",
    "write_mps",
]
