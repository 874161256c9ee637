from .credits import Credits
from .csr import Pattern
from .team import Team

def count(graph: Pattern, per: str, team: Team) -> Credits: ...
