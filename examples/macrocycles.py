"""Find the macrocycles of a SMILES file, and the histogram of its ring sizes.

Usage: python examples/macrocycles.py [FILE.smi]
"""

import sys
from collections import Counter
from pathlib import Path

from rdkit import Chem

import pycycles

MACROCYCLE = 12  # atoms

path = sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("molecules.smi")
with open(path, encoding="utf-8-sig") as file:
    lines = [line for line in file if line.strip() and not line.upper().startswith("SMILES")]
parsed = [Chem.MolFromSmiles(line, sanitize=False) for line in lines]
molecules = [molecule for molecule in parsed if molecule is not None]

sizes: Counter[int] = Counter()
for molecule, rings in zip(molecules, pycycles.find_rings_batch(molecules), strict=True):
    # A family counts a macrocycle once, however many ways lead round the small rings in it.
    sizes.update(family.size for family in rings.families)
    if large := [family.size for family in rings.families if family.size >= MACROCYCLE]:
        name = molecule.GetProp("_Name") if molecule.HasProp("_Name") else "unnamed"
        print(f"{name}: macrocycle of {', '.join(map(str, large))} atoms")

print(f"\n{len(molecules)} molecules, {len(parsed) - len(molecules)} unreadable\nsize  rings")
for size, count in sorted(sizes.items()):
    print(f"{size:4} {count:6}  {'#' * round(40 * count / max(sizes.values()))}")
