from .._arrays import Ints
from .csr import Pattern
from .team import Team

def two_forests(graph: Pattern, team: Team) -> tuple[Ints, Ints]: ...
