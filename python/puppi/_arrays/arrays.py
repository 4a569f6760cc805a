"""One argument as a flat column, from whichever library it comes."""

from __future__ import annotations

from types import ModuleType
from typing import Any

import numpy as np

from puppi._arrays import columnar as _columnar
from puppi._arrays import flat as _flat
from puppi._arrays.flat import Flat, is_from, is_missing


def awkward_layouts() -> ModuleType:
    from puppi._arrays import awkward as _awkward

    return _awkward


def flatten(name: str, given: Any) -> Flat:
    reader = _columnar if _columnar.is_columnar(given) else _flat
    flat: Flat = (awkward_layouts() if is_from("awkward", given) else reader).flatten(name, given)
    return flat


def is_scalar(given: Any) -> bool:
    if is_from("dask_awkward", given):
        return False
    is_zero_dimensional = getattr(given, "ndim", None) == 0 or hasattr(type(given), "as_py")
    return np.isscalar(given) or is_missing(given) or is_zero_dimensional
