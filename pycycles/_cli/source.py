"""The graph that a subcommand reads: its flags, and the note that says what was read."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from .._options import counted
from .output import note

if TYPE_CHECKING:
    from .._graph import Graph


def add_arguments(parser: argparse.ArgumentParser, *, directed: bool | None = None) -> None:
    """A subcommand that reads every graph one way gives `directed`, and gets no flags for it."""
    parser.add_argument("file", metavar="FILE", help="the graph")
    parser.set_defaults(directed=directed)
    group = parser.add_argument_group("input")
    if directed is None:
        direction = group.add_mutually_exclusive_group()
        for flag, value, what in (("--directed", True, "arcs"), ("--undirected", False, "edges")):
            direction.add_argument(
                flag, dest="directed", action="store_const", const=value, help=f"read as {what}"
            )


def load(args: argparse.Namespace) -> Graph:
    from .._graph import Graph
    from .._readers import read_edges
    from .._threads import make_team

    team = make_team(args.threads)
    edges = read_edges(args.file)
    graph = Graph._of(edges.assemble(args.directed, team))
    if not args.quiet:
        loops = 0 if graph.directed else int((edges.tails == edges.heads).sum())
        repeats = len(edges.tails) - loops - graph._pattern.entries // (2 - graph.directed)
        dropped = [counted(n, what) for n, what in ((repeats, "repeat"), (loops, "loop")) if n > 0]
        note(f"read {args.file}: {graph._summary()}; dropped {' and '.join(dropped) or 'nothing'}")
    return graph


def labels_named(graph: Graph, names: list[str]) -> list[Any]:
    """The labels that the user means by these words."""
    labels = {str(label): label for label in graph.labels.tolist()}
    for name in names:
        if name not in labels:
            raise ValueError(f"{name!r} is not a vertex of the graph")
    return [labels[name] for name in names]
