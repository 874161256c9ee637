from .._arrays import Ints
from .csr import Pattern
from .team import Team

def split(graph: Pattern, team: Team) -> tuple[Pattern, Ints, Ints]: ...
