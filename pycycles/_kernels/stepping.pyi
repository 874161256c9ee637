from .._arrays import Floats, Ints
from .csr import Pattern
from .team import Team

def search(
    graph: Pattern,
    weights: Floats,
    width: float,
    sources: Ints,
    limit: float,
    distances: Floats,
    team: Team,
) -> bool: ...
