"""From a small molecule's dense matrix of bond orders to a pattern."""

from .arrays cimport first_item
from .csr cimport Pattern

import numpy as np

cdef object empty = np.empty, int32 = np.dtype(np.int32)


def from_orders(orders, int bonds):
    """The pattern of a square matrix; or None, unless each of the bonds shows on both sides."""
    cdef const double* row = <double*>first_item(orders, 2, 8, "d")
    cdef int u, v, size = 0, n = len(orders)
    cdef Pattern pattern = Pattern(empty(n + 1, int32), empty(2 * bonds, int32))
    cdef int* indptr = <int*>pattern.csr.indptr
    cdef int* indices = <int*>pattern.csr.indices
    indptr[0] = 0
    for u in range(n):
        for v in range(n):
            if row[v] > 0 and size < 2 * bonds:
                indices[size] = v
                size += 1
        indptr[u + 1] = size
        row += n
    return pattern if size == 2 * bonds else None
