from .._arrays import Ints
from .csr import Pattern
from .team import Team

def components(graph: Pattern, team: Team) -> tuple[int, Ints]: ...
