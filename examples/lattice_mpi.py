"""Build Bader's lattice in place, rank by rank, and look for a cycle in it.

    mpiexec -n 4 python examples/lattice_mpi.py 2048 --back-arc

Each vertex has an arc east and an arc south. No rank ever holds more than its own rows.
"""

import argparse

import numpy as np
from mpi4py import MPI
from scipy import sparse

import pycycles.mpi


def own_rows(side: int, rank: int, ranks: int, back_arc: bool) -> sparse.csr_array:
    n = side * side
    vertices = np.arange(n * rank // ranks, n * (rank + 1) // ranks, dtype=np.int32)
    heads = np.stack([vertices + 1, vertices + side], axis=1)
    present = np.stack([vertices % side < side - 1, vertices < n - side], axis=1)
    if back_arc and rank == ranks - 1:
        heads[-1, 0], present[-1, 0] = 0, True
    indptr = np.zeros(len(vertices) + 1, np.int32)
    np.cumsum(present.sum(axis=1), out=indptr[1:])
    values = np.ones(indptr[-1], bool)
    return sparse.csr_array((values, heads[present], indptr), shape=(len(vertices), n))


def main() -> None:
    parser = argparse.ArgumentParser(description="Look for a cycle in a square lattice.")
    parser.add_argument("side", type=int, nargs="?", default=512)
    parser.add_argument("--back-arc", action="store_true", help="from the last vertex to the first")
    args = parser.parse_args()
    comm = MPI.COMM_WORLD
    rows = own_rows(args.side, comm.rank, comm.size, args.back_arc)
    cycle = pycycles.mpi.find_directed_cycle(rows)
    if comm.rank == 0:
        print("no cycle" if cycle is None else f"a cycle of {len(cycle):,} vertices")


if __name__ == "__main__":
    main()
