# What the two listing searches share: a thread's state, and how a cycle is written down.

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from .memory cimport Ints, push, reserve
from .walk cimport Frame, Walk, enter

cdef enum:
    # Labels are copied in runs of this many. The last may overshoot, into a block's padding.
    RUN = 16

cdef struct Lister:
    Walk walk
    bint store
    Ints vertices       # if `store`: the cycles found,
    Ints lengths
    int64_t* by_length  # and if not, their number
    int64_t counted
    int* labels         # the path in the caller's numbering
    int* mirror         # the same at mirror[0], mirror[-1] and so on
    int exits           # vertices off the path that may close a cycle
    int64_t work_left   # the search pauses when either of these runs out
    int64_t volume_left
    Ints blocked        # every vertex that this task has blocked,
    uint8_t* listed     # once
    int blocked_count
    void* bits          # see bitsearch.pyx


cdef inline int write_label(Lister* lister, int depth, int label, int lowest) noexcept nogil:
    """Gives the depth of the lowest label so far, from that of the lowest before."""
    lister.labels[depth] = (lister.mirror - depth)[0] = label
    return depth if label < lister.labels[lowest] else lowest


cdef inline void copy_labels(int* target, const int* source, int count) noexcept nogil:
    cdef int i = RUN
    memcpy(target, source, RUN * sizeof(int))
    while i < count:
        memcpy(target + i, source + i, RUN * sizeof(int))
        i += RUN


cdef inline int record(Lister* lister, int length, int lowest) except -1 nogil:
    """The first `length` labels are a cycle."""
    if not lister.store:
        lister.by_length[length] += 1
        lister.counted += 1
        return 0
    reserve(lister.walk.worker.pool, &lister.vertices, length)
    push(lister.walk.worker.pool, &lister.lengths, length)
    cdef int* cycle = lister.vertices.data + lister.vertices.size
    cdef int after = lister.labels[lowest + 1 if lowest + 1 < length else 0]
    cdef int before = lister.labels[lowest - 1 if lowest else length - 1]
    cdef bint forwards = lister.walk.rules.directed | (after < before)
    cdef const int* source = lister.labels if forwards else lister.mirror - (length - 1)
    cdef int first = lowest if forwards else length - 1 - lowest
    copy_labels(cycle, source + first, length - first)
    copy_labels(cycle + length - first, source, first)
    lister.vertices.size += length
    lister.work_left -= length
    lister.volume_left -= length
    return 0


cdef inline bint is_exit(const Walk* walk, int v) noexcept nogil:
    return (walk.distance[v] == 1) & (v > walk.floor)


cdef inline Frame* descend(Lister* lister, int v) noexcept nogil:
    lister.exits -= is_exit(&lister.walk, v)
    cdef Frame* frame = enter(&lister.walk, v)
    frame.lowest = write_label(
        lister, lister.walk.depth, lister.walk.rules.origin[v], (frame - 1).lowest
    )
    lister.work_left -= frame.end - frame.cursor
    return frame
