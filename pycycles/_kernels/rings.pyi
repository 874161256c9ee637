from .._arrays import Floats
from .csr import Pattern
from .families import Families
from .team import Team

DETAILS: tuple[int, int, int]

def solve(graph: Pattern, weights: Floats | None, detail: int, team: Team) -> Families: ...
def solve_small(graph: Pattern, detail: int) -> Families: ...
def solve_each(graphs: list[Pattern], detail: int, team: Team) -> list[Families]: ...
