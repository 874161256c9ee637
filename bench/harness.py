"""What the benchmarks share: timing, peak memory, test graphs and the Markdown report.

A benchmark is a module with `run(report)`. It raises if a peer's answer differs from ours.
"""

import gc
import math
import os
import subprocess
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

import pycycles

THREADS = 2

# Each job runs at least twice, unless once takes longer than _PATIENCE, and until it has had
# _BUDGET seconds. The least time counts.
_BUDGET, _PATIENCE = 0.6, 3.0


class Timed(NamedTuple):
    seconds: float
    result: Any


def timed(job: Callable[..., Any], fresh: Callable[[], Any] | None = None) -> Timed:
    """Time `job()`; or `job(fresh())`, without the time of `fresh`, for a job that caches."""
    times: list[float] = []
    gc.collect()
    time.sleep(0.05)  # lets the idle threads of the job before stop spinning
    began = time.perf_counter()
    while time.perf_counter() - began < (_BUDGET if len(times) > 1 else _PATIENCE):
        arguments, result = () if fresh is None else (fresh(),), None
        start = time.perf_counter()
        result = job(*arguments)
        times.append(time.perf_counter() - start)
    return Timed(min(times), result)


def agree(ours: Any, theirs: Any, what: str) -> None:
    if not np.array_equal(ours, theirs):
        raise AssertionError(f"the answers differ: {what}")


def peak_memory(setup: str, job: str) -> tuple[float, int]:
    """The seconds that `job` takes in a new process, and the bytes it adds at its peak (Linux)."""
    script = f"""
import ctypes, gc, re, time, numpy as np, harness, pycycles
{textwrap.dedent(setup)}
def status(field): return 1024 * int(re.search(field + r":\\s+(\\d+)", open("/proc/self/status").read())[1])
gc.collect(); ctypes.CDLL(None).malloc_trim(0)
open("/proc/self/clear_refs", "w").write("5")
before, start = status("VmRSS"), time.perf_counter()
result = {job}
print(time.perf_counter() - start, status("VmHWM") - before)
"""  # noqa: E501
    paths = os.pathsep.join([str(Path(__file__).parent), *sys.path])
    environment = os.environ | {"PYTHONPATH": paths}
    seconds, size = subprocess.check_output([sys.executable, "-c", script], env=environment).split()
    return float(seconds), int(size)


def data(name: str) -> Path:
    if not os.environ.get("PYCYCLES_DATA"):
        sys.exit("set PYCYCLES_DATA to the folder of real graphs: see docs/performance.md")
    return Path(os.environ["PYCYCLES_DATA"], name)


def plain(graph: pycycles.Graph) -> sparse.csr_array:
    """The graph as a float64 SciPy matrix, of which pycycles knows nothing."""
    return sparse.csr_array(graph.adjacency.astype(np.float64), copy=True)


@cache
def matrix(name: str) -> sparse.csr_array:
    return plain(pycycles.read_graph(data(name), directed=name.startswith("digraphs/")))


def skewed(edges: int) -> sparse.csr_array:
    """A shuffled Chung-Lu graph: mean degree 10, degrees by a power law of exponent 2.5."""
    rng, n = np.random.default_rng(0), edges // 5
    ends = rng.permutation(n)[(n * rng.random((edges, 2)) ** 3).astype(np.int64)]
    return plain(pycycles.Graph.from_edges(ends, vertices=n))


def lattice(side: int, east: bool = True, south: bool = True) -> sparse.csr_array:
    """Bader's square lattice, numbered by rows, with arcs east or west and south or north."""
    across, down = (sparse.eye(side, k=1 if forward else -1) for forward in (east, south))
    return sparse.csr_array(sparse.kronsum(across, down, "csr"))


def pairs(graph: sparse.csr_array, directed: bool = False) -> np.ndarray:
    entries = (graph if directed else sparse.triu(graph)).tocoo()
    return np.c_[entries.row, entries.col].astype(np.int64)


def to_igraph(graph: sparse.csr_array, directed: bool = False) -> Any:
    import igraph

    return igraph.Graph(graph.shape[0], pairs(graph, directed).tolist(), directed)


def to_networkit(graph: sparse.csr_array, directed: bool = False) -> Any:
    import networkit

    networkit.setNumberOfThreads(THREADS)
    result = networkit.Graph(graph.shape[0], directed=directed)
    result.addEdges(tuple(np.ascontiguousarray(pairs(graph, directed).T, np.uint64)))
    return result


def geometric_mean(values: Iterable[float]) -> float:
    logs = [math.log(value) for value in values]
    return math.exp(sum(logs) / len(logs))


def figure(value: float) -> str:
    """Three significant digits."""
    return f"{value:,.{max(0, 2 - math.floor(math.log10(value or 1)))}f}"


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{figure(seconds * scale)} {unit}"


def megabytes(size: float) -> str:
    return f"{figure(max(size, 0) / 1e6)} MB"


class Report:
    """Markdown tables of measurements, and the targets that they meet or miss."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._targets: list[list[str]] = []

    def table(self, *columns: str) -> None:
        self._add("")
        self.row(*columns)
        self._add("|" + "---|" * len(columns))

    def row(self, *cells: Any) -> None:
        """A float is a time in seconds."""
        self._add(
            f"| {' | '.join(duration(c) if isinstance(c, float) else str(c) for c in cells)} |"
        )

    def target(
        self, job: str, value: float, bound: float, *, at_most: bool = False, unit: str = "×"
    ) -> None:
        """`value` should be at least `bound`, as a speed-up is; or at most."""
        met = value <= bound if at_most else value >= bound
        goal = f"{'≤' if at_most else '≥'} {bound:g}{unit}"
        self._targets.append([job, figure(value) + unit, goal, "yes" if met else "**no**"])

    def close(self) -> Sequence[str]:
        self.table("Measure", "Result", "Target", "Met")
        for target in self._targets:
            self.row(*target)
        return self.lines

    def _add(self, line: str) -> None:
        self.lines.append(line)
        print(line, flush=True)
