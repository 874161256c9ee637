from .csr import Pattern
from .team import Team

def is_bipartite(graph: Pattern, team: Team) -> bool: ...
