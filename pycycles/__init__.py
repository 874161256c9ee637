"""Count, list and find the cycles of a graph: exact, parallel and fast.

>>> import numpy as np
>>> count_k_cycles(np.ones((5, 5)), 4).tolist()
[12, 12, 12, 12, 12]
"""

import importlib
from typing import TYPE_CHECKING, Any

from . import _kernels  # noqa: F401  (fails, with advice, where the kernels are not built)

if TYPE_CHECKING:
    from . import csgraph as csgraph
    from . import mpi as mpi
    from . import plot as plot
    from ._basis import minimum_cycle_basis as minimum_cycle_basis
    from ._blocks import BlockTree as BlockTree
    from ._blocks import block_tree as block_tree
    from ._counting import count_k_cycles as count_k_cycles
    from ._detection import find_directed_cycle as find_directed_cycle
    from ._detection import shortest_cycle as shortest_cycle
    from ._graph import Graph as Graph
    from ._listing import all_cycles as all_cycles
    from ._listing import count_cycles as count_cycles
    from ._listing import iter_cycles as iter_cycles
    from ._readers import read_graph as read_graph
    from ._readers import read_graphs as read_graphs
    from ._ring_sets import Rings as Rings
    from ._rings import find_rings as find_rings
    from ._rings import find_rings_batch as find_rings_batch
    from ._sequences import Cycles as Cycles

# Each name is imported on first use, so that `pycycles --help` does not wait for SciPy.
_HOMES = {
    "BlockTree": "_blocks",
    "Cycles": "_sequences",
    "Graph": "_graph",
    "Rings": "_ring_sets",
    "all_cycles": "_listing",
    "block_tree": "_blocks",
    "count_cycles": "_listing",
    "count_k_cycles": "_counting",
    "find_directed_cycle": "_detection",
    "find_rings": "_rings",
    "find_rings_batch": "_rings",
    "iter_cycles": "_listing",
    "minimum_cycle_basis": "_basis",
    "read_graph": "_readers",
    "read_graphs": "_readers",
    "shortest_cycle": "_detection",
}

_MODULES = ("csgraph", "mpi", "plot")

__all__ = sorted([*_HOMES, *_MODULES])


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("pycycles-graph")
    if name in _MODULES:
        return importlib.import_module(f".{name}", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
    return value


def __dir__() -> list[str]:
    return __all__
