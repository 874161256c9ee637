"""From a small molecule's dense adjacency matrix to a pattern."""

from .arrays cimport integers
from .csr cimport Pattern

import numpy as np

cdef object empty = np.empty, int32 = np.dtype(np.int32)


def from_adjacency(matrix):
    """The pattern of a square int32 matrix that is symmetric and has a zero diagonal."""
    cdef const int* row = <int*>integers(matrix, 2, 4)
    cdef int u, v, size = 0, n = len(matrix)
    for v in range(n * n):
        size += row[v] != 0
    cdef Pattern pattern = Pattern(empty(n + 1, int32), empty(size, int32))
    cdef int* indptr = <int*>pattern.csr.indptr
    cdef int* indices = <int*>pattern.csr.indices
    indptr[0] = size = 0
    for u in range(n):
        for v in range(n):
            if row[v]:
                indices[size] = v
                size += 1
        indptr[u + 1] = size
        row += n
    return pattern
