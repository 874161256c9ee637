from .._arrays import Floats, Ints
from .csr import Pattern
from .team import Team

def forest(graph: Pattern, weights: Floats, team: Team) -> tuple[Ints, Ints, Floats]: ...
