"""The forms of a Graph that kernels work on. Each is built once, and kept with the Graph."""

import numpy as np

from ._arrays import Array, Ints
from ._graph import Graph
from ._kernels import assemble, bipartite, blocks, ranking, strong
from ._kernels.csr import Pattern
from ._kernels.walk import Space
from ._threads import Team


def ranked(graph: Graph, team: Team) -> tuple[Pattern, Ints]:
    """The graph renumbered by degree, and the position that each new number stands for."""

    def prepare() -> tuple[Pattern, Ints]:
        indptr = graph._pattern.indptr
        order = ranking.order_by(indptr[1:] - indptr[:-1])
        return ranking.renumber(graph._pattern, order, team), order

    return graph._once("ranked", prepare)


def is_bipartite(graph: Graph, team: Team) -> bool:
    return graph._once("bipartite", lambda: bipartite.is_bipartite(graph._pattern, team))


def loops(graph: Graph) -> Ints:
    return graph._once("loops", lambda: assemble.loops(graph._pattern))


def split_blocks(graph: Graph, team: Team) -> tuple[Pattern, Ints, Ints]:
    """See `blocks.split`."""
    return graph._once("split", lambda: blocks.split(graph._pattern, team))


def search_space(graph: Graph, chordless: bool, team: Team, through: Ints | None = None) -> Space:
    """Where to search for cycles, or for those that contain a vertex of `through`."""
    # A loop is a chord of every longer cycle through its vertex.
    unlooped = chordless and graph.directed and len(loops(graph)) > 0
    if through is not None:
        return _space(graph, unlooped, through, team)
    return graph._once(("space", unlooped), lambda: _space(graph, unlooped, None, team))


def _split_strong(graph: Graph, unlooped: bool, team: Team) -> tuple[Pattern, Ints, Ints]:
    _, group = strong.components(graph._pattern, team)
    members = group.copy()
    if unlooped:
        members[loops(graph)] = -1
    pattern = assemble.within_groups(graph._pattern, members, team)
    return pattern, np.arange(pattern.n, dtype=np.int32), group


def _space(graph: Graph, unlooped: bool, through: Ints | None, team: Team) -> Space:
    pattern, origin, group = (
        _split_strong(graph, unlooped, team) if graph.directed else split_blocks(graph, team)
    )
    degree = np.diff(pattern.indptr)
    if graph.directed:
        degree += np.bincount(pattern.indices, minlength=pattern.n).astype(np.int32)
    order = ranking.order_by(degree)
    if through is not None:
        # On top, these are the starts of exactly the cycles that contain one of them.
        wanted = np.isin(origin, through)
        order = np.concatenate([order[~wanted[order]], order[wanted[order]]])
    forward = ranking.renumber(pattern, order, team)
    backward = assemble.transpose(forward, team) if graph.directed else forward
    group = group[order]

    # A cycle is no longer than its block, nor than twice any set that has an end of each edge.
    covering = _has_lower_neighbour(forward)
    if graph.directed:
        covering |= _has_lower_neighbour(backward)
    sizes = np.bincount(group)
    room = np.minimum(sizes, 2 * np.bincount(group[covering], minlength=len(sizes)))[group]
    if through is not None:
        starts = wanted[order]
    else:
        # Unless a block is one ring, each of its cycles has a branch, which outranks the rest.
        starts = degree[order] > 2
        top = np.zeros(len(sizes), np.intp)
        top[group] = np.arange(len(group))
        starts[top[sizes > 0]] = True
    return Space(forward, backward, origin[order], (room * starts).astype(np.int32))


def _has_lower_neighbour(pattern: Pattern) -> Array:
    rows = np.flatnonzero(np.diff(pattern.indptr))
    result = np.zeros(pattern.n, bool)
    result[rows] = pattern.indices[pattern.indptr[rows]] < rows
    return result
