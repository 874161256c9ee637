from .._arrays import Ints
from .team import Team
from .walk import Space

def shortest_cycle(space: Space, team: Team) -> Ints | None: ...
