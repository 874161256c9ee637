from .credits import Credits
from .team import Team
from .walk import Space

def count(space: Space, k: int, chordless: bool, per: str, team: Team) -> Credits: ...
