from .._arrays import Floats, Ints
from .csr import Pattern
from .team import Team

def search(
    graph: Pattern,
    weights: Floats,
    uniform: bool,
    sources: Ints,
    limit: float,
    distances: Floats,
    team: Team,
) -> None: ...
def trace(
    graph: Pattern,
    weights: Floats,
    sources: Ints,
    distances: Floats,
    predecessors: Ints,
    origins: Ints | None,
    team: Team,
) -> None: ...
