"""Building sorted CSR patterns: from pairs of vertices, and from other patterns."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memmove

from .arrays cimport doubles, ints
from .csr cimport PASS_GRAIN, Csr, Pattern, degree, entry_from, row_from
from .memory cimport Arena, Ints, allocate, reserve
from .sorting cimport sort_ints
from .team cimport Team, Worker, tick

import numpy as np

MAX_SIZE = 2**31 - 2  # of vertices, and of entries


cdef struct Rows:
    Csr graph
    int* kept  # each row's length without its repeats


cdef int sort_rows(void* job, Worker* worker, int64_t begin, int64_t end) except -1 nogil:
    cdef Rows* rows = <Rows*>job
    cdef Ints* spare = <Ints*>worker.scratch
    cdef int v, i, size, kept
    cdef int* row
    for v in range(row_from(&rows.graph, begin), row_from(&rows.graph, end)):
        row, size = <int*>rows.graph.indices + rows.graph.indptr[v], degree(&rows.graph, v)
        kept = min(size, 1)
        while kept < size and row[kept - 1] < row[kept]:
            kept += 1
        if kept < size:
            reserve(worker.pool, spare, size)
            sort_ints(row, size, spare.data)
            kept = 1
            for i in range(1, size):
                row[kept] = row[i]
                kept += row[i] != row[kept - 1]
        rows.kept[v] = kept
    return 0


cdef int* starts_from_counts(Arena arena, int* indptr, int n) except NULL nogil:
    """Turn the row lengths in indptr[1:] into offsets, and give a cursor at each row's start."""
    cdef int* cursor = <int*>allocate(arena.pool, n, sizeof(int))
    cdef int v
    for v in range(n):
        cursor[v] = indptr[v]
        indptr[v + 1] += indptr[v]
    return cursor


def from_pairs(int n, const int[::1] tails, const int[::1] heads, bint directed, Team team):
    """The pattern of the pairs, without repeats; if undirected, symmetric and without loops.

    Tails are below n. So are heads, if undirected.
    """
    cdef int64_t i, pairs = tails.shape[0]
    if pairs * (2 - directed) > MAX_SIZE:
        raise ValueError(f"too many edges: a graph holds at most {MAX_SIZE:,} matrix entries")
    cdef Arena arena = Arena()
    indptr_array = np.zeros(n + 1, np.int32)
    indices_array = np.empty(pairs * (2 - directed), np.int32)
    kept_array = np.zeros(n, np.int32)
    cdef int* indptr = ints(indptr_array)
    cdef int* indices = ints(indices_array)
    cdef Rows rows = Rows(Csr(n, indptr, indices), ints(kept_array))
    cdef int* cursor
    cdef int u, v, size = 0
    team.equip(arena, sizeof(Ints))
    with nogil:
        for i in range(pairs):
            u, v = tails[i], heads[i]
            if directed:
                indptr[u + 1] += 1
            elif u != v:
                indptr[u + 1] += 1
                indptr[v + 1] += 1
            tick(team.workers, 1)
        cursor = starts_from_counts(arena, indptr, n)
        for i in range(pairs):
            u, v = tails[i], heads[i]
            if directed or u != v:
                indices[cursor[u]] = v
                cursor[u] += 1
            if not directed and u != v:
                indices[cursor[v]] = u
                cursor[v] += 1
            tick(team.workers, 1)
        team.each(sort_rows, &rows, indptr[n], PASS_GRAIN)
        for v in range(n):
            if size != indptr[v]:
                memmove(indices + size, indices + indptr[v], rows.kept[v] * sizeof(int))
                indptr[v] = size
            size += rows.kept[v]
        indptr[n] = size
    if size < len(indices_array):
        indices_array = indices_array[:size].copy()
    return Pattern(indptr_array, indices_array)


cdef inline void lighten(double* weight, double value) noexcept nogil:
    # A NaN sticks, for the function that needs weights to report it.
    if value < weight[0] or value != value:
        weight[0] = value


def lightest_weights(Pattern graph, const int[::1] tails, const int[::1] heads,
                     const double[::1] weights, bint directed, Team team):
    """For each entry of what `from_pairs` made of these pairs, the least weight given for it."""
    result = np.full(graph.entries, INFINITY)
    cdef double* lightest = doubles(result)
    cdef int64_t i
    cdef int u, v
    with nogil:
        for i in range(tails.shape[0]):
            u, v = tails[i], heads[i]
            if directed or u != v:
                lighten(lightest + entry_from(&graph.csr, u, v), weights[i])
            if not directed and u != v:
                lighten(lightest + entry_from(&graph.csr, v, u), weights[i])
            tick(team.workers, 4)
    return result


def transpose(Pattern graph, Team team):
    """A square pattern with every arc turned round. Its rows come out sorted."""
    cdef Arena arena = Arena()
    cdef Pattern result = Pattern(
        np.zeros(graph.n + 1, np.int32), np.empty(graph.entries, np.int32)
    )
    cdef int* indptr = <int*>result.csr.indptr
    cdef int* indices = <int*>result.csr.indices
    cdef Csr source = graph.csr
    cdef int* cursor
    cdef int u, v, p
    with nogil:
        for p in range(graph.entries):
            indptr[source.indices[p] + 1] += 1
            tick(team.workers, 1)
        cursor = starts_from_counts(arena, indptr, source.n)
        for u in range(source.n):
            for p in range(source.indptr[u], source.indptr[u + 1]):
                v = source.indices[p]
                indices[cursor[v]] = u
                cursor[v] += 1
            tick(team.workers, degree(&source, u))
    return result


def within_groups(Pattern graph, const int[::1] group, Team team):
    """The arcs, loops apart, whose two ends are in one group. A negative group is none."""
    indptr_array = np.zeros(graph.n + 1, np.int32)
    indices_array = np.empty(graph.entries, np.int32)
    cdef int* indptr = ints(indptr_array)
    cdef int* indices = ints(indices_array)
    cdef Csr source = graph.csr
    cdef int u, v, p, size = 0
    with nogil:
        for u in range(source.n):
            if group[u] >= 0:
                for p in range(source.indptr[u], source.indptr[u + 1]):
                    v = indices[size] = source.indices[p]
                    size += (group[v] == group[u]) & (u != v)
            indptr[u + 1] = size
            tick(team.workers, degree(&source, u))
    return Pattern(indptr_array, indices_array[:size])


def loops(Pattern graph):
    """The vertices that have an arc to themselves."""
    result = np.empty(graph.n, np.int32)
    cdef int* looped = ints(result)
    cdef int v, p, size = 0
    with nogil:
        for v in range(graph.n):
            p = entry_from(&graph.csr, v, v)
            looped[size] = v
            size += p < graph.csr.indptr[v + 1] and graph.csr.indices[p] == v
    return result[:size].copy()
