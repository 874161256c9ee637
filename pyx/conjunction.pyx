"""Cyclical conjunction (Cerruela García, Luque Ruiz and Gómez-Nieto, 2002) on one block.

Two cycles that share exactly one path give a third, made of their other edges. Each round joins
the initial cycles (ICL) with those that the round before found (PCL). The total list (TCL) is one
array, of which the PCL and the new list (NCL) are the last two stretches, under one hash set.

Joins with one initial cycle all differ. So duplicates arise only between initial cycles: CSDL
removes them at a barrier after each, and IDL at the end of the round, by the same step.

A join can be undone by the same initial cycle, so joins divide the cycles into classes, and the
rounds find only the initial cycles' classes. The caller gives `supply` one of each other class.
"""

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from .bitset cimport flip_bit, set_bit
from .csr cimport Csr, Pattern
from .cycleset cimport (
    BATCH, Lists, are_absent, cycle_at, enlist, is_listed, keep_unlisted, number_edges, offsets_in,
    rehash, slot_for, walks_of, write_edges,
)
from .memory cimport Arena, Ints, allocate, allocate_filled, allocate_zeros, push, release, resize
from .native cimport atomic_add, lowest_bit
from .team cimport Team, Worker, tick

import numpy as np


cdef extern from "conjunction.h" nogil:
    int find_partners "pc_find_partners"(
        const uint64_t* cycle, const uint64_t* cycles, int begin, int end, int edge_words,
        int width, int* partners
    )

cdef enum:
    # Fewer joins than this do not repay two parallel regions.
    FEW_JOINS = 2 * BATCH

# Joins one initial cycle with some of the PCL.
cdef struct Pass:
    Lists* lists
    int initial
    int first          # the partners are first, first + 1 and so on,
    const int* chosen  # unless they are listed here
    int* fresh         # for each chunk, from its own start: the partners that gave a new cycle
    int64_t* place     # for each chunk, how many did; then where their cycles go

# Joins several initial cycles with the whole PCL.
cdef struct Round:
    Lists* lists
    int first
    int last
    Ints* fresh        # for each initial cycle


class TooManyCycles(Exception):
    pass


cdef int try_joins(Lists* shared, int initial, int begin, int end, int* fresh) noexcept nogil:
    """Write to `fresh` those of a chunk of the PCL whose join is new, and give their number."""
    cdef Lists lists = shared[0]
    cdef const uint64_t* cycle = cycle_at(&lists, initial)
    cdef int count = find_partners(
        cycle, lists.cycles, begin, end, lists.edge_words, lists.width, fresh
    )
    if count:
        atomic_add(&shared.performed, count)
    return keep_unlisted(&lists, lists.cycles, cycle, fresh, count, fresh)


cdef int find_fresh(void* job, Worker* worker, int64_t begin, int64_t end) except -1 nogil:
    cdef Pass* task = <Pass*>job
    cdef int count
    if task.chosen == NULL:
        count = try_joins(
            task.lists, task.initial, task.first + begin, task.first + end, task.fresh + begin
        )
    else:
        count = keep_unlisted(
            task.lists, task.lists.cycles, cycle_at(task.lists, task.initial), task.chosen + begin,
            end - begin, task.fresh + begin,
        )
    task.place[begin // BATCH] = count
    return tick(worker, (end - begin) * task.lists.width)


cdef inline void mark_vertices(const Lists* lists, uint64_t* cycle) noexcept nogil:
    cdef uint64_t word
    cdef int64_t i, edge
    memset(cycle + lists.edge_words, 0, (lists.width - lists.edge_words) * sizeof(uint64_t))
    for i in range(lists.edge_words):
        word = cycle[i]
        while word:
            edge = 64 * i + lowest_bit(word)
            word &= word - 1
            set_bit(cycle + lists.edge_words, lists.ends[2 * edge])
            set_bit(cycle + lists.edge_words, lists.ends[2 * edge + 1])


cdef int add_fresh(void* job, Worker* worker, int64_t begin, int64_t end) except -1 nogil:
    cdef Pass* task = <Pass*>job
    cdef Lists lists = task.lists[0]
    cdef const uint64_t* initial = cycle_at(&lists, task.initial)
    cdef const uint64_t* partner
    cdef uint64_t* cycle
    cdef int64_t i, j, first = task.place[begin // BATCH], last = task.place[begin // BATCH + 1]
    for j in range(first, last):
        partner, cycle = cycle_at(&lists, task.fresh[begin + j - first]), cycle_at(&lists, j)
        for i in range(lists.edge_words):
            cycle[i] = initial[i] ^ partner[i]
        mark_vertices(&lists, cycle)
    return enlist(&lists, worker, first, last)


cdef int join_initial(void* job, Worker* worker, int64_t begin, int64_t end) except -1 nogil:
    """IDL's share of a round: whole initial cycles."""
    cdef Round* task = <Round*>job
    cdef int fresh[BATCH]
    cdef int64_t i, j, first, last
    cdef Ints found
    for i in range(begin, end):
        found, last = Ints(NULL, 0, 0), task.first
        while last < task.last:
            first, last = last, min(last + BATCH, task.last)
            for j in range(try_joins(task.lists, i, first, last, fresh)):
                push(worker.pool, &found, fresh[j])
            tick(worker, BATCH * task.lists.width)
        task.fresh[i] = found
    return 0


cdef class Conjunction:
    """The lists for a block with sorted rows. They may take `memory` bytes, or TooManyCycles."""

    cdef Pattern block
    cdef Team team
    cdef Team alone
    cdef Arena arena
    cdef Lists lists
    cdef int basis_size  # the ICL is the start of the TCL
    cdef int64_t capacity
    cdef double memory
    cdef bint idl
    cdef readonly int64_t rounds
    cdef readonly int64_t theoretical

    def __cinit__(self, Pattern block, bint idl, double memory, Team team):
        self.block, self.idl, self.memory, self.team, self.arena = block, idl, memory, team, Arena()
        self.alone = Team(1)
        number_edges(&self.lists, block, self.arena.pool)

    @property
    def size(self) -> int:
        return self.lists.size

    @property
    def performed(self) -> int:
        return self.lists.performed

    cdef int make_room(self, int64_t extra) except -1 nogil:
        cdef Lists* lists = &self.lists
        cdef int64_t slots = 2 * self.capacity or 64, needed = lists.size + extra
        if needed <= self.capacity:
            return 0
        while slots < 2 * needed:
            slots *= 2
        if slots * (4.0 * lists.width + 4) > self.memory or slots >> 32:
            with gil:
                raise TooManyCycles
        self.capacity, lists.mask = slots // 2, slots - 1
        lists.cycles = <uint64_t*>resize(
            self.arena.pool, lists.cycles, self.capacity, lists.width * sizeof(uint64_t)
        )
        lists.slots = <int*>resize(self.arena.pool, lists.slots, slots, sizeof(int))
        return rehash(lists, self.team)

    cdef uint64_t* blank_cycle(self) except NULL nogil:
        self.make_room(1)
        cdef uint64_t* cycle = cycle_at(&self.lists, self.lists.size)
        memset(cycle, 0, self.lists.width * sizeof(uint64_t))
        return cycle

    cdef int adopt(self) except -1 nogil:
        """Enter the cycle that was written over `blank_cycle` in the TCL."""
        mark_vertices(&self.lists, cycle_at(&self.lists, self.lists.size))
        self.lists.size += 1
        return enlist(&self.lists, self.team.workers, self.lists.size - 1, self.lists.size)

    cdef int add_basis(self, int root) except -1 nogil:
        """The fundamental cycles of a breadth-first tree."""
        cdef Csr graph = self.block.csr
        cdef int* parent = allocate_filled(self.arena.pool, graph.n, -1)
        cdef int* parent_edge = allocate_filled(self.arena.pool, graph.n, -1)
        cdef int* order = <int*>allocate_zeros(self.arena.pool, graph.n, sizeof(int))
        cdef int* turn = <int*>allocate_zeros(self.arena.pool, graph.n, sizeof(int))
        cdef int i, p, u, v, count = 1
        cdef uint64_t* cycle
        self.make_room(self.block.entries // 2 - graph.n + 1)
        parent[root] = order[0] = root
        for i in range(graph.n):
            for p in range(graph.indptr[order[i]], graph.indptr[order[i] + 1]):
                u, v = order[i], graph.indices[p]
                if parent[v] < 0:
                    parent[v], parent_edge[v] = u, self.lists.edge_at[p]
                    turn[v], order[count] = count, v
                    count += 1
                elif turn[v] > i:
                    cycle = self.blank_cycle()
                    flip_bit(cycle, self.lists.edge_at[p])
                    while u != v:
                        if turn[u] < turn[v]:
                            u, v = v, u
                        flip_bit(cycle, parent_edge[u])
                        u = parent[u]
                    self.adopt()
        self.basis_size = self.lists.size
        return 0

    cdef int run_pass(self, Pass* task, int64_t count) except -1 nogil:
        """CSDL's parallel loop and its barrier, after which the new cycles are listed."""
        cdef int64_t chunk, total = self.lists.size, chunks = (count + BATCH - 1) // BATCH
        cdef void* team = <void*>self.alone if count < FEW_JOINS else <void*>self.team
        (<Team>team).scheduled(find_fresh, task, count, BATCH)
        for chunk in range(chunks):
            task.place[chunk], total = total, total + task.place[chunk]
        task.place[chunks] = total
        if total > self.lists.size:
            self.make_room(total - self.lists.size)
            (<Team>team).scheduled(add_fresh, task, count, BATCH)
            self.lists.size = total
        return 0

    cdef int run_round(self, int first, int last) except -1 nogil:
        cdef int i, count = self.basis_size
        cdef Round whole = Round(&self.lists, first, last, NULL)
        cdef Pass task = Pass(
            &self.lists, 0, first, NULL,
            <int*>allocate(self.arena.pool, last - first, sizeof(int)),
            <int64_t*>allocate(self.arena.pool, (last - first) // BATCH + 2, sizeof(int64_t)),
        )
        if self.idl:
            whole.fresh = <Ints*>allocate(self.arena.pool, count, sizeof(Ints))
            self.team.scheduled(join_initial, &whole, count, 1 if last - first > BATCH else count)
        for i in range(count):
            task.initial = i
            if self.idl:
                task.chosen = whole.fresh[i].data
                self.run_pass(&task, whole.fresh[i].size)
                release(self.arena.pool, whole.fresh[i].data)
            else:
                self.run_pass(&task, last - first)
        release(self.arena.pool, whole.fresh)
        release(self.arena.pool, task.fresh)
        release(self.arena.pool, task.place)
        self.rounds += 1
        self.theoretical += <int64_t>count * (last - first)
        return 0

    cdef int run_rounds(self, int first, report) except -1:
        """Start with the TCL from `first` on as the PCL, and go on until a round finds nothing."""
        cdef int last
        self.team.equip(self.arena, 0)
        while first < self.lists.size:
            last = self.lists.size
            with nogil:
                self.run_round(first, last)
            first = last
            report(self.lists.size)
        return 0

    def start(self, report) -> None:
        """The method as published. `report` is called with the size of the TCL."""
        # From a hub the basis has the shortest cycles, which lead to the most others.
        cdef int root = np.diff(self.block.indptr).argmax()
        with nogil:
            self.add_basis(root)
        self.run_rounds(0, report)

    def supply(self, const int[::1] vertices, const int64_t[::1] offsets, report) -> int:
        """Go on from each of these cycles that is still missing in its turn. Gives how many."""
        cdef int64_t j, supplied = 0
        cdef uint64_t* cycle
        for j in np.flatnonzero(are_absent(&self.lists, vertices, offsets, self.team)):
            cycle = self.blank_cycle()
            write_edges(&self.lists, &vertices[offsets[j]], offsets[j + 1] - offsets[j], cycle)
            if not is_listed(&self.lists, cycle, NULL, slot_for(&self.lists, cycle, NULL)):
                self.adopt()
                self.run_rounds(self.lists.size - 1, report)
                supplied += 1
        return supplied

    def offsets(self):
        return offsets_in(&self.lists, self.team)

    def vertices(self, const int64_t[::1] offsets, const int[::1] origin):
        return walks_of(&self.lists, offsets, origin, self.team)
