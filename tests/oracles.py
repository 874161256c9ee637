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


def weighted_matrix(seed, n, arcs, weights):
    """A sparse matrix of about that many arcs, loops among them, with one kind of weights."""
    rng = np.random.default_rng(seed)
    tails, heads = np.divmod(np.unique(rng.integers(0, n * n or 1, arcs if n else 0)), n or 1)
    size, height = len(tails), rng.integers(0, 9, n)
    values = {
        "real": lambda: 0.01 + rng.random(size),
        "tied": lambda: rng.integers(1, 4, size),
        "zero": lambda: rng.choice([0, 0, -0.0, 0.1, 0.2, 0.3, 0.7], size),
        "infinite": lambda: rng.choice([0, 1, 2, np.inf], size),
        "close": lambda: 1 + rng.integers(0, 9, size) * 2.0**-50,
        "spread": lambda: 10 ** rng.uniform(-7, 12, size),
        "signed": lambda: rng.integers(-2, 9, size),
        "downhill": lambda: rng.integers(0, 3, size) + height[tails] - height[heads],
    }[weights]()
    ends = tails.astype(np.int32), heads.astype(np.int32)
    return sparse.csr_array((values.astype(float), ends), shape=(n, n))


def minimum_forest(edges):
    """Kruskal's forest of (tail, head, weight) triples, with ties broken by their ends."""
    sets, forest = nx.utils.UnionFind(), []
    for u, v, weight in sorted(edges, key=lambda edge: (edge[2], edge[:2])):
        if sets[u] != sets[v]:
            sets.union(u, v)
            forest.append((u, v, weight))
    return sorted(forest)


def distances(matrix, directed=True):
    """All shortest distances in a sparse matrix, or None if it has a negative cycle."""
    entries, n = matrix.tocoo(), matrix.shape[0]
    table = np.where(np.eye(n), 0, np.inf)
    np.minimum.at(table, (entries.row, entries.col), entries.data)
    table = table if directed else np.minimum(table, table.T)
    for k in range(n):
        table = np.minimum(table, table[:, [k]] + table[k])
        if (table.diagonal() < 0).any():
            return None
    return table


def check_predecessors(matrix, directed, sources, found, predecessors):
    """Each row must be a tree of real arcs, from its source, whose paths add up to `found`."""
    entries, n = matrix.tocoo(), matrix.shape[0]
    weights = np.full((n, n), np.inf)
    np.minimum.at(weights, (entries.row, entries.col), entries.data)
    weights = weights if directed else np.minimum(weights, weights.T)
    for source, row, before in zip(sources, found, predecessors, strict=True):
        ends = np.flatnonzero(np.isfinite(row) & (np.arange(n) != source))
        assert np.array_equal(np.flatnonzero(before != -9999), ends)
        steps = row[before[ends]] + weights[before[ends], ends]
        assert np.allclose(steps, row[ends], rtol=1e-12, atol=1e-12)
        above = np.where(before < 0, np.arange(n), before)
        for _ in range(n.bit_length()):
            above = above[above]
        assert (above[ends] == source).all()


def lattice(side, east=True, south=True):
    across, down = (sparse.eye(side, k=1 if forward else -1) for forward in (east, south))
    return sparse.csr_array(sparse.kronsum(across, down, "csr"))


def shuffled(matrix, seed):
    order = np.random.default_rng(seed).permutation(matrix.shape[0])
    return sparse.csr_array(matrix)[order][:, order]


def nearly_acyclic(seed, n, arcs, back_arcs):
    """A random acyclic digraph in shuffled order, plus a few arcs that may close cycles."""
    rng = np.random.default_rng(seed)
    ends = np.sort(rng.integers(n, size=(arcs + back_arcs, 2)))
    ends[:back_arcs] = ends[:back_arcs, ::-1]
    ends = ends[ends[:, 0] != ends[:, 1]]
    return shuffled(sparse.csr_array((np.ones(len(ends)), tuple(ends.T)), shape=(n, n)), seed)


def check_witness(matrix, cycle):
    """The answer to "is there a directed cycle?" agrees with NetworkX, and is one, arc by arc."""
    graph = nx.from_scipy_sparse_array(sparse.csr_array(matrix), create_using=nx.DiGraph)
    assert (cycle is None) == nx.is_directed_acyclic_graph(graph)
    if cycle is not None:
        assert len(set(cycle)) == len(cycle)
        assert cycle[0] == min(cycle)
        assert all(graph.has_edge(*arc) for arc in steps(cycle))


def labelled_edges(graph):
    """A Graph's edges as {(label, label): weight or None}; if undirected, the lower label first."""
    labels, entries = graph.labels.tolist(), graph.adjacency.tocoo()
    weights = [None] * entries.nnz if graph.weights is None else graph.weights.tolist()
    ends = [(labels[u], labels[v]) for u, v in zip(entries.row, entries.col, strict=True)]
    return {(u, v): w for (u, v), w in zip(ends, weights, strict=True) if graph.directed or u < v}


def ring_bonds(ring):
    return frozenset(map(frozenset, steps(tuple(ring))))


class CycleSpan:
    """The span over GF(2) of some sets of bonds."""

    def __init__(self, sets=()):
        self.bits, self.rows = {}, {}
        for bonds in sets:
            self.add(bonds)

    def remainder(self, bonds):
        vector = sum(1 << self.bits.setdefault(bond, len(self.bits)) for bond in bonds)
        while vector.bit_length() in self.rows:
            vector ^= self.rows[vector.bit_length()]
        return vector

    def add(self, bonds):
        if vector := self.remainder(bonds):
            self.rows[vector.bit_length()] = vector
        return bool(vector)


def greedy_basis(found, weigh=len):
    span = CycleSpan()
    return [cycle for cycle in sorted(found, key=weigh) if span.add(ring_bonds(cycle))]


def ring_sets(found):
    """From all cycles, by definition: the relevant, the essential and the unique families."""
    relevant, families, smaller = [], [], CycleSpan()
    for _, level in itertools.groupby(sorted(found, key=len), len):
        level = {c: ring_bonds(c) for c in level if smaller.remainder(ring_bonds(c))}
        related = nx.empty_graph(level)
        related.add_edges_from(
            (c, d)
            for c, d in itertools.combinations(level, 2)
            if level[c] & level[d] and not smaller.remainder(level[c] ^ level[d])
        )
        relevant += level
        families += nx.connected_components(related)
        for bonds in level.values():
            smaller.add(bonds)
    basis = greedy_basis(relevant)
    sizes = list(map(len, basis))
    essential = [c for c in basis if list(map(len, greedy_basis(set(relevant) - {c}))) != sizes]
    return relevant, essential, families
