from collections.abc import Callable

from .._arrays import Counts, Ints
from .csr import Pattern
from .team import Team

class Conjunction:
    size: int
    cycle_bytes: int
    rounds: int
    theoretical: int
    performed: int
    def __init__(self, block: Pattern, idl: bool, team: Team) -> None: ...
    def start(self, total: int, report: Callable[[int], object]) -> None: ...
    def supply(self, vertices: Ints, offsets: Counts, report: Callable[[int], object]) -> int: ...
    def offsets(self) -> Counts: ...
    def vertices(self, offsets: Counts, origin: Ints) -> Ints: ...
