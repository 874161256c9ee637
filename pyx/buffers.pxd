# Arrays without typed memoryviews, each of which takes as long to make as a molecule's rings.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBuffer_Release, PyObject_GetBuffer


cdef inline void* integers(object array, int ndim, Py_ssize_t item_size) except? NULL:
    """The first item of a contiguous NumPy array of signed integers. The caller keeps it alive."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)
    cdef void* data = view.buf
    cdef bint fits = view.ndim == ndim and view.itemsize == item_size and (
        view.format[view.format[0] == b"="] in b"ilq"
    )
    PyBuffer_Release(&view)
    if not fits:
        raise ValueError(f"expected a {ndim}-dimensional array of int{8 * item_size}")
    return data
