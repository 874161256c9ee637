"""The minimum spanning forest of a sparse graph, by Borůvka's method (1926).

Rows are sorted and have no repeats. Each entry is an edge, and they are ordered by weight, then by
place, which is by tail, then head. No two are equal, so there is one minimum forest, whichever
thread gets where first. In a round each component takes the least edge that leaves it, and edges
within a component are dropped. That at least halves the components that still have edges.
"""

from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t, uint8_t
from libc.string cimport memcpy

from .arrays cimport doubles, ints, octets
from .csr cimport Csr, Pattern, row_of
from .memory cimport Arena, allocate
from .native cimport atomic_add, atomic_load, prefetch, swap_if64
from .team cimport Team, Worker
from .unionfind cimport find_root

import numpy as np

cdef enum:
    GRAIN = 1 << 14  # edges or vertices
    LOOKAHEAD = 12   # edges: about one cache miss's worth of work

cdef int64_t NO_EDGE = INT64_MAX

cdef struct Edge:
    int64_t key  # the upper half of the weight's rank, then the entry
    int a        # the components of its ends
    int b

cdef struct Job:
    Csr graph
    const double* weights
    int* tails
    Edge* edges
    int* sizes       # the edges left in each chunk, which are at its start
    int64_t left     # and in all
    int* component   # of each vertex: one of its members
    int64_t* least   # for each component, the key of the least edge that leaves it
    int* link        # and the component that it joins
    uint8_t* chosen


cdef inline int64_t rank(double weight) noexcept nogil:
    """An integer that sorts as the weight does. NaN is last."""
    cdef int64_t bits = 0
    memcpy(&bits, &weight, sizeof(bits))
    if weight != weight:
        return INT64_MAX
    return bits if bits >= 0 else INT64_MIN - bits


cdef inline int entry_of(int64_t key) noexcept nogil:
    return key & INT64_MAX >> 32


cdef inline bint precedes(const Job* job, int64_t key, int64_t other) noexcept nogil:
    if key >> 32 != other >> 32 or other == NO_EDGE:
        return key < other
    cdef int64_t ours = rank(job.weights[entry_of(key)])
    cdef int64_t theirs = rank(job.weights[entry_of(other)])
    return key < other if ours == theirs else ours < theirs


cdef inline void offer(const Job* job, int component, int64_t key) noexcept nogil:
    cdef int64_t* least = job.least + component
    cdef int64_t seen = atomic_load(least)
    while precedes(job, key, seen) and not swap_if64(least, seen, key):
        seen = atomic_load(least)


cdef int list_edges(void* context, Worker* worker, int64_t begin, int64_t end) except -1 nogil:
    cdef Job job = (<Job*>context)[0]
    cdef int p, u = row_of(&job.graph, begin)
    for p in range(begin, end):
        while job.graph.indptr[u + 1] <= p:
            u += 1
        job.tails[p] = u
        job.edges[p] = Edge(rank(job.weights[p]) & ~(INT64_MAX >> 31) | p, u, job.graph.indices[p])
    job.sizes[begin // GRAIN] = end - begin
    return 0


cdef int offer_edges(void* context, Worker* worker, int64_t begin, int64_t end) except -1 nogil:
    cdef Job job = (<Job*>context)[0]
    cdef Edge* edges = job.edges + begin
    cdef Edge edge
    cdef int i, kept = 0
    for i in range(job.sizes[begin // GRAIN]):
        edge = Edge(edges[i].key, job.component[edges[i].a], job.component[edges[i].b])
        edges[kept] = edge
        kept += edge.a != edge.b
    for i in range(kept):
        prefetch(job.least + edges[min(i + LOOKAHEAD, kept - 1)].b)
        offer(&job, edges[i].a, edges[i].key)
        offer(&job, edges[i].b, edges[i].key)
    job.sizes[begin // GRAIN] = kept
    atomic_add(&(<Job*>context).left, kept)
    return 0


cdef int link_components(void* context, Worker* worker, int64_t begin, int64_t end) except -1 nogil:
    cdef Job job = (<Job*>context)[0]
    cdef int c, p, other
    for c in range(begin, end):
        if job.least[c] != NO_EDGE:
            p = entry_of(job.least[c])
            other = job.component[job.tails[p]] ^ job.component[job.graph.indices[p]] ^ c
            # Of two components that chose each other, the lower stays a root.
            if other < c or job.least[other] != job.least[c]:
                job.link[c], job.chosen[p] = other, True
    return 0


cdef int follow_links(void* context, Worker* worker, int64_t begin, int64_t end) except -1 nogil:
    """Threads shorten the same paths, which is safe: whatever they write is an ancestor."""
    cdef Job job = (<Job*>context)[0]
    cdef int v, above
    for v in range(begin, end):
        above = job.link[job.component[v]]
        job.component[v] = above if job.link[above] == above else find_root(job.link, above)
        job.least[v] = NO_EDGE
    return 0


def forest(Pattern graph, const double[::1] weights, Team team):
    """The tails, heads and weights of the forest's entries, in the order of the rows."""
    cdef Arena arena = Arena()
    tails, chosen = np.empty(graph.entries, np.int32), np.zeros(graph.entries, np.uint8)
    cdef Job job = Job(
        graph.csr,
        doubles(weights),
        ints(tails),
        <Edge*>allocate(arena.pool, graph.entries, sizeof(Edge)),
        <int*>allocate(arena.pool, graph.entries // GRAIN + 1, sizeof(int)),
        0,
        <int*>allocate(arena.pool, graph.n, sizeof(int)),
        <int64_t*>allocate(arena.pool, graph.n, sizeof(int64_t)),
        <int*>allocate(arena.pool, graph.n, sizeof(int)),
        octets(chosen),
    )
    cdef int v
    with nogil:
        for v in range(graph.n):
            job.component[v], job.link[v], job.least[v] = v, v, NO_EDGE
        team.each(list_edges, &job, graph.entries, GRAIN)
        team.each(offer_edges, &job, graph.entries, GRAIN)
        while job.left:
            job.left = 0
            team.each(link_components, &job, graph.n, GRAIN)
            team.each(follow_links, &job, graph.n, GRAIN)
            team.each(offer_edges, &job, graph.entries, GRAIN)
    places = np.flatnonzero(chosen.view(bool))
    return tails[places], graph.indices[places], np.asarray(weights)[places]
