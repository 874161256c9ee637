cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t


cdef struct Square:
    int64_t n
    double* cells


@cython.boundscheck(False)
cdef inline Square square(const double[:, ::1] matrix) noexcept nogil:
    return Square(matrix.shape[0], <double*>&matrix[0, 0])


cdef inline bint is_edge(double cell) noexcept nogil:
    return (cell != 0) & (fabs(cell) < INFINITY)


cdef inline double length(double cell) noexcept nogil:
    return cell if is_edge(cell) else INFINITY
