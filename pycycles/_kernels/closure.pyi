from .._arrays import Ints
from .csr import Pattern
from .team import Team

def closure(
    condensation: Pattern, members: Pattern, component: Ints, most: int, team: Team
) -> tuple[Pattern | None, int, bool]: ...
