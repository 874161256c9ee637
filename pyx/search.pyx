"""Listing cycles by backtracking, in pieces that can be paused, split and run side by side.

walk.pyx has the terms and the pruning by length. On top of that, a vertex that led to no cycle
stays blocked until the path gives up a vertex that it can reach (Johnson, 1975). A vertex that was
cut short by a filter counts as having led to one: the rules that block it too lose cycles.

A Piece is a path with the branches still to try at each of its vertices, then a range of tasks.
Splitting one hands its last branches to a new piece. So the pieces' cycles, end to end, are in the
order of a plain sequential search, however the work was divided.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy, memset

from .arrays cimport ints, longs
from .csr cimport PASS_GRAIN, Csr, entry_from, row_of
from .memory cimport Arena, Ints, Pool, allocate, allocate_zeros, push, release, reserve, resize
from .team cimport Team, Worker, tick
from .walk cimport (
    BLOCKED, Frame, Rules, Space, Walk, audit, enter, is_task, leave, open_walk, reach, reward,
    start_at,
)

import numpy as np

cdef enum:
    # A piece runs for at least this many times the cost of taking it up again.
    RESUME_RATIO = 8

cdef struct State:
    int first        # the tasks that follow the path
    int last
    Frame* path
    int depth        # 0 if there is no path
    int64_t fruitless
    int64_t patience
    Ints vertices    # the cycles found and not yet taken
    Ints lengths
    int64_t work     # done in the last run

cdef struct Job:
    Rules rules
    State** states
    bint store
    int64_t work     # a piece pauses after this much work,
    int64_t volume   # or after finding this many vertices

cdef struct Lister:
    Walk walk
    const Job* job
    State* state
    int* labels      # the path in the caller's numbering
    int exits        # vertices off the path that may close a cycle
    Ints blocked     # every vertex that this task has blocked,
    uint8_t* listed  # once
    int blocked_count
    int64_t* by_length
    int64_t counted
    int64_t work_left
    int64_t volume_left


cdef inline int record(Lister* lister, int last) except -1 nogil:
    """The path and one more vertex are a cycle."""
    cdef Walk* walk = &lister.walk
    cdef int i, length = walk.depth + 2
    if length < walk.rules.min_length:
        return 0
    reward(walk)
    if not lister.job.store:
        lister.by_length[length] += 1
        lister.counted += 1
        return 0
    cdef int* labels = lister.labels
    cdef int lowest = walk.path[walk.depth].lowest
    cdef Ints* vertices = &lister.state.vertices
    labels[length - 1] = walk.rules.origin[last]
    if labels[length - 1] < labels[lowest]:
        lowest = length - 1
    reserve(walk.worker.pool, vertices, length)
    push(walk.worker.pool, &lister.state.lengths, length)
    cdef int* cycle = vertices.data + vertices.size
    cdef int after = labels[lowest + 1 if lowest + 1 < length else 0]
    cdef int before = labels[lowest - 1 if lowest else length - 1]
    cdef int step = 1 if walk.rules.directed or after < before else length - 1
    for i in range(length):
        cycle[i] = labels[lowest]
        lowest += step
        lowest -= length if lowest >= length else 0
    vertices.size += length
    lister.work_left -= length
    lister.volume_left -= length
    return 0


cdef inline bint is_exit(const Walk* walk, int v) noexcept nogil:
    return (walk.distance[v] == 1) & (v > walk.floor)


cdef inline Frame* descend(Lister* lister, int v) noexcept nogil:
    lister.exits -= is_exit(&lister.walk, v)
    cdef Frame* frame = enter(&lister.walk, v)
    cdef int depth = lister.walk.depth, lowest = (frame - 1).lowest
    lister.labels[depth] = lister.walk.rules.origin[v]
    frame.lowest = depth if lister.labels[depth] < lister.labels[lowest] else lowest
    lister.work_left -= frame.end - frame.cursor
    return frame


cdef inline void unblock_towards(Lister* lister, int v) noexcept nogil:
    cdef Csr backward = lister.walk.rules.backward
    cdef unsigned int* distance = lister.walk.distance
    cdef int* stack = lister.walk.queue
    cdef int p, x, height = 1
    stack[0] = v
    while height and lister.blocked_count:
        height -= 1
        v = stack[height]
        for p in range(backward.indptr[v], backward.indptr[v + 1]):
            x = backward.indices[p]
            if distance[x] & BLOCKED:
                distance[x] ^= BLOCKED
                stack[height] = x
                height += 1
                lister.blocked_count -= 1


cdef inline int retreat(Lister* lister, Frame* frame) except -1 nogil:
    cdef Walk* walk = &lister.walk
    cdef int v = frame.vertex
    leave(walk)
    lister.exits += is_exit(walk, v)
    if frame.found:
        (frame - 1).found = True
        unblock_towards(lister, v)
        return 0
    walk.distance[v] |= BLOCKED
    lister.blocked_count += 1
    if not lister.listed[v]:
        lister.listed[v] = 1
        push(walk.worker.pool, &lister.blocked, v)
    return 0


cdef inline void spare_from_blocking(Walk* walk) noexcept nogil:
    """An audit has given up on vertices for a filter's sake, so none may be taken for dead."""
    cdef int depth = walk.depth
    while depth and walk.path[depth].cursor == walk.path[depth].end:
        walk.path[depth].found = True
        depth -= 1


cdef int extend(Lister* lister) except -1 nogil:
    """Search on until the path is empty, or it is time to pause."""
    cdef Walk* walk = &lister.walk
    cdef const int* indices = walk.rules.forward.indices
    cdef const unsigned int* distance = walk.distance
    cdef Frame* frame = walk.path + walk.depth
    cdef bint chordless = walk.rules.chordless, closes
    cdef int x, p, start = walk.start
    cdef unsigned int limit
    while walk.depth and lister.work_left > 0 and lister.volume_left > 0:
        p, limit, x = frame.cursor, reach(walk), start
        while p < frame.end:
            x = indices[p]
            p += 1
            if x >= start or distance[x] <= limit:
                break
            frame.found |= distance[x] < BLOCKED
            x = start
        if x >= start:
            retreat(lister, frame)
            frame -= 1
            continue
        frame.cursor = p
        if chordless and walk.touches[x] != 1:
            frame.found = True
            continue
        closes = is_exit(walk, x)
        if closes:
            frame.found = True
            record(lister, x)
        if distance[x] == 1 and (
            chordless or (closes and lister.exits == 1) or walk.depth + 2 == walk.rules.max_length
        ):
            frame.found = True
            tick(walk.worker, walk.depth)
            continue
        frame = descend(lister, x)
        frame.found = closes
        tick(walk.worker, frame.end - frame.cursor + closes * walk.depth)
        if walk.fruitless > walk.patience:
            audit(walk)
            spare_from_blocking(walk)
    return 0


cdef int64_t begin_task(Lister* lister, int start, int first) except -1 nogil:
    """Set up an empty path for the cycles that leave `start` for `first`. Gives the work done."""
    cdef Walk* walk = &lister.walk
    cdef const Csr* backward = &walk.rules.backward
    cdef int64_t work = start_at(walk, start)
    walk.floor = -1 if walk.rules.directed else first
    lister.exits = entry_from(backward, start, start) - entry_from(backward, start, walk.floor + 1)
    lister.labels[0] = walk.rules.origin[start]
    reward(walk)
    return work


cdef void end_task(Lister* lister) noexcept nogil:
    cdef int i
    while lister.walk.depth:
        leave(&lister.walk)
    for i in range(lister.blocked.size):
        lister.walk.distance[lister.blocked.data[i]] &= ~BLOCKED
        lister.listed[lister.blocked.data[i]] = 0
    lister.blocked.size = lister.blocked_count = 0


cdef int resume(Lister* lister) except -1 nogil:
    cdef State* state = lister.state
    cdef Frame* frame
    cdef int depth
    cdef int64_t work_left = lister.work_left
    cdef int64_t work = begin_task(lister, state.path[0].vertex, state.path[1].vertex)
    for depth in range(1, state.depth + 1):
        frame = descend(lister, state.path[depth].vertex)
        frame.cursor, frame.end = state.path[depth].cursor, state.path[depth].end
        frame.found = True  # what its earlier branches found is not known
    lister.walk.fruitless, lister.walk.patience = state.fruitless, state.patience
    lister.work_left = max(work_left, RESUME_RATIO * (work + work_left - lister.work_left))
    return 0


cdef int save_path(Pool* pool, State* state, const Frame* path, int depth) except -1 nogil:
    state.path = <Frame*>resize(pool, state.path, depth + 1, sizeof(Frame))
    memcpy(state.path, path, (depth + 1) * sizeof(Frame))
    state.depth = depth
    return 0


cdef int run_piece(Lister* lister) except -1 nogil:
    cdef Walk* walk = &lister.walk
    cdef const Rules* rules = &walk.rules
    cdef State* state = lister.state
    cdef int first, start = row_of(&rules.forward, state.first)
    cdef bint closes
    if state.depth:
        resume(lister)
    state.work = lister.work_left
    while True:
        extend(lister)
        if state.first == state.last or lister.work_left <= 0 or lister.volume_left <= 0:
            break
        end_task(lister)
        while state.first >= rules.forward.indptr[start + 1]:
            start += 1
        state.first += 1
        lister.work_left -= 1
        if is_task(rules, start, state.first - 1):
            first = rules.forward.indices[state.first - 1]
            lister.work_left -= begin_task(lister, start, first) // RESUME_RATIO
            closes = is_exit(walk, first)
            if closes:
                record(lister, first)
            if rules.max_length > 2 and lister.exits > closes and not (closes and rules.chordless):
                descend(lister, first)
    state.work -= lister.work_left
    state.fruitless, state.patience = walk.fruitless, walk.patience
    save_path(walk.worker.pool, state, walk.path, walk.depth)
    end_task(lister)
    return 0


cdef int run_pieces(void* context, Worker* worker, int64_t begin, int64_t end) except -1 nogil:
    cdef const Job* job = <Job*>context
    cdef Lister* lister = <Lister*>worker.scratch
    cdef int64_t i, lengths = <int64_t>job.rules.max_length + 1
    cdef State state  # a copy, since neighbouring pieces may share a cache line
    if lister.job == NULL:
        lister.job = job
        open_walk(&lister.walk, &job.rules, worker)
        lister.labels = <int*>allocate(worker.pool, lengths, sizeof(int))
        lister.listed = <uint8_t*>allocate_zeros(worker.pool, job.rules.forward.n, 1)
        lister.by_length = <int64_t*>allocate_zeros(worker.pool, lengths, sizeof(int64_t))
    for i in range(begin, end):
        state, lister.state = job.states[i][0], &state
        lister.work_left, lister.volume_left = job.work, job.volume
        # If this raises, the piece is left owning nothing, and the arena frees its buffers.
        memset(job.states[i], 0, sizeof(State))
        run_piece(lister)
        job.states[i][0] = state
    return 0


cdef void drop_cycles(Pool* pool, State* state) noexcept nogil:
    release(pool, state.vertices.data)
    release(pool, state.lengths.data)
    state.vertices = state.lengths = Ints(NULL, 0, 0)


@cython.no_gc_clear
cdef class Piece:
    cdef Arena arena
    cdef State state

    def __cinit__(self, Arena arena):
        self.arena = arena

    def __dealloc__(self):
        release(self.arena.pool, self.state.path)
        drop_cycles(self.arena.pool, &self.state)

    @property
    def finished(self) -> bool:
        return self.state.depth == 0 and self.state.first == self.state.last

    @property
    def cycles(self) -> int:
        """How many cycles wait to be gathered."""
        return self.state.lengths.size

    @property
    def volume(self) -> int:
        """How many vertices those have."""
        return self.state.vertices.size


cdef struct Move:
    State* state
    int* vertices
    int64_t* ends
    int64_t offset


cdef int move_cycles(void* job, Worker* worker, int64_t begin, int64_t end) except -1 nogil:
    cdef Move move
    cdef int64_t i, j
    for i in range(begin, end):
        move = (<Move*>job)[i]
        memcpy(move.vertices, move.state.vertices.data, move.state.vertices.size * sizeof(int))
        for j in range(move.state.lengths.size):
            move.offset += move.state.lengths.data[j]
            move.ends[j] = move.offset
        tick(worker, move.state.vertices.size)
        drop_cycles(worker.pool, move.state)
    return 0


cdef class Search:
    """One search of a Space for cycles of two or more vertices. `store` lists; otherwise count."""

    cdef Space space
    cdef Team team
    cdef Arena arena
    cdef Job job

    def __cinit__(self, Space space, int min_length, int max_length, bint chordless, bint store,
                  Team team):
        self.space, self.team, self.arena = space, team, Arena()
        self.job.rules, self.job.store = space.rules(min_length, max_length, chordless), store
        team.equip(self.arena, sizeof(Lister))

    def piece(self, int first, int last) -> Piece:
        """The piece that holds the tasks among the entries first to last - 1."""
        cdef Piece piece = Piece(self.arena)
        if self.job.rules.min_length <= self.job.rules.max_length:
            piece.state.first, piece.state.last = first, last
        return piece

    def run(self, list pieces, int64_t work, int64_t volume) -> int:
        """Advance the pieces side by side, each until a limit. Gives the work that was done."""
        cdef int i, count = len(pieces)
        self.job.states = <State**>resize(self.arena.pool, self.job.states, count, sizeof(State*))
        self.job.work, self.job.volume = work, volume
        for i in range(count):
            self.job.states[i] = &(<Piece?>pieces[i]).state
        with nogil:
            self.team.scheduled(run_pieces, &self.job, count, 1)
        work = 0
        for i in range(count):
            work += self.job.states[i].work
        return work

    def split(self, Piece piece):
        """Move the later half of a piece's shallowest branches to a new piece, if it can."""
        cdef State* state = &piece.state
        cdef Piece other = Piece(self.arena)
        cdef Frame* frame
        cdef int depth, middle
        if state.last - state.first > (state.depth == 0):
            middle = state.first + (state.last - state.first) // 2
            other.state.first, other.state.last, state.last = middle, state.last, middle
            return other
        for depth in range(1, state.depth):
            frame = state.path + depth
            frame.end = min(
                frame.end, entry_from(&self.job.rules.forward, frame.vertex, state.path[0].vertex)
            )
            if frame.cursor < frame.end:
                save_path(self.arena.pool, &other.state, state.path, depth)
                middle = frame.cursor + (frame.end - frame.cursor) // 2
                frame.end = other.state.path[depth].cursor = middle
                other.state.patience = state.patience
                return other
        return None

    def gather(self, list pieces):
        """Take the pieces' cycles, in order: their vertices end to end, and their offsets."""
        pieces = [piece for piece in pieces if piece.cycles]
        vertices = np.empty(sum([piece.volume for piece in pieces]), np.int32)
        offsets = np.zeros(sum([piece.cycles for piece in pieces]) + 1, np.int64)
        cdef int i, count = len(pieces)
        cdef Move* moves = <Move*>allocate(self.arena.pool, count, sizeof(Move))
        cdef Move move = Move(NULL, ints(vertices), longs(offsets) + 1, 0)
        for i in range(count):
            move.state = &(<Piece?>pieces[i]).state
            moves[i] = move
            move.vertices += move.state.vertices.size
            move.offset += move.state.vertices.size
            move.ends += move.state.lengths.size
        with nogil:
            self.team.each(move_cycles, moves, count, 1 if move.offset > PASS_GRAIN else count + 1)
        release(self.arena.pool, moves)
        return vertices, offsets

    @property
    def counted(self) -> int:
        cdef int64_t t, total = 0
        for t in range(self.team.threads):
            total += (<Lister*>self.team.workers[t].scratch).counted
        return total

    def counts(self):
        """The cycles counted so far, by length."""
        result = np.zeros(<int64_t>self.job.rules.max_length + 1, np.int64)
        cdef int64_t* totals = longs(result)
        cdef Lister* lister
        cdef int t, length
        for t in range(self.team.threads):
            lister = <Lister*>self.team.workers[t].scratch
            if lister.by_length != NULL:
                for length in range(self.job.rules.max_length + 1):
                    totals[length] += lister.by_length[length]
        return result
