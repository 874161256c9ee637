from .credits import Credits
from .csr import Pattern
from .team import Team

def count(ranked: Pattern, per: str, team: Team) -> Credits: ...
