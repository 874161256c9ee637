"""Slow, plain answers that share no code with the library, and the graphs to ask them about."""

import itertools
from collections import Counter

import networkx as nx
import numpy as np
from hypothesis import strategies as st
from scipy import sparse

THREADS = (1, 2, 7)
SCHEDULES = ("simple", "static", "dynamic", "guided")


def random_matrix(seed, n, density, directed=False):
    """A dense 0/1 matrix. A directed one has loops."""
    matrix = np.random.default_rng(seed).random((n, n)) < density
    if not directed:
        matrix = np.triu(matrix, 1)
        matrix |= matrix.T
    return matrix.astype(np.int8)


def skewed_matrix(seed, n, edges, directed=False):
    """A sparse matrix with hubs, in shuffled order."""
    rng = np.random.default_rng(seed)
    ends = rng.permutation(n)[(n * rng.random((2, edges)) ** 2).astype(int)]
    matrix = sparse.csr_array((np.ones(edges), tuple(ends)), shape=(n, n))
    if not directed:
        matrix = sparse.csr_array(sparse.triu(matrix + matrix.T, 1))
        matrix = matrix + matrix.T
    return sparse.csr_array(matrix > 0)


@st.composite
def small_graphs(draw, directed=None, largest=8):
    """A dense matrix, and whether it is directed."""
    directed = draw(st.booleans()) if directed is None else directed
    n, density = draw(st.integers(0, largest)), draw(st.sampled_from([0.2, 0.35, 0.5, 0.7, 0.9]))
    return random_matrix(draw(st.integers(0, 2**32)), n, density, directed), directed


def matrix_of(graph):
    """A NetworkX graph as a sparse matrix."""
    return nx.to_scipy_sparse_array(graph, format="csr")


def parse(text):
    """Pairs from a text such as "0-1 1>2"."""
    pairs = [word.replace(">", "-").split("-") for word in text.split()]
    return [tuple(int(end) if end.isdigit() else end for end in pair) for pair in pairs]


def steps(cycle):
    return list(zip(cycle, cycle[1:] + cycle[:1], strict=True))


def cycles(matrix, directed=False, longest=None):
    """Every cycle, from its lowest vertex; if undirected, towards the lower neighbour."""
    matrix = sparse.csr_array(matrix)
    rows = [set(matrix.indices[a:b].tolist()) for a, b in itertools.pairwise(matrix.indptr)]
    found, paths = [], [(v,) for v in range(len(rows))]
    while paths:
        path = paths.pop()
        if path[0] in rows[path[-1]] and (directed or (len(path) > 2 and path[1] < path[-1])):
            found.append(path)
        if len(path) != longest:
            paths += [(*path, v) for v in rows[path[-1]] if v > path[0] and v not in path]
    return sorted(found)


def is_chordless(matrix, cycle, directed):
    return np.count_nonzero(matrix[np.ix_(cycle, cycle)]) == len(cycle) * (1 if directed else 2)


def by_length(found):
    return dict(sorted(Counter(map(len, found)).items()))


def counts(n, found, directed):
    """For each value of `per`, how many of the cycles pass each vertex, edge or the graph."""
    vertices, edges = np.zeros(n, np.int64), np.zeros((n, n), np.int64)
    for cycle in found:
        for u, v in steps(cycle):
            vertices[u] += 1
            edges[u, v] += 1
    return {"vertex": vertices, "edge": edges if directed else edges + edges.T, "graph": len(found)}


def dense(result):
    return result.toarray() if sparse.issparse(result) else result
