from .csr cimport Csr, Pattern


# Consecutive rows of a digraph. Row v is the vertex first + v; heads keep the graph's numbers.
cdef class Part:
    cdef readonly Pattern pattern
    cdef readonly int first
    cdef readonly int n
    cdef readonly int arcs
    cdef Csr csr


cdef inline bint is_inside(const Csr* rows, int row) noexcept nogil:
    """Whether a head, less the part's first vertex, is one of its rows."""
    return <unsigned int>row < <unsigned int>rows.n
