"""Reading graphs from files."""

import os
from pathlib import Path

import numpy as np

from .._edges import Edges
from .._graph import Graph
from .._labels import number_ids
from .._threads import make_team


def read_graph(path: str | os.PathLike[str], *, directed: bool | None = None) -> Graph:
    """Read a list of edges between integer ids, compressed or not."""
    return Graph._of(read_edges(path).assemble(directed, make_team(None)))


def read_edges(path: str | os.PathLike[str]) -> Edges:
    ids = np.loadtxt(Path(path), np.int64, comments=("#", "%"), usecols=(0, 1), ndmin=2)
    ends, labels = number_ids(ids.ravel())
    return Edges(len(labels), ends[::2], ends[1::2], labels=labels)
