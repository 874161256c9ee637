from collections.abc import Callable

SCHEDULES: tuple[str, ...]
HAS_OPENMP: bool

def openmp_threads() -> int: ...
def before_fork() -> None: ...

class Team:
    threads: int
    share: int
    shares: int
    def __init__(
        self,
        threads: int,
        schedule: str = ...,
        progress: Callable[[int, int], object] | None = ...,
        share: int = ...,
        shares: int = ...,
    ) -> None: ...
