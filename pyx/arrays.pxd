# The address of an array's first item. Unlike &array[0], these take an empty array when bounds
# are checked, and give NULL for it. The caller keeps the array alive.

from libc.stdint cimport int64_t, uint8_t, uint64_t


cdef inline int* ints(const int[::1] array) noexcept nogil:
    return <int*>&array[0] if array.shape[0] else NULL


cdef inline int64_t* longs(const int64_t[::1] array) noexcept nogil:
    return <int64_t*>&array[0] if array.shape[0] else NULL


cdef inline uint64_t* words(const uint64_t[::1] array) noexcept nogil:
    return <uint64_t*>&array[0] if array.shape[0] else NULL


cdef inline uint8_t* octets(const uint8_t[::1] array) noexcept nogil:
    return <uint8_t*>&array[0] if array.shape[0] else NULL


cdef inline double* doubles(const double[::1] array) noexcept nogil:
    return <double*>&array[0] if array.shape[0] else NULL
