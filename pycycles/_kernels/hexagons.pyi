from .._arrays import Counts
from .credits import Credits
from .csr import Pattern
from .team import Team

def count(ranked: Pattern, edge_triangles: Counts | None, per: str, team: Team) -> Credits: ...
