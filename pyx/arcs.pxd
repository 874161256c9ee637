from .arrays cimport doubles
from .csr cimport Pattern


# A weighted graph. Its rows need not be sorted, and may have loops and repeats.
cdef struct Arcs:
    int n
    const int* indptr
    const int* heads
    const double* weights

cdef enum:
    NO_VERTEX = -9999  # SciPy's mark for no predecessor


cdef inline Arcs arcs_of(Pattern graph, const double[::1] weights) noexcept:
    return Arcs(graph.n, graph.csr.indptr, graph.csr.indices, doubles(weights))
