"""From a small molecule's dense adjacency matrix to a pattern."""

from .csr cimport Pattern

import numpy as np


def from_adjacency(const int[:, ::1] matrix not None):
    """The pattern of a symmetric matrix with a zero diagonal."""
    cdef int u, v, size = 0, n = matrix.shape[0]
    for u in range(n):
        for v in range(n):
            size += matrix[u, v] != 0
    cdef Pattern pattern = Pattern(np.empty(n + 1, np.int32), np.empty(size, np.int32))
    cdef int* indptr = <int*>pattern.csr.indptr
    cdef int* indices = <int*>pattern.csr.indices
    indptr[0] = size = 0
    for u in range(n):
        for v in range(n):
            if matrix[u, v]:
                indices[size] = v
                size += 1
        indptr[u + 1] = size
    return pattern
