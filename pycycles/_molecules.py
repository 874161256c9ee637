"""From RDKit molecules and SMILES strings to Edges."""

from typing import Any

import numpy as np

from ._edges import Edges
from ._extras import require

_WEAK_BONDS = {"DATIVE", "DATIVEONE", "DATIVEL", "DATIVER", "ZERO", "HYDROGEN"}


def parse_smiles(smiles: str) -> Any:
    """A molecule with the string's own atom numbers: not sanitised, and with its hydrogens."""
    chem = require("rdkit.Chem", "chem")
    with require("rdkit.rdBase", "chem").BlockLogs():
        molecule = chem.MolFromSmiles(smiles, sanitize=False)
    if molecule is None:
        raise ValueError(f"not a valid SMILES string: {smiles!r}")
    return molecule


def molecule_edges(molecule: Any, *, dative: bool) -> Edges:
    if isinstance(molecule, str):
        molecule = parse_smiles(molecule)
    if not hasattr(molecule, "GetBonds"):
        raise TypeError(
            f"a molecule must be an RDKit Mol or a SMILES string, not {type(molecule).__name__}"
        )
    bonds = [
        (bond.GetBeginAtomIdx(), bond.GetEndAtomIdx())
        for bond in molecule.GetBonds()
        if dative or bond.GetBondType().name not in _WEAK_BONDS
    ]
    ends = np.array(bonds, np.int32).reshape(-1, 2)
    return Edges(molecule.GetNumAtoms(), ends[:, 0], ends[:, 1], directed=False)
