"""Ring perception: from molecules and graphs to Rings."""

from collections.abc import Collection, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from . import _options
from ._basis import RELEVANT, undirected
from ._graph import is_matrix
from ._kernels import rings as _kernel
from ._molecules import Screen, has_unusual_bond, is_molecule, molecule_pattern
from ._ring_sets import Rings
from ._threads import Team, make_team


def _unsolved(molecule: Any, dative: bool, team: Team | None = None) -> Rings:
    if is_molecule(molecule):
        return Rings(molecule_pattern(molecule, dative), None, molecule)
    if molecule is None:
        raise TypeError("the molecule is None, which RDKit gives for one that it could not read")
    # Weighted, it is a copy: the rings are found later, when the caller may have changed a matrix.
    graph = undirected(molecule, team or make_team(None), weighted=is_matrix(molecule))
    return Rings(graph._pattern, graph._labels, None)


def solve_each(batch: Sequence[Rings], detail: int, team: Team) -> None:
    solved = _kernel.solve_each([rings._pattern for rings in batch], detail, team)
    for rings, found in zip(batch, solved, strict=True):
        rings._keep(found, detail)


def find_rings(molecule: Any, *, dative: bool = False) -> Rings:
    """Find the rings of a molecule: its SSSR, relevant and essential rings, families and systems.

    Parameters
    ----------
    molecule
        An RDKit molecule, a SMILES string, or any undirected graph that `Graph` takes, such as a
        bond matrix. Atoms keep their numbers, explicit hydrogens included. Nothing is sanitised.
    dative
        Whether a molecule's dative, zero-order and hydrogen bonds can close a ring.

    Returns
    -------
    Rings
        Each ring set is worked out when it is first read.

    Notes
    -----
    Relevant rings are held as Vismara's families (1997), and joined into the unique ring families
    of Kolodzik, Urbaczek and Rarey (2012), so they are counted without being listed.

    Examples
    --------
    >>> rings = find_rings("C1CC2CCC1CC2")
    >>> len(rings.sssr), rings.relevant_count
    (2, 3)
    >>> list(rings.relevant)
    [(0, 1, 2, 3, 4, 5), (0, 1, 2, 7, 6, 5), (2, 3, 4, 5, 6, 7)]
    """
    return _unsolved(molecule, _options.flag("dative", dative))


def find_rings_batch(
    molecules: Iterable[Any], *, threads: int | None = None, dative: bool = False
) -> list[Rings]:
    """Find the rings of many molecules, with the SSSR and the relevant rings of each on threads.

    Parameters
    ----------
    molecules
        Anything that `find_rings` takes, in any mixture. An error names the index of its molecule.
    threads
        By default `OMP_NUM_THREADS`, or all cores.
    dative
        Whether a molecule's dative, zero-order and hydrogen bonds can close a ring.

    Examples
    --------
    >>> find_rings_batch(["CCO", "c1ccc2[nH]ccc2c1"])
    [<Rings: 3 atoms, no rings>, <Rings: 9 atoms, SSSR 1x5, 1x6>]
    """
    dative, team = _options.flag("dative", dative), make_team(threads)
    if is_molecule(molecules) or not (
        isinstance(molecules, Iterable) or hasattr(molecules, "__getitem__")
    ):
        raise TypeError("molecules must be a collection of molecules; for one, use find_rings")
    # An iterator runs the caller's code, which may edit a molecule that another thread reads.
    overlaps = not dative and team.threads > 1 and isinstance(molecules, Collection)
    batch = []
    with ThreadPoolExecutor(1) as pool:
        screen = Screen(pool)
        for index, molecule in enumerate(molecules):
            try:
                if overlaps and is_molecule(molecule) and not isinstance(molecule, str):
                    batch.append(Rings(molecule_pattern(molecule, False, True), None, molecule))
                    screen.add(index, molecule)
                else:
                    batch.append(_unsolved(molecule, dative, team))
            except (TypeError, ValueError) as error:
                kind = TypeError if isinstance(error, TypeError) else ValueError
                raise kind(f"molecules[{index}]: {error}") from None
        solve_each(batch, RELEVANT, team)
        suspects = list(screen.suspects())
    unusual = [index for index in suspects if has_unusual_bond(batch[index]._molecule)]
    for index in unusual:
        batch[index] = _unsolved(batch[index]._molecule, False)
    solve_each([batch[index] for index in unusual], RELEVANT, team)
    return batch
