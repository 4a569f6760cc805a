"""The origins of a CMS file's tracks, and which tune its stored weights are of."""

import itertools
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from puppi import _core
from puppi._base.enums import Origin
from puppi._base.errors import InputError
from puppi._base.warnings import PuppiWarning
from puppi._call.weights import weights
from puppi._physics.cms import cms_origins
from puppi._physics.origins import OriginRules, rules_of

_Columns: TypeAlias = dict[str, NDArray[Any]]

_TOLERANCE = 0.03  # Packing leaves weights and their inputs few bits.


def _read_off(columns: _Columns) -> NDArray[np.int8]:
    """A leading track has the weight 1 and a pileup track 0. An unknown one may have any."""
    stored = columns["puppiWeight"]
    of_track = np.select([stored == 1, stored == 0], [Origin.leading, Origin.pileup])
    return np.asarray(np.where(columns["charge"] != 0, of_track, Origin.unknown), np.int8)


def _from_vertex_index(columns: _Columns) -> NDArray[np.int8]:
    """Scouting keeps no more than this. A track without a vertex has a negative index."""
    vertex = np.where(columns["charge"] != 0, columns["vertex"], -1)
    return np.asarray(np.select([vertex == 0, vertex > 0], [Origin.leading, Origin.pileup]), "i1")


def _derive(columns: _Columns, rules: OriginRules) -> NDArray[np.int8]:
    return np.asarray(cms_origins(columns, rules=rules))


def _mend(derived: NDArray[np.int8], columns: _Columns) -> NDArray[np.int8]:
    """Where the rules contradict a track's stored weight, that wins."""
    return np.where(derived == Origin.unknown, derived, _read_off(columns))


def _as_stored(columns: _Columns, rules: OriginRules) -> NDArray[np.int8]:
    return _mend(_derive(columns, rules), columns)


class OriginRecipe(NamedTuple):
    description: str
    origins: Callable[[_Columns], NDArray[np.int8]]
    tune: str = ""
    """The tune of the stored weights, if no tune with another preset fits them as well."""


def preset_of(tune: str) -> str:
    """The tunes of Run 3 differ only in their origins."""
    return "cms_run3" if tune.startswith("cms_run3") else tune


def _misfits(
    columns: _Columns, offsets: NDArray[Any], n_pileup: NDArray[Any], tune: str, from_aod: bool
) -> int:
    """Count the particles whose stored weight the tune does not give."""
    derived = _derive(columns, replace(rules_of(tune), from_aod=from_aod))
    origin = _mend(derived, columns)
    count = np.count_nonzero(origin != derived)
    for start, stop, vertices in zip(offsets[:-1], offsets[1:], n_pileup, strict=True):
        event = {name: columns[name][start:stop] for name in ("pt", "eta", "phi", "mass", "pdg_id")}
        ours = weights(event, origin=origin[start:stop], n_pileup=vertices, preset=tune)
        count += np.count_nonzero(abs(ours - columns["puppiWeight"][start:stop]) > _TOLERANCE)
    return int(count)


def _recognise(
    columns: _Columns, offsets: NDArray[Any], n_pileup: NDArray[Any]
) -> OriginRecipe | None:
    kept = np.count_nonzero(columns["puppiWeight"])
    if kept < 50:
        return None
    trials = itertools.product(_core.origin_rule_names, (False, True))
    try:
        with warnings.catch_warnings(action="ignore", category=PuppiWarning):
            misfits = {trial: _misfits(columns, offsets, n_pileup, *trial) for trial in trials}
    except InputError:  # Such as a missing count. It is for the user's own call to report.
        return None
    tune, from_aod = best = min(misfits, key=misfits.__getitem__)
    if misfits[best] > 0.15 * kept:
        return None
    rivals = [count for (other, _), count in misfits.items() if preset_of(other) != preset_of(tune)]
    is_clear = min(rivals) >= misfits[best] + 3
    text = f"by the rules of {tune}, which {'is' if is_clear else 'may be'} the stored tune"
    rules = replace(rules_of(tune), from_aod=from_aod)
    return OriginRecipe(text, partial(_as_stored, rules=rules), tune if is_clear else "")


def find_recipe(
    columns: _Columns,
    offsets: NDArray[Any],
    n_pileup: NDArray[Any],
    rules: OriginRules | str | None,
) -> OriginRecipe | None:
    """Decide from a file's first events. Return None if its columns allow no origins."""
    can_derive = "dz" in columns and {"from_pv", "pv_assoc_quality"} & columns.keys()
    if rules is None and "puppiWeight" in columns:
        if can_derive and (recipe := _recognise(columns, offsets, n_pileup)):
            return recipe
        if not (can_derive and "from_pv" in columns):
            return OriginRecipe("read off the stored weights, whose tune is not known", _read_off)
    if can_derive:
        rules = rules or "cms_run3"
        return OriginRecipe(f"by the rules {rules}", partial(_derive, rules=rules_of(rules)))
    if rules is None and "vertex" in columns:
        return OriginRecipe("from the index of the vertex", _from_vertex_index)
    return None
