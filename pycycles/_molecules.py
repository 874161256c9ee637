"""From RDKit molecules and SMILES strings to patterns.

A Python loop over a molecule's bonds is slow, and RDKit makes it quadratic. So a small molecule
gives its adjacency matrix, and a large one the matches of a two-atom query.
"""

import itertools
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from functools import cache, partial
from typing import Any

import numpy as np

from ._arrays import Ints
from ._edges import Edges
from ._extras import require
from ._kernels import assemble, bonds
from ._kernels.csr import Pattern
from ._threads import Team

_WEAK_BONDS = {"DATIVE", "DATIVEONE", "DATIVEL", "DATIVER", "ZERO", "HYDROGEN"}
# Near here the matrix, at some nanoseconds a cell, costs as much as the matches.
_MATRIX_ATOMS = 400
# RDKit keeps the matrix on the molecule, under this prefix, until we take it off again.
_PREFIX = "pycycles"
_KEPT_MATRIX = f"{_PREFIX}AdjacencyMatrix"
# Molecules for each turn of a Screen: several times the 5 ms that its thread waits for the GIL.
_SCREEN_TURN = 800


class _Toolkit:
    """RDKit, and the queries for any bond and for one that is not of the four usual types."""

    def __init__(self) -> None:
        self.chem, self.base = require("rdkit.Chem", "chem"), require("rdkit.rdBase", "chem")
        self.any_bond = self.chem.MolFromSmarts("*~*")
        self.unusual_bond = self.chem.MolFromSmarts("*!-!:!=!#*")
        self.every_match = self.chem.SubstructMatchParameters()
        self.every_match.maxMatches, self.every_match.uniquify = 2**31 - 1, False
        self.one_match = self.chem.SubstructMatchParameters()
        self.one_match.maxMatches, self.one_match.uniquify = 1, False
        self.one_match.recursionPossible = False


_toolkit = cache(_Toolkit)


def is_molecule(data: Any) -> bool:
    """Whether this is an RDKit molecule or stands for one. RDKit is not imported to tell."""
    return isinstance(data, str) or hasattr(data, "GetBondBetweenAtoms")


def parse_smiles(smiles: str) -> Any:
    """A molecule with the string's own atom numbers: not sanitised, and with its hydrogens."""
    toolkit, molecule = _toolkit(), None
    # RDKit would drop characters beyond ASCII from the ends, and lines after the first.
    if smiles.isascii() and "\n" not in smiles.strip():
        with toolkit.base.BlockLogs():
            molecule = toolkit.chem.MolFromSmiles(smiles, sanitize=False)
    if molecule is None:
        shown = smiles if len(smiles) <= 80 else smiles[:77] + "..."
        raise ValueError(f"not a valid SMILES string: {shown!r}")
    return molecule


def parse_mol_block(block: str) -> Any:
    """The same for the text of a MOL file, or of one record of an SD file."""
    toolkit = _toolkit()
    with toolkit.base.BlockLogs():
        molecule = toolkit.chem.MolFromMolBlock(block, sanitize=False, removeHs=False)
    if molecule is None:
        raise ValueError("not a valid MOL block")
    return molecule


def as_molecule(molecule: Any) -> Any:
    if not is_molecule(molecule):
        raise TypeError(
            f"a molecule must be an RDKit Mol or a SMILES string, not {type(molecule).__name__}"
        )
    return parse_smiles(molecule) if isinstance(molecule, str) else molecule


def _matches(molecule: Any, query: Any) -> Ints:
    """The ends of each bond that matches, the lower first."""
    matches = molecule.GetSubstructMatches(query, _toolkit().every_match)
    ends = np.fromiter(itertools.chain.from_iterable(matches), np.int32).reshape(-1, 2)
    return ends[ends[:, 0] < ends[:, 1]]


def _strong(molecule: Any, ends: Ints) -> Ints:
    weak = [
        u << 32 | v
        for u, v in _matches(molecule, _toolkit().unusual_bond).tolist()
        if molecule.GetBondBetweenAtoms(u, v).GetBondType().name in _WEAK_BONDS
    ]
    return ends[~np.isin(ends[:, 0].astype(np.int64) << 32 | ends[:, 1], weak)] if weak else ends


def has_unusual_bond(molecule: Any) -> bool:
    # Bond orders would not do for this: they show two of the dative types as single bonds.
    toolkit = _toolkit()
    return bool(molecule.HasSubstructMatch(toolkit.unusual_bond, toolkit.one_match))


def molecule_pattern(molecule: Any, *, dative: bool) -> Pattern:
    molecule, toolkit = as_molecule(molecule), _toolkit()
    atoms = molecule.GetNumAtoms()
    keeps_all = dative or not has_unusual_bond(molecule)
    if keeps_all and 0 < atoms <= _MATRIX_ATOMS:
        matrix = toolkit.chem.GetAdjacencyMatrix(molecule, False, 0, True, _PREFIX)
        molecule.ClearProp(_KEPT_MATRIX)
        return bonds.from_adjacency(matrix)
    ends = _matches(molecule, toolkit.any_bond)
    tails, heads = np.ascontiguousarray((ends if keeps_all else _strong(molecule, ends)).T)
    return assemble.from_pairs(atoms, tails, heads, False, Team(1))


class Screen:
    """The search for unusual bonds, on another thread: it is half the cost of a pattern.

    RDKit searches a bundle of molecules without the GIL. They must not change meanwhile.
    """

    def __init__(self, pool: Executor) -> None:
        self._pool = pool
        self._waiting: dict[int, Any] = {}
        self._turns: list[tuple[list[int], Future[bool]]] = []

    def add(self, index: int, molecule: Any) -> None:
        self._waiting[index] = molecule
        if len(self._waiting) == _SCREEN_TURN:
            self._turns.append((list(self._waiting), self._pool.submit(self._search())))
            self._waiting = {}

    def suspects(self) -> Iterator[int]:
        """The indices of all that have such a bond, and of those that were searched with them."""
        if self._waiting and self._search()():
            yield from self._waiting
        for indices, found in self._turns:
            if found.result():
                yield from indices

    def _search(self) -> Callable[[], bool]:
        toolkit = _toolkit()
        bundle = toolkit.chem.MolBundle()
        for molecule in self._waiting.values():
            bundle.AddMol(molecule)
        return partial(bundle.HasSubstructMatch, toolkit.unusual_bond, toolkit.one_match)


def molecule_edges(molecule: Any, *, dative: bool) -> Edges:
    pattern = molecule_pattern(molecule, dative=dative)
    tails = pattern.tails()
    once = tails < pattern.indices
    return Edges(pattern.n, tails[once], pattern.indices[once], directed=False)


def bond_ends(molecule: Any) -> Ints:
    """The atoms of every bond, the lower first, in the order of RDKit's bond indices."""
    molecule = as_molecule(molecule)
    ends = _matches(molecule, _toolkit().any_bond)
    ordered = np.empty_like(ends)
    ordered[[molecule.GetBondBetweenAtoms(u, v).GetIdx() for u, v in ends.tolist()]] = ends
    return ordered
