"""Awkward records that have the vector library's methods, if it is installed."""

from operator import itemgetter
from typing import Any

import awkward as ak
import numpy as np

from puppi._base.errors import no_quality
from puppi._base.missing_energy import QUALITY, MissingEnergy

try:
    from vector.backends.awkward import MomentumArray2D, MomentumRecord2D, behavior
except ImportError:
    MomentumArray2D, MomentumRecord2D, behavior = ak.Array, ak.Record, {}


class _Behavior(dict[Any, Any]):
    """vector's own holds lambdas, so that an array which has it cannot be pickled."""

    def __reduce__(self) -> str:
        return "_BEHAVIOR" if self is _BEHAVIOR else "_JETS_BEHAVIOR"


def _field_or_reason(name: str) -> property:
    def get(records: Any) -> Any:
        if name not in records.fields:
            raise no_quality(name)
        return records[name]

    return property(get)


_BEHAVIOR, _JETS_BEHAVIOR = _Behavior(behavior), _Behavior(behavior)
_OF_JETS = ("pileup_probability", "pt_error", "passes_loose", "passes_medium", "passes_tight")
for _key, _plain in ((("*", "Momentum4D"), ak.Array), ("Momentum4D", ak.Record)):
    _base = behavior.get(_key, _plain)
    _JETS_BEHAVIOR[_key] = type(
        _base.__name__, (_base,), {x: _field_or_reason(x) for x in _OF_JETS}
    )


def with_methods(momenta: Any) -> Any:
    return ak.Array(momenta, behavior=_BEHAVIOR)


def jet_records(jets: Any) -> Any:
    """If they lack a quality, asking for it says why."""
    return ak.Array(jets, behavior=_JETS_BEHAVIOR)


def _add_or_subtract(ufunc: np.ufunc, method: str, inputs: list[Any], _: object) -> Any:
    if method != "__call__" or ufunc not in (np.add, np.subtract):
        return NotImplemented
    first, second = (ak.zip({"px": v.px, "py": v.py}, with_name="Momentum2D") for v in inputs)
    return ufunc(with_methods(first), with_methods(second))


_MEMBERS: dict[str, Any] = {
    **{name: property(itemgetter(name)) for name in MissingEnergy.__annotations__},
    **{name: _field_or_reason(name) for name in QUALITY},
    "delta_phi": lambda self, other: self.deltaphi(other),  # As coffea spells it.
    "__awkward_validation__": lambda _: None,  # vector refuses px and py beside pt and phi.
}
_NAME = "MissingEnergy"
ak.behavior["*", _NAME] = type(f"{_NAME}Array", (MomentumArray2D, MissingEnergy), _MEMBERS)
ak.behavior[_NAME] = type(f"{_NAME}Record", (MomentumRecord2D, MissingEnergy), _MEMBERS)
ak.behavior[np.ufunc, _NAME] = _add_or_subtract


def missing_energy_records(columns: dict[str, Any]) -> Any:
    return with_methods(ak.zip(columns, with_name=_NAME))
