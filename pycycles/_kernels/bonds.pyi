from .._arrays import Ints
from .csr import Pattern

def from_adjacency(matrix: Ints) -> Pattern: ...
