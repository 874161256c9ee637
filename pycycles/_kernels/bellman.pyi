from .._arrays import Floats, Ints
from .csr import Pattern
from .team import Team

def search(
    graph: Pattern, weights: Floats, sources: Ints, distances: Floats, team: Team
) -> Ints | None: ...
