"""Connected components."""

from __future__ import annotations

from typing import Any

from .. import _options
from .._arrays import Ints
from .._edges import Edges
from .._kernels import strong, weak
from .._threads import Team, make_team
from ._network import read


def connected_components(
    csgraph: Any,
    directed: bool = True,
    connection: str = "weak",
    return_labels: bool = True,
    *,
    threads: int | None = None,
) -> Any:
    """Find the connected components, numbered as SciPy numbers them.

    Parameters
    ----------
    csgraph
        A square matrix or a graph.
    directed
        If false, an arc joins its ends both ways, and strong components are the weak ones.
    connection
        "weak" ignores directions, and numbers the components by their lowest vertices. "strong"
        needs a path each way, and an arc between two components leads to the lower number.
    return_labels
        Whether to return the labels as well as the count.
    threads
        How many threads to use. By default, ``OMP_NUM_THREADS`` or all cores.

    Returns
    -------
    n_components : int
    labels : numpy.ndarray
        Each vertex's component, if `return_labels` is true.

    Examples
    --------
    >>> count, labels = csgraph.connected_components([[0, 1, 0], [0, 0, 0], [0, 0, 0]])
    >>> count, labels.tolist()
    (2, [0, 0, 1])
    """
    connection = connection.lower() if isinstance(connection, str) else connection
    is_strong = _options.choice("connection", connection, ("weak", "strong")) == "strong"
    kernel = strong if _options.flag("directed", directed) and is_strong else weak
    return_labels = _options.flag("return_labels", return_labels)
    team = make_team(threads)
    count, labels = kernel.components(read(csgraph, team, weighted=False).pattern, team)
    return (count, labels) if return_labels else count


def spanning_forest(n: int, tails: Ints, heads: Ints, team: Team) -> tuple[Ints, Ints]:
    """Fewer than n of these edges, with the same weak components. Ends are from 0 to n - 1."""
    joins = weak.spanning(n, tails, heads, team)
    return tails[joins], heads[joins]


def weak_labels(n: int, tails: Ints, heads: Ints, team: Team) -> tuple[int, Ints]:
    """What `connected_components` returns for a list of edges."""
    return weak.components(Edges(n, tails, heads).assemble(True, team).pattern, team)
